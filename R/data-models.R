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
  # A model gives equal arms a difference such as 1e-16, on which a rule must not decide.
  fit$estimate <- fit$estimate * (abs(fit$estimate) > 1e-11 * fit$se) + 0
  fit
}

# Maximum likelihood understates a variance in small samples, as it does a normal one.
with_estimated_scale <- function(fit, n, parameters) {
  implied_se <- fit$model_se
  fit$df <- max(n - parameters, 1)
  inflation <- sqrt(n / fit$df)
  fit$model_se <- function(seen, counts) inflation * implied_se(seen, counts)
  fit
}

# A log ratio on its way to infinity gains about 1 with each further iteration, and has no sane
# standard error. Other coefficients may run off without harm to it.
check_settled <- function(estimate, further_estimate, se) {
  if (!isTRUE(abs(further_estimate - estimate) < 0.01 && se < 50)) {
    refuse("the model did not converge, as the arm and covariates separate the outcomes")
  }
}

# Refuses arms without events, or with nothing else, where they leave the `measure` infinite or
# without a variance. Counts come as `c(control, treated)`.
check_events <- function(events, n, measure) {
  no_events <- events == 0
  only_events <- events == n & can_be_binary(measure)
  is_infinite <- (no_events & measures[[measure]]$is_ratio) |
    (only_events & measure == "log_odds_ratio")
  is_degenerate <- no_events | only_events
  if (any(is_infinite) || all(is_degenerate)) {
    arm <- which.max(is_infinite)
    is_shared <- all(no_events) || all(only_events)
    refuse(paste0(
      if (no_events[[arm]]) "it has no events" else "it has nothing but events",
      if (!is_shared) c(" among controls", " among the treated")[[arm]]
    ))
  }
}

# Models give only the reason for a refusal; `in_subgroup()` adds where it happened.
refuse <- function(reason, parent = NULL) {
  rlang::abort("", class = "cumau_unestimable", reason = reason, cause = parent)
}

in_subgroup <- function(subgroup, look, measure, estimate) {
  tryCatch(estimate, error = function(problem) {
    if (inherits(problem, "cumau_error")) {
      stop(problem)
    }
    is_refusal <- inherits(problem, "cumau_unestimable")
    abort_cumau(
      "Cannot estimate the {estimate_label(measure)} in subgroup
       {.val {subgroup}}{look_suffix(look)}:
       {if (is_refusal) problem$reason else 'the model failed'}.",
      parent = if (is_refusal) problem$cause else problem
    )
  })
}
