# Risks compared as a difference or a ratio: from counts, or standardised over the covariates.

fit_risks <- function(sample, analysis) {
  counts <- sample$counts
  fit <- compare_risks(counts, analysis$measure, is_look = !is.null(sample$look))
  unadjusted_se <- wald_se(counts, analysis$measure)
  # Where the arm alone fixes every outcome, covariates have nothing to explain.
  if (!sample$is_adjusted || unadjusted_se == 0) {
    return(fit)
  }
  x <- full_rank(sample$inputs()$x)
  adjusted <- standardised_effect(x, sample$y, analysis$measure)
  if (is.null(adjusted)) {
    problem <- "the arm and covariates separate the outcomes"
    if (is.null(sample$look)) {
      refuse(paste("the model did not converge, as", problem))
    }
    warn_cumau(
      "The estimate for {.val {sample$subgroup}} at look {sample$look} is not adjusted, as
       {problem}."
    )
    return(fit)
  }
  # The gain from the covariates, less what their coefficients absorb by chance.
  df <- nrow(x) - ncol(x)
  gain <- adjusted$se / unadjusted_se * fit$df / df
  c(adjusted, list(model_se = function(seen, counts) gain * fit$model_se(seen, counts), df = df))
}

# The treated arm against the control, with its Wald standard error. At a look where that is zero,
# the one from shrunken risks stands in.
compare_risks <- function(counts, measure, is_look = FALSE) {
  risk <- counts$events / counts$n
  estimate <- diff(risk_scale(measure)$link(risk))
  if (!is_look || !is.finite(estimate)) {
    check_events(counts$events, counts$n, measure)
  }
  # An extra event and non-event in each arm guard against a variance that is small by chance. For a
  # ratio they would usually lower it, which costs coverage, so they count only where they raise it.
  shrunken <- (counts$events + 1) / (counts$n + 2)
  variance <- pmax(patient_variance(risk, measure), patient_variance(shrunken, measure))
  model_se <- function(seen, counts) sqrt(sum(variance / counts$n))
  se <- wald_se(counts, measure)
  list(
    estimate = estimate,
    se = if (se > 0) se else model_se(TRUE, counts),
    model_se = model_se,
    df = max(sum(counts$n) - 2, 1)
  )
}

wald_se <- function(counts, measure) {
  sqrt(sum(patient_variance(counts$events / counts$n, measure) / counts$n))
}

# Averages every patient's fitted risk under each arm, or gives `NULL` if the model fits perfectly.
# The variance is the sandwich for the coefficients and the two averages together, so it holds when
# the logistic model is wrong, and counts the sampling of the covariates.
standardised_effect <- function(x, y, measure) {
  model <- quiet_glm(x, y, NULL, stats::binomial())
  fitted <- model$fitted.values
  residuals <- y - fitted
  if (!model$converged || anyNA(model$coefficients) || max(abs(residuals)) < 1e-3) {
    return(NULL)
  }
  under_arm <- function(arm) {
    x[, ncol(x)] <- arm
    risks <- stats::plogis(drop(x %*% model$coefficients))
    list(risks = risks, gradient = crossprod(x, risks * (1 - risks)))
  }
  arms <- lapply(0:1, under_arm)
  risk <- vapply(arms, function(arm) mean(arm$risks), 0)
  scale <- risk_scale(measure)
  slope <- scale$slope(risk)
  contrast <- function(part) slope[[2L]] * arms[[2L]][[part]] - slope[[1L]] * arms[[1L]][[part]]
  root <- qr.R(qr(x * sqrt(fitted * (1 - fitted)), tol = 0))
  leverage <- drop(x %*% backsolve(root, backsolve(root, contrast("gradient"), transpose = TRUE)))
  effects <- contrast("risks")
  influence <- effects - mean(effects) + leverage * residuals
  list(estimate = diff(scale$link(risk)), se = sqrt(sum(influence^2)) / length(y))
}
