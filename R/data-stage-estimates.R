#' Subgroup estimates from patient-level data
#'
#' Fits a model within each subgroup, on the patients of one stage or one data cut, and returns
#' the treatment effects in the form that [cumau_ci()] takes. [look_estimates()] does this for every
#' analysis at once, and gives better coverage in small trials.
#'
#' | `measure` | Outcome | Model |
#' | --- | --- | --- |
#' | `"mean_difference"` | numbers (default) | [lm()] |
#' | `"risk_difference"` | binary (default for logicals) | risks, standardised over any covariates |
#' | `"log_risk_ratio"` | binary | the same, as a ratio |
#' | `"log_odds_ratio"` | binary | [glm()] |
#' | `"log_odds_ratio"` | ordered factor (default) | [MASS::polr()], for the higher categories |
#' | `"log_rate_ratio"` | counts | [MASS::glm.nb()], or Poisson without overdispersion |
#' | `"log_hazard_ratio"` | [survival::Surv()] (default) | [survival::coxph()] |
#'
#' A standardised risk is the mean, over the subgroup's patients, of a logistic regression's fitted
#' risks under one arm. Its sandwich standard error holds even if that model is wrong. Without
#' covariates it is Wald's.
#'
#' A fit is judged by its treatment effect: a site without events, or a covariate that is constant
#' in a subgroup, does no harm. An infinite effect, and covariates that determine the arm, are
#' errors.
#'
#' @section Formula:
#' The outcome and the arm are evaluated once, on all rows. Covariates are evaluated within each
#' subgroup, so `I(age > median(age))` uses that subgroup's median.
#'
#' | Term | Is taken |
#' | --- | --- |
#' | `offset()` | except for risk differences and ratios. A rate takes `offset(log(exposure))` |
#' | `strata()` | as strata in a Cox model, and as a factor in any other |
#' | `cluster()`, `frailty()`, `pspline()`, `ridge()` | in a Cox model only |
#' | `tt()`, random effects | never |
#'
#' These work with or without a package prefix, and without attaching survival. An outcome function
#' may find its own columns, as ggsurvfit's `Surv_CNSR()` does.
#'
#' For any other model, such as one for repeated measures, fit it yourself and give [cumau_ci()] a
#' data frame of `subgroup`, `estimate` and `se`. Check the sign: it must be treatment minus
#' control, whereas emmeans' `pairs()` subtracts the later level from the earlier.
#'
#' @section Data:
#' Extra columns, wholly empty rows and the order of rows make no difference. Names of columns,
#' subgroups, arms and other categories match whatever their case or surrounding spaces. Blank text
#' is missing, so write a flag that is `"Y"` or blank as `flag %in% "Y"`. Patients with a missing
#' value are left out, and counted in a warning.
#'
#' Expressions see all of a factor's levels, and a labelled column's value labels. A comparison with
#' text ignores padding on both sides. It is a warning or an error to compare with a value that
#' never occurs, or to use an expression that the tidying of text would change.
#'
#' Labelled columns from haven use their value labels for subgroups and arms, and their declared
#' missing values. A covariate is categorical if all its values are labelled. Numbers read as text
#' are an error.
#'
#' @section Cautions:
#' | Sign in the data | What to do |
#' | --- | --- |
#' | an identifier such as `USUBJID`, `SUBJID` or `id` repeats | keep one row a patient |
#' | `PARAMCD` has several values | keep one parameter |
#' | a comparison counts "Unknown", "ND" or 9, or "Yes" but not "Y" | set them to `NA`, or recode |
#' | a repeated value, or a code such as 999, is far from all others | set it to `NA` |
#' | a date is over 15 years before the others | correct it |
#' | the arms differ in both size and variance | give `variance = "robust"` |
#' | an ordinal outcome's levels are in alphabetical order | write `ordered(x, levels = ...)` |
#' | a rate's offset looks like the exposure itself | write `offset(log(x))` |
#'
#' No caution is no proof: a small trial may not show the sign.
#'
#' @param formula `outcome ~ arm + covariates`, with the arm first and in no other term. A binary
#'   outcome is logical or 0/1, or has its `event` named.
#' @param data A data frame with a row per patient.
#' @param subgroup The name of the column that holds the subgroups.
#' @param ... Must be empty: later arguments are given by name.
#' @param control The control arm. It must be given unless the arm is 0/1 or logical, where 0 or
#'   `FALSE` is the control: alphabetical order never picks the sign.
#' @param measure The measure of effect; see the table in [stage_estimates()].
#' @param sigma For a mean difference, a known residual standard deviation to use instead of the
#'   estimated one. One value, or one per subgroup: named, or in the order of a factor's levels or
#'   of numeric codes.
#' @param event For an outcome with two values, the one that counts, such as `"Y"`.
#' @param treated The arm to compare with the control. Patients in any other arm are not used.
#' @param ties For a hazard ratio, how tied times are handled: `"efron"` (the default), `"breslow"`
#'   or `"exact"`, as in [survival::coxph()].
#' @param variance For a mean difference, `"pooled"` over the arms (the default), or `"robust"`,
#'   which lets them differ. That is the HC2 standard error, which without covariates is Welch's.
#' @return A data frame with a row per subgroup: `subgroup`, `estimate` (treatment minus control, on
#'   the log scale for a ratio), `se` and `n` (the patients analysed).
#'
#'   It has the attributes `measure`, `arms`, and `counts` of patients and events by subgroup and
#'   arm, and prints them until its values are edited. It always keeps and prints the attributes
#'   `assumed`, what the analysis took for granted, and `cautions`, what was said while it was made,
#'   also through `[`, [rbind()] and [cbind()]. [cumau_ci()] passes both on to its report. If
#'   `data` has the attribute `analysed`, which [read_trial_data()] sets and which may be any
#'   sentences, the report also gives those, the model, and the rows that were left out.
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
#'
#' patients$improved <- ifelse(patients$score > 1, "Y", "N")
#' stage_estimates(improved ~ arm + baseline, patients, "marker", control = "placebo", event = "Y")
#' @export
stage_estimates <- function(
  formula,
  data,
  subgroup,
  ...,
  control = NULL,
  measure = NULL,
  sigma = NULL,
  event = NULL,
  treated = NULL,
  ties = NULL,
  variance = NULL
) {
  check_call()
  estimates_from(data, {
    patients <- read_patients(formula, data, subgroup, control, treated, event)
    analysis <- choose_analysis(patients, measure, sigma, ties, variance)
    record <- record_of(patients, analysis, data, formula, subgroup)
    structure(estimate_stage(patients, analysis), analysed = record)
  })
}

estimate_stage <- function(patients, analysis) {
  check_both_arms(patients$subgroup, patients$treated)
  estimate <- function(rows, subgroup) {
    fit <- estimate_subgroup(patients, rows, take_rows(patients$outcome, rows), subgroup, analysis)
    check_model(fit)[c("estimate", "se", "counts", "df")]
  }
  subgroups <- levels(patients$subgroup)
  fits <- Map(estimate, split(seq_along(patients$subgroup), patients$subgroup), subgroups)
  assumed <- model_assumptions(analysis, patients$outcome)
  estimate_table(list(subgroup = subgroups), fits, analysis$measure, patients$arms, assumed)
}
