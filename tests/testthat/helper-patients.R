# Patients with an outcome of every kind. `arm` is 0 or 1, so that direct fits name it alike.
make_trial <- function(n = 240L, seed = 5L) {
  withr::local_seed(seed)
  trial <- data.frame(
    group = sample(c("A", "B"), n, TRUE),
    arm = sample(0:1, n, TRUE),
    age = round(stats::rnorm(n, 60, 8)),
    site = sample(c("north", "south", "west"), n, TRUE),
    smoker = sample(c("No", "Yes"), n, TRUE),
    family = sample(40L, n, TRUE),
    years = stats::runif(n, 0.5, 2),
    look = rep_len(1:3, n),
    entry = stats::runif(n, 0, 30)
  )
  risk <- 0.5 * trial$arm + (trial$age - 60) / 12 + 0.5 * (trial$site == "west")
  trial$score <- risk + stats::rnorm(n)
  trial$cured <- risk + stats::rlogis(n) > 0.5
  trial$grade <- cut(risk + stats::rlogis(n), c(-Inf, -1, 0, 1, 2, Inf), 0:4, ordered_result = TRUE)
  trial$flares <- stats::rnbinom(n, size = 2, mu = trial$years * exp(risk))
  trial$time <- ceiling(stats::rexp(n, exp(risk) / 20))
  trial$status <- stats::rbinom(n, 1L, 0.8)
  trial
}

# An estimate table without what it remembers.
columns_of <- function(table) {
  list2DF(lapply(table, identity))
}

# An estimate table without its cautions and assumptions.
unremarked <- function(table) {
  structure(table, cautions = NULL, assumed = NULL)
}

expect_same_estimates <- function(actual, expected) {
  testthat::expect_identical(unremarked(actual), unremarked(expected))
}

arm_effect <- function(model) {
  c(stats::coef(model)[["arm"]], sqrt(stats::vcov(model)[["arm", "arm"]]))
}

# `fit` gives a model of one subgroup's data, or its estimate and standard error.
expect_direct_fit <- function(table, data, fit, tolerance = 1e-8) {
  effect <- function(part) {
    model <- suppressWarnings(fit(part))
    if (is.numeric(model)) model else arm_effect(model)
  }
  expected <- t(vapply(split(data, data$group), effect, double(2L)))
  testthat::expect_lte(max(abs(cbind(table$estimate, table$se) - expected)), tolerance)
}

# coxph() as it runs after library(survival).
direct_cox <- function(formula, data, ...) {
  environment(formula) <- asNamespace("survival")
  do.call(survival::coxph, list(formula, data, ...))
}

direct_polr <- function(formula, data) {
  control <- list(reltol = 1e-14, maxit = 1000L)
  do.call(MASS::polr, list(formula, data, Hess = TRUE, control = control))
}

# Standardised risks from predict(), with their influence from sandwich and numerical derivatives.
direct_standardised <- function(formula, data, link = identity) {
  model <- stats::glm(formula, stats::binomial(), data, control = list(epsilon = 1e-13))
  risks <- function(coefficients) {
    model$coefficients <- coefficients
    under <- function(arm) stats::predict(model, replace(data, "arm", arm), type = "response")
    cbind(under(0L), under(1L))
  }
  contrast <- function(risk) diff(link(risk))
  gradient <- function(f, at) {
    slope <- function(step) (f(at + step) - f(at - step)) / 2e-6
    apply(diag(1e-6, length(at)), 1L, slope)
  }
  fitted <- risks(stats::coef(model))
  by_model <- gradient(function(b) contrast(colMeans(risks(b))), stats::coef(model))
  influence <- scale(fitted, scale = FALSE) %*%
    gradient(contrast, colMeans(fitted)) +
    sandwich::estfun(model) %*% sandwich::bread(model) %*% by_model
  c(contrast(colMeans(fitted)), sqrt(sum(influence^2)) / nrow(data))
}

# Patients whose arms and subgroups have names.
make_patients <- function(n = 240L) {
  withr::local_seed(11)
  patients <- data.frame(
    group = sample(c("lobar", "ganglia"), n, TRUE),
    arm = sample(c("placebo", "drug"), n, TRUE),
    age = round(stats::rnorm(n, 60, 8), 1),
    site = sample(c("north", "south", "west"), n, TRUE),
    time = stats::rexp(n),
    status = stats::rbinom(n, 1, 0.7)
  )
  patients$score <- (patients$arm == "drug") + patients$age / 20 + stats::rnorm(n)
  patients$responded <- patients$score > 3.5
  patients
}
