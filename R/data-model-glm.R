# Logistic regression, and the generalised linear fits on which other models build.

fit_odds <- function(sample, analysis) {
  check_events(sample$counts$events, sample$counts$n, analysis$measure)
  inputs <- sample$inputs()
  x <- full_rank(inputs$x)
  glm_effect(settled_glm(x, sample$y, inputs$offset, stats::binomial()), x)
}

# Warnings are about any coefficient, so fits are judged by `check_settled()` instead.
quiet_glm <- function(x, y, offset, family, start = NULL) {
  suppressWarnings(stats::glm.fit(
    x,
    y,
    etastart = start,
    offset = offset,
    family = family,
    control = list(maxit = 100L)
  ))
}

settled_glm <- function(x, y, offset, family, start = NULL) {
  model <- quiet_glm(x, y, offset, family, start)
  further <- quiet_glm(x, y, offset, family, model$linear.predictors)
  estimate <- model$coefficients[[ncol(x)]]
  se <- if (model$converged && !is.na(estimate)) unscaled_se(model$qr) else NA
  check_settled(estimate, further$coefficients[[ncol(x)]], se)
  # The first fit's weights are those before its last iteration.
  model$weights <- further$weights
  model
}

glm_effect <- function(model, x) {
  list(
    estimate = model$coefficients[[ncol(x)]],
    se = unscaled_se(model$qr),
    model_se = function(seen, counts) weighted_se(x, model$weights, seen),
    df = max(nrow(x) - ncol(x), 1)
  )
}
