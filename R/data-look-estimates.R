#' Estimates at every look, from one table of patients
#'
#' Repeats [stage_estimates()] on the data that each analysis saw, and returns the `looks` table
#' that [cumau_ci()] takes. The outcome is evaluated once, on all rows, so it should not depend on
#' other patients, as `score > median(score)` does.
#'
#' An arm with no events, or nothing else, does not block a risk difference. If that leaves a
#' standard error of zero, `se` adds one event and one non-event to each arm. If covariates predict
#' every outcome at some look, its risks are not adjusted, and a warning says so.
#'
#' @section Time to an event:
#' An analysis sees the patients who entered by its cut, censored there. Follow-up that goes on
#' after a subgroup is dropped counts as new data for it. An ADaM table of one parameter works as it
#' comes, with `Surv(AVAL, CNSR == 0)` and `entry = "STARTDT"`.
#'
#' Dates may be `Date`s, date-times, or text such as `"2024-03-01"`, `"2024-03-01T09:30"` or
#' `"01MAR2024"`. A date-time counts as its day in its own time zone, and a cut includes its day.
#'
#' | Evidence | Shows |
#' | --- | --- |
#' | the end dates: `ADT`, `ADTM`, or a date in the outcome | the unit, and if entry is day 0 or 1 |
#' | a `difftime`, `AVALU`, or a unit in brackets in `PARAM` | the unit |
#' | patients censored on the day of the last cut | if entry is day 0 or 1 |
#'
#' End dates may also be SAS's or Excel's day numbers. Evidence that disagrees about the unit is an
#' error, and any that cannot be read gets a caution. Without evidence, times are days from day 0,
#' with a caution if follow-up is then implausibly short for the cuts.
#'
#' @section Small samples:
#' `se` is what the analysis saw, so it reproduces the decisions. But weighting looks by their own
#' estimated variances costs coverage in a small trial. So `model_se` takes the variance from all of
#' a subgroup's data, and gives each look the standard error that this implies for its patients. It
#' never grows from look to look.
#'
#' | Measure | `model_se` rests on | `df` |
#' | --- | --- | --- |
#' | mean difference | the last residual variance | residual; `Inf` with `sigma` |
#' | the same, `"robust"` | each arm's last variance | Satterthwaite's |
#' | risk difference or ratio | each arm's last risk | residual |
#' | odds ratio | the last fit's risks | residual |
#' | rate ratio, ordinal odds ratio | the last fit, with variance times `n / df` | residual |
#' | hazard ratio | the last `se`, and each look's events | events less coefficients |
#'
#' Residual `df` is the subgroup's patients less the coefficients, counting one intercept. With
#' `cluster()`, `df` is at most the number of clusters less one.
#'
#' A risk gains one event and one non-event wherever that raises its variance. With covariates, its
#' standard error is scaled by their gain in precision at the last look, and by `(n - 2) / df`.
#'
#' @inheritParams stage_estimates
#' @param look The name of the column that holds the first analysis to see each patient's outcome:
#'   1, 2, and so on. Not for a time to an event, nor with `cuts`.
#' @param entry The name of the column that places each patient among the `cuts`. For a time to an
#'   event it holds the time of entry, and for any other outcome the time at which that was known.
#' @param cuts Each analysis's calendar time. Both `entry` and `cuts` are dates, or both are numbers
#'   in the unit of any time to an event.
#' @param unit The unit of the outcome's times, when `cuts` are dates: `"days"`, `"weeks"`,
#'   `"months"` (of 30.4375 days) or `"years"`. By default it is read from the data.
#' @return A data frame with a row per look and subgroup: `look`, `subgroup`, and the cumulative
#'   `estimate`, `se`, `n`, `model_se` and `df`. For the guarded test of [enrichment_design()] it
#'   has `look_df`, that look's own degrees of freedom, and for a binary outcome `null_se`, the
#'   standard error without an effect. Those two use no later data. A subgroup without new data
#'   repeats its row. It has the attributes that [stage_estimates()] gives, with `counts` by look.
#' @seealso [rpact_estimates()] for data entered in rpact.
#' @examples
#' set.seed(1)
#' patients <- data.frame(
#'   marker = sample(c("positive", "negative"), 180, replace = TRUE),
#'   arm = c("placebo", "drug"),
#'   analysis = rep(1:3, each = 60),
#'   month = seq(0, 18, length.out = 180)
#' )
#' patients$score <- (patients$arm == "drug") + rnorm(180)
#' look_estimates(score ~ arm, patients, "marker", "analysis", control = "placebo")
#'
#' @examplesIf requireNamespace("survival", quietly = TRUE)
#' patients$time <- rexp(180, ifelse(patients$arm == "drug", 0.1, 0.15))
#' look_estimates(
#'   Surv(pmin(time, 12), time < 12) ~ arm, patients, "marker",
#'   entry = "month", cuts = c(10, 16, 24), control = "placebo"
#' )
#' @export
look_estimates <- function(
  formula,
  data,
  subgroup,
  look = NULL,
  ...,
  entry = NULL,
  cuts = NULL,
  control = NULL,
  measure = NULL,
  sigma = NULL,
  event = NULL,
  treated = NULL,
  ties = NULL,
  unit = NULL,
  variance = NULL
) {
  check_call()
  estimates_from(data, {
    patients <- read_patients(formula, data, subgroup, control, treated, event)
    analysis <- choose_analysis(patients, measure, sigma, ties, variance)
    schedule <- read_schedule(patients, data, analysis$kind, look, entry, cuts, unit)
    looks <- format_schedule(look, entry, cuts)
    record <- record_of(patients, analysis, data, formula, subgroup, looks)
    structure(estimate_looks(patients, analysis, schedule), analysed = record)
  })
}

estimate_looks <- function(patients, analysis, schedule) {
  is_first <- schedule$first_look == 1L
  check_both_arms(patients$subgroup[is_first], patients$treated[is_first], look = 1L)
  if (analysis$kind == "binary" && is_constant_column(patients$outcome)) {
    abort_cumau("The outcome {.field {patients$outcome_name}} is the same for every patient.")
  }
  subgroups <- levels(patients$subgroup)
  rows <- split(seq_along(patients$subgroup), patients$subgroup)
  follow <- function(rows, subgroup) follow_subgroup(patients, rows, subgroup, analysis, schedule)
  assumed <- c(schedule$assumed, model_assumptions(analysis, patients$outcome))
  looks_table(Map(follow, rows, subgroups), analysis$measure, patients$arms, assumed)
}
