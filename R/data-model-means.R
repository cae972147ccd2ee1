# Means: the linear model, with one variance or one for each arm.

fit_means <- function(sample, analysis) {
  inputs <- sample$inputs()
  x <- inputs$x
  model <- stats::.lm.fit(x, sample$y - inputs$offset)
  unit_se <- unscaled_se(model)
  sigma <- analysis$sigma[[sample$subgroup]]
  df <- if (is.null(sigma)) nrow(x) - model$rank else Inf
  if (is.null(sigma)) {
    squares <- sum(model$residuals^2)
    if (df == 0 || squares <= 1e-26 * sum(sample$y^2)) {
      refuse("the outcome has no residual variation")
    }
    sigma <- sqrt(squares / df)
  }
  estimate <- model$coefficients[[model$rank]]
  if (analysis$variance == "robust") {
    return(c(list(estimate = estimate), robust_errors(x, model)))
  }
  list(
    estimate = estimate,
    se = sigma * unit_se,
    model_se = function(seen, counts) sigma * unscaled_se(qr(x[seen, , drop = FALSE])),
    df = df,
    check = function() check_residual_variances(model$residuals, x[, ncol(x)], sample)
  )
}

# The HC2 sandwich, with Satterthwaite's degrees of freedom for its two arms' parts. Without
# covariates both are Welch's.
robust_errors <- function(x, model) {
  treated <- x[, ncol(x)]
  weights <- squared_weights(x, model)
  freedom <- 1 - drop((x %*% to_orthonormal(model))^2 %*% rep(1, model$rank))
  # A patient who is fitted exactly, such as a site's only one, tells nothing of the variance.
  exact <- which(freedom < 1e-10)
  if (any(weights[exact] > 1e-10 * sum(weights))) {
    refuse("an arm has too few patients to estimate its own variance")
  }
  terms <- model$residuals^2 * weights / freedom
  terms[exact] <- 0
  parts <- sum_by_arm(terms, treated)
  variances <- parts / sum_by_arm(weights, treated)
  model_se <- function(seen, counts) {
    earlier <- x[seen, , drop = FALSE]
    sqrt(sum(variances * sum_by_arm(squared_weights(earlier, qr(earlier)), earlier[, ncol(x)])))
  }
  list(
    se = sqrt(sum(parts)),
    model_se = model_se,
    df = sum(parts)^2 / sum(parts^2 / sum_by_arm(freedom, treated))
  )
}

# The matrix that turns a model matrix into the Q of its decomposition, whose last column is the
# arm's. Aliased columns get no weight.
to_orthonormal <- function(decomposition) {
  kept <- seq_len(decomposition$rank)
  inverse <- matrix(0, length(decomposition$pivot), length(kept))
  triangle <- decomposition$qr[kept, kept, drop = FALSE]
  inverse[decomposition$pivot[kept], ] <- backsolve(triangle, diag(length(kept)))
  inverse
}

# The square of each patient's weight in the arm's coefficient.
squared_weights <- function(x, decomposition) {
  drop(x %*% (to_orthonormal(decomposition)[, decomposition$rank] * unscaled_se(decomposition)))^2
}
