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
  is_reported <- results$method != "rosenblum" | results$population == fit$targets$population[[1L]]
  new_table(lapply(results, `[`, is_reported))
}

# One method, as functions that give a value for every population. `p_value()` recycles the
# populations along `null`.
procedure <- function(method, fit, laws) {
  count <- length(fit$targets$population)
  alpha <- adjusted_alpha(fit$analysis, count)
  own <- if (method %in% law_methods) {
    law_procedure(method, fit, alpha, laws)
  } else {
    normal_procedure(method, fit, alpha)
  }
  list(
    estimate = own$estimate,
    limits = own$limits,
    p_value = function(null) adjusted_p(own$p_value(null), fit$analysis, count)
  )
}

law_procedure <- function(method, fit, alpha, laws) {
  alternative <- fit$analysis$alternative
  task <- list(method = method, alternative = alternative)
  task$sequences <- if (method == "hybrid") survey_design(fit$decision$design)$sequences
  df <- fit$targets$df
  sides <- if (alternative == "two.sided") 2 else 1
  # A t quantile stands for the normal one, in the limits and so in the p-values.
  normal_alpha <- ifelse(df < Inf, sides * pnorm(stats::qt(alpha / sides, df)), alpha)
  if (any(normal_alpha < 1e-250)) {
    abort_cumau("{.field df} of {describe(min(df))} is too few for this {.arg level}.")
  }
  solve <- function(name, null = 0) laws$solve(c(task, name = name), normal_alpha, null)
  list(
    estimate = function() solve("estimate")[[1L]],
    limits = function() solve("interval"),
    p_value = function(null) {
      p <- solve("p_value", null)[[1L]]
      ifelse(rep_len(df, length(p)) < Inf, sides * stats::pt(qnorm(p / sides), df), p)
    }
  )
}

normal_procedure <- function(method, fit, alpha) {
  estimate <- fit$targets$estimate
  se <- fit$targets$se
  if (method == "rosenblum") {
    se <- se * rosenblum_factor(fit$decision$design, fit$analysis$level)
  }
  alternative <- fit$analysis$alternative
  below <- function(z) stats::pt(z, fit$targets$df)
  list(
    estimate = function() estimate,
    limits = function() {
      tail <- if (alternative == "two.sided") alpha / 2 else alpha
      margin <- se * stats::qt(tail, fit$targets$df, lower.tail = FALSE)
      list(
        estimate - if (alternative == "less") Inf else margin,
        estimate + if (alternative == "greater") Inf else margin
      )
    },
    p_value = function(null) {
      z <- (estimate - null) / se
      switch(alternative, two.sided = 2 * below(-abs(z)), greater = below(-z), less = below(z))
    }
  )
}
