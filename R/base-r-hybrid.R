# The hybrid interval: two one-sided tests, given also that the estimate is near the effect.

run_hybrid_task <- function(task, model, estimate, se, alpha, null) {
  beta <- alpha / 10
  reach <- qnorm(beta / (2 * task$sequences), lower.tail = FALSE)
  # The chance of exceeding the observed estimate, which rises with the effect.
  above <- function(effect) {
    if (abs(effect) >= reach) {
      return(as.double(effect > 0))
    }
    stats::plogis(
      model$log_mass(effect, 0, effect + reach) - model$log_mass(effect, effect - reach, 0)
    )
  }
  effect_with <- function(p) {
    uniroot(
      function(effect) above(effect) - p,
      c(-reach, reach),
      tol = 1e-9,
      check.conv = TRUE
    )$root
  }
  if (model$edge == 0) {
    stop("the estimate is on the edge of a window")
  }
  rest <- (alpha - beta) / (1 - beta)
  if (task$name == "p_value") {
    p <- above((null - estimate) / se)
    p <- switch(task$alternative, two.sided = 2 * min(p, 1 - p), greater = p, less = 1 - p)
    return(beta + (1 - beta) * p)
  }
  estimate + se * equal_tailed(task, effect_with, rest)
}
