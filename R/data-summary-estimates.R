#' Subgroup estimates from arm summaries
#'
#' Turns the summaries of one stage or one data cut, as a report gives them, into the form that
#' [cumau_ci()] takes. The results are those of [stage_estimates()] without covariates.
#'
#' @param data A data frame with a row per subgroup and arm. Its columns are `subgroup`, `arm`,
#'   `n`, and either `mean` and `sd`, or `events`.
#' @param measure `"mean_difference"` for `mean` and `sd`, with the variance pooled over a
#'   subgroup's arms as [lm()] does. For `events`, `"risk_difference"` (the default) or
#'   `"log_odds_ratio"`.
#' @inheritParams stage_estimates
#' @inherit stage_estimates return
#' @examples
#' arms <- data.frame(
#'   subgroup = rep(c("positive", "negative"), each = 2),
#'   arm = c("placebo", "drug"),
#'   n = c(48, 52, 61, 59),
#'   events = c(12, 25, 20, 22)
#' )
#' summary_estimates(arms, control = "placebo")
#' summary_estimates(arms, control = "placebo", measure = "log_odds_ratio")
#' @export
summary_estimates <- function(data, ..., control = NULL, measure = NULL) {
  check_call()
  check_data_frame(data, "data")
  measure <- check_choice(
    measure %||% default_summary_measure(data),
    "measure",
    setdiff(names(measure_outcomes), "log_hazard_ratio")
  )
  numbers <- c("n", if (measure == "mean_difference") c("mean", "sd") else "events")
  columns <- read_columns(data, "data", c("subgroup", "arm"), numbers)
  treated <- treated_indicator(get_column(data, "arm", "data"), "arm", control)
  treated <- treated[!is.na(treated)]
  subgroups <- levels(columns$subgroup)
  estimate <- function(subgroup) {
    rows <- which(columns$subgroup == subgroup)
    rows_by_arm <- tabulate(treated[rows] + 1, 2L)
    check_both_arms(rows_by_arm, subgroup)
    if (any(rows_by_arm > 1L)) {
      abort_cumau(
        "Subgroup {.val {subgroup}} has {length(rows)} rows, but must have one for each arm.",
        i = "Give one stage at a time."
      )
    }
    arms <- lapply(columns[numbers], `[`, rows[order(treated[rows])])
    c(compare_arms(check_arm_summaries(arms, subgroup), measure, subgroup), sum(arms$n))
  }
  estimate_table(subgroups, vapply(subgroups, estimate, double(3L), USE.NAMES = FALSE))
}

default_summary_measure <- function(data) {
  has <- function(name) !is.na(find_column(data, name, "data"))
  if (has("events") == has("mean")) {
    abort_cumau(
      "{.arg data} must have either the columns {.field mean} and {.field sd}, or {.field events}.",
      i = "Its columns are {describe(names(data))}. If it has both kinds, give {.arg measure}."
    )
  }
  if (has("events")) "risk_difference" else "mean_difference"
}

check_arm_summaries <- function(arms, subgroup) {
  # One patient has no standard deviation, and adds nothing to the pooled one.
  if (anyNA(arms$sd)) {
    arms$sd[is.na(arms$sd) & arms$n %in% 1] <- 0
  }
  is_count <- function(x, least, most) x == round(x) & x >= least & x <= most
  for (name in names(arms)) {
    values <- arms[[name]]
    is_valid <- is.finite(values) &
      switch(
        name,
        n = is_count(values, 1, 1e9),
        mean = TRUE,
        sd = values >= 0,
        events = is_count(values, 0, arms$n)
      )
    if (!all(is_valid)) {
      abort_cumau(
        "Column {.field {name}} must be {summary_domains[[name]]}, not
         {describe(values[!is_valid])} in subgroup {.val {subgroup}}."
      )
    }
  }
  arms
}

summary_domains <- c(
  n = "a positive whole number",
  mean = "finite",
  sd = "finite and not negative",
  events = "a whole number from 0 to n"
)

compare_arms <- function(arms, measure, subgroup) {
  n <- arms$n
  if (measure != "mean_difference") {
    check_events(arms$events, n, measure, subgroup)
    return(compare_risks(arms$events, n, measure))
  }
  variance <- sum((n - 1) * arms$sd^2) / (sum(n) - 2)
  if (!isTRUE(variance > 0)) {
    abort_unestimable(subgroup, measure, "the outcome has no variation")
  }
  c(diff(arms$mean), sqrt(variance * sum(1 / n)))
}
