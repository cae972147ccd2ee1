# Counts of events: the negative binomial model, or its Poisson limit where that fits best.

fit_rates <- function(sample, analysis) {
  require_package("MASS", "for rate ratios")
  check_events(sample$counts$events, sample$counts$n, analysis$measure)
  inputs <- sample$inputs()
  x <- full_rank(inputs$x)
  y <- as.double(sample$y)
  # The two models' effects are finite on the same data.
  poisson <- settled_glm(x, y, inputs$offset, stats::poisson())
  is_overdispersed <- sum((y - poisson$fitted.values)^2 - y) > 0
  model <- if (is_overdispersed) clean_glm_nb(x, y, inputs$offset)
  model <- model %||% search_negative_binomial(x, y, inputs$offset, poisson) %||% poisson
  with_estimated_scale(glm_effect(model, x), nrow(x), ncol(x))
}

# `NULL` unless it converged, which it often fails to on very slight or very heavy overdispersion.
clean_glm_nb <- function(x, y, offset) {
  model <- tryCatch(
    suppressWarnings(MASS::glm.nb(y ~ x - 1 + offset(offset), model = FALSE)),
    error = function(failure) NULL
  )
  if (isTRUE(model$converged) && is.null(model$th.warn) && !anyNA(model$coefficients)) model
}

# The same maximum by a search that cannot diverge, or `NULL` if it is the Poisson model's.
search_negative_binomial <- function(x, y, offset, poisson) {
  basis <- qr.Q(qr(x, tol = 1e-11)) * sqrt(nrow(x))
  mean_at <- function(at) poisson$fitted.values * exp(drop(basis %*% at[-1L]))
  loss <- function(at) -sum(stats::dnbinom(y, exp(at[[1L]]), mu = mean_at(at), log = TRUE))
  gradient <- function(at) {
    size <- exp(at[[1L]])
    mu <- mean_at(at)
    residuals <- (y - mu) / (size + mu)
    by_size <- digamma(y + size) - digamma(size) - log1p(mu / size) - residuals
    -size * c(sum(by_size), crossprod(basis, residuals))
  }
  best <- stats::nlminb(
    double(ncol(x) + 1L),
    loss,
    gradient,
    upper = c(log(1e6), rep(Inf, ncol(x))),
    control = list(iter.max = 1000L, eval.max = 2000L)
  )
  if (-best$objective > sum(stats::dpois(y, poisson$fitted.values, log = TRUE))) {
    family <- MASS::negative.binomial(exp(best$par[[1L]]))
    settled_glm(x, y, offset, family, log(mean_at(best$par)))
  }
}
