# The treatment effect in one subgroup. Each model takes a `sample` from `estimate_subgroup()` and
# the `analysis`, and returns the `estimate`, its `se`, and for `look_estimates()`:
#
# - `model_se(seen, counts)`, the standard error that this fit implies for the patients `seen` at an
#   earlier look, whose patients and events by arm are `counts`;
# - `df`, the degrees of freedom of that standard error.
#
# It may add `check()`, which warns if the data belie the model. Only the last look's is run.

# `rows` are positions among the `patients`, and `outcome` is theirs as this analysis saw it.
estimate_subgroup <- function(patients, rows, outcome, subgroup, analysis, look = NULL) {
  treated <- patients$treated[rows]
  events <- count_events(outcome, analysis$kind)
  counts <- list(
    n = c(length(rows) - sum(treated), sum(treated)),
    events = if (is.null(events)) c(NA_real_, NA_real_) else sum_by_arm(as.double(events), treated)
  )
  sample <- list(
    y = outcome,
    counts = counts,
    subgroup = subgroup,
    look = look,
    is_adjusted = length(patients$covariates) > 0L,
    inputs = function(...) model_inputs(patients, rows, ...)
  )
  fit_model <- get(measures[[analysis$measure]]$models[[analysis$kind]], mode = "function")
  fit <- in_subgroup(subgroup, look, analysis$measure, check_estimated(fit_model(sample, analysis)))
  c(fit, list(counts = counts))
}

sum_by_arm <- function(x, treated) {
  among_treated <- drop(crossprod(x, treated))
  c(sum(x) - among_treated, among_treated)
}

check_model <- function(fit) {
  if (!is.null(fit[["check"]])) {
    fit$check()
  }
  fit
}

check_estimated <- function(fit) {
  if (!is.finite(fit$estimate) || !is.finite(fit$se) || fit$se <= 0) {
    refuse("the model gives no finite estimate with a positive standard error")
  }
  fit
}

fit_odds <- function(sample, analysis) {
  check_events(sample$counts$events, sample$counts$n, analysis$measure)
  inputs <- sample$inputs()
  x <- full_rank(inputs$x)
  glm_effect(settled_glm(x, sample$y, inputs$offset, stats::binomial()), x)
}

# Maximum likelihood understates a variance in small samples, as it does a normal one.
with_estimated_scale <- function(fit, n, parameters) {
  implied_se <- fit$model_se
  fit$df <- max(n - parameters, 1)
  inflation <- sqrt(n / fit$df)
  fit$model_se <- function(seen, counts) inflation * implied_se(seen, counts)
  fit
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

# A log ratio on its way to infinity gains about 1 with each further iteration, and has no sane
# standard error. Other coefficients may run off without harm to it.
check_settled <- function(estimate, further_estimate, se) {
  if (!isTRUE(abs(further_estimate - estimate) < 0.01 && se < 50)) {
    refuse("the model did not converge, as the arm and covariates separate the outcomes")
  }
}
