# A fit's estimates, limits and p-values, from its targets.

# A row for each population and method.
fit_results <- function(fit) {
  methods <- fit$analysis$method
  procedures <- lapply(methods, procedure, fit = fit)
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
procedure <- function(method, fit) {
  count <- length(fit$targets$population)
  make <- if (method %in% conditional_methods) conditional_procedure else normal_procedure
  unadjusted <- make(method, fit)
  list(
    estimate = unadjusted$estimate,
    limits = function() unadjusted$limits(adjusted_alpha(fit$analysis, count)),
    p_value = function(null) adjusted_p(unadjusted$p_value(null), fit$analysis, count)
  )
}

conditional_procedure <- function(method, fit) {
  alternative <- fit$analysis$alternative
  solve <- function(name, parameter = 0) {
    solve_targets(fit, list(name = name, method = method, alternative = alternative), parameter)
  }
  estimator <- if (method == "cumau" && alternative == "two.sided") "mle" else "median_unbiased"
  list(
    estimate = function() solve(estimator)[[1L]],
    limits = function(alpha) solve("interval", alpha),
    p_value = function(null) solve("p_value", null)[[1L]]
  )
}

normal_procedure <- function(method, fit) {
  estimate <- fit$targets$naive$estimate
  se <- fit$targets$naive$se
  if (method == "rosenblum") {
    se <- se * rosenblum_factor(fit$decision$design, fit$analysis$level)
  }
  alternative <- fit$analysis$alternative
  list(
    estimate = function() estimate,
    limits = function(alpha) {
      margin <- se * qnorm(if (alternative == "two.sided") alpha / 2 else alpha, lower.tail = FALSE)
      list(
        estimate - if (alternative == "less") Inf else margin,
        estimate + if (alternative == "greater") Inf else margin
      )
    },
    p_value = function(null) {
      z <- (estimate - null) / se
      switch(alternative, two.sided = 2 * pnorm(-abs(z)), greater = pnorm(-z), less = pnorm(z))
    }
  )
}

solve_targets <- function(fit, task, parameter = 0) {
  solve_rows(task, target_rows(fit$targets, parameter), fit$engine)
}

target_rows <- function(targets, parameter = 0) {
  new_rows(targets$estimate, parameter, targets$se1, targets$se2, targets$lower, targets$upper)
}
