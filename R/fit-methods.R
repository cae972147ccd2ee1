# A fit's estimates, limits and p-values, from its targets and their laws.

# A row for each population and method.
fit_results <- function(fit, laws = needed_laws(fit)) {
  methods <- fit$analysis$method
  procedures <- lapply(methods, procedure, fit, laws)
  limits <- lapply(procedures, function(p) p$limits())
  by_population <- function(by_method) as.vector(do.call(rbind, by_method))
  results <- list(
    population = rep(fit$targets$population, each = length(methods)),
    method = rep(methods, length(fit$targets$population)),
    estimate = by_population(lapply(procedures, function(p) p$estimate())),
    conf.low = by_population(lapply(limits, `[[`, 1L)),
    conf.high = by_population(lapply(limits, `[[`, 2L)),
    p.value = by_population(lapply(procedures, function(p) p$p_value(fit$analysis$null)))
  )
  is_reported <- by_population(lapply(methods, is_in_scope, fit))
  new_table(lapply(results, `[`, is_reported))
}

# Which of a fit's populations a method is for.
is_in_scope <- function(method, fit) {
  if (isTRUE(method_table[[method]]$selected_only)) {
    is_selected_target(fit)
  } else if (isTRUE(method_table[[method]]$claims_only)) {
    !is.na(claim_positions(fit$targets$weights, enrolled_to_end(fit$decision), fit$decision$design))
  } else {
    rep(TRUE, length(fit$targets$population))
  }
}

is_selected_target <- function(fit) {
  members <- latest_decision(fit$decision)$members
  selected <- mean_weights(members, fit$decision$design$prevalence)
  # Two labels for one population get one row.
  seq_along(fit$targets$population) %in% which(is_population(fit$targets$weights, selected))[1L]
}

# One method, as functions that give a value for every population. `p_value()` recycles the
# populations along `null`.
procedure <- function(method, fit, laws) {
  count <- adjusted_for(method, fit)
  alpha <- adjusted_alpha(fit$analysis, count)
  own <- ask_method(method, "procedure", method, fit, alpha, laws)
  list(
    estimate = own$estimate,
    limits = own$limits,
    p_value = function(null) adjusted_p(own$p_value(null), fit$analysis, count)
  )
}

# The number of populations over which `adjust` shares out a method's error rate.
adjusted_for <- function(method, fit) {
  if (isTRUE(method_table[[method]]$claims_only)) 1L else length(fit$targets$population)
}

law_procedure <- function(method, fit, alpha, laws) {
  law <- laws[[method_table[[method]]$law]]
  alternative <- fit$analysis$alternative
  task <- c(
    list(method = method, alternative = alternative),
    ask_method(method, "needs", fit$decision$design)
  )
  df <- fit$targets$df
  sides <- if (alternative == "two.sided") 2 else 1
  # A t quantile stands for the normal one, in the limits and so in the p-values.
  normal_alpha <- ifelse(df < Inf, sides * pnorm(stats::qt(alpha / sides, df)), alpha)
  if (any(normal_alpha < 1e-250)) {
    abort_cumau("{.field df} of {describe(min(df))} is too few for this {.arg level}.")
  }
  solve <- function(name, null = 0) law$solve(c(task, name = name), normal_alpha, null)
  list(
    estimate = function() solve("estimate")[[1L]],
    limits = function() solve("interval"),
    p_value = function(null, name = "p_value") {
      p <- solve(name, null)[[1L]]
      ifelse(rep_len(df, length(p)) < Inf, sides * stats::pt(qnorm(p / sides), df), p)
    }
  )
}

# The naive results, with the standard error stretched on each side to give the method's margins.
normal_procedure <- function(method, fit, alpha, laws) {
  tail <- tail_of(alpha, fit$analysis)
  z <- qnorm(tail, lower.tail = FALSE)
  margins <- ask_method(method, "margins", fit$decision$design, fit$analysis, tail)
  se <- lapply(margins, function(margin) fit$targets$se * if (margin == z) 1 else margin / z)
  stretched_procedure(fit$targets$estimate, se, fit$targets$df, tail, fit$analysis$alternative)
}

# Student's results, with one standard error `below` the estimate and another `above` it.
stretched_procedure <- function(estimate, se, df, tail, alternative) {
  list(
    estimate = function() estimate,
    limits = function() {
      t <- stats::qt(tail, df, lower.tail = FALSE)
      list(
        estimate - if (alternative == "less") Inf else se$below * t,
        estimate + if (alternative == "greater") Inf else se$above * t
      )
    },
    p_value = function(null) {
      greater <- stats::pt((null - estimate) / se$below, df)
      less <- stats::pt((estimate - null) / se$above, df)
      switch(
        alternative,
        two.sided = pmin(2 * pmin(greater, less), 1),
        greater = greater,
        less = less
      )
    }
  )
}
