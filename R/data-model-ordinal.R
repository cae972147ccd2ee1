# The proportional odds model, for the odds of a higher category.

fit_proportional_odds <- function(sample, analysis) {
  require_package("MASS", "for an ordered outcome")
  y <- droplevels(sample$y)
  if (nlevels(y) < 2L) {
    refuse("the outcome has no variation")
  }
  inputs <- sample$inputs()
  x <- full_rank(inputs$x)
  if (nlevels(y) == 2L) {
    return(glm_effect(settled_glm(x, as.integer(y) - 1, inputs$offset, stats::binomial()), x))
  }
  check_categories_overlap(x, y)
  model <- fit_polr(x, y, inputs$offset)
  arm <- ncol(x) - 1L
  # vcov() would hide a flat direction that involves the arm; only the others' may be ignored.
  hessian <- model$Hessian
  cross <- hessian[-arm, arm]
  se <- (hessian[[arm, arm]] - sum(cross * (MASS::ginv(hessian[-arm, -arm]) %*% cross)))^-0.5
  # A patient's information about a shift of the logits.
  weights <- (1 - rowSums(model$fitted.values^3)) / 3
  fit <- list(
    estimate = model$coefficients[[arm]],
    se = se,
    model_se = function(seen, counts) {
      se * weighted_se(x, weights, seen) / weighted_se(x, weights, TRUE)
    }
  )
  with_estimated_scale(fit, nrow(x), ncol(x))
}

# polr() stops quietly on the way to infinity. Its estimate is finite exactly when that of a
# logistic regression is, which asks at each cut whether a patient next to it lies above.
check_categories_overlap <- function(x, y) {
  category <- as.integer(y)
  above <- which(category > 1L)
  below <- which(category < nlevels(y))
  cuts <- diag(nlevels(y) - 1L)[c(category[above] - 1L, category[below]), ]
  is_above <- rep(1:0, c(length(above), length(below)))
  settled_glm(cbind(cuts, x[c(above, below), -1L]), is_above, NULL, stats::binomial())
}

fit_polr <- function(x, y, offset) {
  # The optimiser and its numerical Hessian need covariates of unit scale.
  arm <- ncol(x)
  covariates <- qr.Q(qr(x[, -arm], tol = 1e-11))[, -1L, drop = FALSE] * sqrt(nrow(x))
  regressors <- cbind(covariates, x[, arm]) # nolint: object_usage_linter.
  shares <- cumsum(tabulate(y))[-nlevels(y)] / length(y)
  model <- MASS::polr(
    y ~ regressors + offset(offset),
    start = c(double(arm - 1L), stats::qlogis(shares) + mean(offset)),
    control = list(reltol = 1e-12, maxit = 2000L),
    Hess = TRUE,
    model = FALSE
  )
  if (model$convergence != 0L) {
    refuse("the model did not converge")
  }
  model
}
