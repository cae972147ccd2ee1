#' Subgroup estimates from patient-level data
#'
#' Fits a model within each subgroup, on the patients of one stage or one data cut, and returns
#' the treatment effects in the form that [cumau_ci()] takes.
#'
#' | `measure` | Model | Default for |
#' | --- | --- | --- |
#' | `"mean_difference"` | [lm()] | numbers |
#' | `"risk_difference"` | Wald, without covariates | logicals |
#' | `"log_odds_ratio"` | [glm()] | |
#' | `"log_hazard_ratio"` | [survival::coxph()] | [survival::Surv()] |
#'
#' @section Data:
#' Extra columns, unused factor levels, wholly empty rows and the order of rows make no difference.
#' Names of columns, subgroups, arms and other categories match whatever their case or surrounding
#' spaces. Blank text is missing. Patients with a missing value are left out, and counted in a
#' warning.
#'
#' Labelled columns from haven use their value labels for subgroups and arms, and their declared
#' missing values. A covariate is categorical if all its values are labelled.
#'
#' Numbers read as text, a third arm, an arm missing from a subgroup, a subgroup with no events
#' and a model that did not converge are errors.
#'
#' @param formula `outcome ~ arm + covariates`, with the arm first and in no other term. A binary
#'   outcome is logical or 0/1.
#' @param data A data frame with a row per patient.
#' @param subgroup The name of the column that holds the subgroups.
#' @param ... Must be empty: later arguments are given by name.
#' @param control The control arm. It must be given unless the arm is 0/1 or logical, where 0 or
#'   `FALSE` is the control: alphabetical order never picks the sign.
#' @param measure The measure of effect; see the table.
#' @param sigma For a mean difference, a known residual standard deviation to use instead of the
#'   estimated one. One value, or one per subgroup: named, or in the order of a factor's levels or
#'   of numeric codes.
#' @return A data frame with a row per subgroup: `subgroup`, `estimate` (treatment minus control),
#'   `se` and `n` (the patients analysed).
#' @seealso `vignette("real-trials")`; [summary_estimates()] for arm summaries.
#' @examples
#' set.seed(1)
#' patients <- data.frame(
#'   marker = rep(c("positive", "negative"), each = 60),
#'   arm = c("placebo", "drug"),
#'   baseline = rnorm(120)
#' )
#' patients$score <- patients$baseline + (patients$arm == "drug") + rnorm(120)
#' stage_estimates(score ~ arm + baseline, patients, "marker", control = "placebo")
#' stage_estimates(score > 1 ~ arm, patients, "marker", control = "placebo")
#' @export
stage_estimates <- function(
  formula,
  data,
  subgroup,
  ...,
  control = NULL,
  measure = NULL,
  sigma = NULL
) {
  check_call()
  patients <- read_patients(formula, data, subgroup, control)
  measure <- check_measure(measure, patients, deparse1(formula[[2L]]))
  subgroups <- levels(patients$subgroup)
  if (length(subgroups) == 0L) {
    abort_cumau("Column {.field {subgroup}} names no subgroup.")
  }
  if (!is.null(sigma)) {
    sigma <- check_known_sigma(sigma, measure, subgroups, get_column(data, subgroup, "data"))
  }
  rows <- split(seq_along(patients$subgroup), patients$subgroup)
  estimate <- function(i) estimate_subgroup(patients, rows[[i]], subgroups[[i]], measure, sigma[i])
  estimate_table(subgroups, vapply(seq_along(subgroups), estimate, double(3L)))
}

measure_outcomes <- c(
  mean_difference = "numeric",
  risk_difference = "logical or 0/1",
  log_odds_ratio = "logical or 0/1",
  log_hazard_ratio = "a right-censored Surv()"
)

check_measure <- function(measure, patients, name) {
  outcome <- patients$outcome
  if (is_text(outcome)) {
    abort_text_column(outcome, name, i = "For a binary outcome, write {.code {name} == \"yes\"}.")
  }
  is_survival <- inherits(outcome, "Surv")
  default <- if (is_survival) {
    "log_hazard_ratio"
  } else if (is.logical(outcome)) {
    "risk_difference"
  } else {
    "mean_difference"
  }
  measure <- check_choice(measure %||% default, "measure", names(measure_outcomes))
  is_plain <- is.null(dim(outcome)) && (is.numeric(outcome) || is.logical(outcome))
  suits <- switch(
    measure,
    mean_difference = is_plain,
    log_hazard_ratio = is_survival && attr(outcome, "type") %in% c("right", "counting"),
    is_plain && all(outcome == 0 | outcome == 1)
  )
  if (!suits) {
    abort_cumau(
      "For {.code measure = \"{measure}\"}, the outcome {.field {name}} must be
       {measure_outcomes[[measure]]}, not {describe(if (is_plain) unique(outcome) else outcome)}."
    )
  }
  if (measure == "risk_difference" && length(patients$covariates) > 0L) {
    abort_cumau(
      "A risk difference cannot be adjusted for covariates.",
      i = "Remove them from {.arg formula}, or use {.code measure = \"log_odds_ratio\"}."
    )
  }
  measure
}

check_known_sigma <- function(sigma, measure, subgroups, column) {
  if (measure != "mean_difference") {
    abort_cumau("{.arg sigma} is only for a mean difference, not {.val {measure}}.")
  }
  if (length(sigma) > 1L && is.null(names(sigma)) && is.character(column)) {
    abort_cumau("{.arg sigma} needs names, as the subgroups {.val {subgroups}} have no set order.")
  }
  check_sigma(sigma, subgroups)
}

estimate_subgroup <- function(patients, rows, subgroup, measure, sigma) {
  treated <- patients$columns$.treated[rows]
  by_arm <- function(total, among_treated) c(total - among_treated, among_treated)
  n <- by_arm(length(rows), sum(treated))
  check_both_arms(n, subgroup)
  if (measure != "mean_difference") {
    outcome <- unclass(patients$outcome)
    event <- if (is.matrix(outcome)) outcome[rows, "status"] else outcome[rows]
    events <- by_arm(sum(event), sum(event * treated))
    check_events(events, n, measure, subgroup)
  }
  effect <- if (measure == "risk_difference") {
    compare_risks(events, n, measure)
  } else {
    model_effect(patients, rows, subgroup, measure, sigma)
  }
  c(effect, length(rows))
}
