#' Subgroup estimates from arm summaries
#'
#' Turns the summaries of one stage or one data cut, as a report gives them, into the form that
#' [cumau_ci()] takes. The results are those of [stage_estimates()] without covariates. Arms that
#' differ in both size and standard deviation get a caution, as pooling their variances misleads.
#'
#' @param data A data frame with a row per subgroup and arm. Its columns are `subgroup`, `arm`,
#'   `n`, and either `mean` and `sd`, or `events`.
#' @param measure `"mean_difference"` for `mean` and `sd`, with the variance pooled over a
#'   subgroup's arms as [lm()] does. For `events`, `"risk_difference"` (the default),
#'   `"log_risk_ratio"` or `"log_odds_ratio"`.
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
    measures_with("summaries", c("mean", "events"))
  )
  with_table_cautions(estimate_summaries(data, control, measure))
}

estimate_summaries <- function(data, control, measure) {
  numbers <- c("n", measures[[measure]]$summaries)
  columns <- read_columns(data, "data", c("subgroup", "arm"), numbers)
  arms <- read_arms(
    get_column(data, "arm", "data"),
    "arm",
    control,
    advice = "Keep the rows of one treatment and its control."
  )
  treated <- arms$treated[!is.na(arms$treated)]
  check_both_arms(columns$subgroup, treated)
  estimate <- function(subgroup) {
    rows <- which(columns$subgroup == subgroup)
    if (length(rows) > 2L) {
      abort_cumau(
        "Subgroup {.val {subgroup}} has {length(rows)} rows, but must have one for each arm.",
        i = "Give one stage at a time."
      )
    }
    summaries <- lapply(columns[numbers], `[`, rows[order(treated[rows])])
    check_model(compare_summaries(check_arm_summaries(summaries, subgroup), measure, subgroup))
  }
  subgroups <- levels(columns$subgroup)
  fits <- lapply(subgroups, estimate)
  assumed <- summary_assumptions(measure)
  estimate_table(list(subgroup = subgroups), fits, measure, arms$labels, assumed)
}

default_summary_measure <- function(data) {
  has_events <- has_column(data, "events")
  if (has_events == has_column(data, "mean")) {
    abort_cumau(
      "{.arg data} must have either the columns {.field mean} and {.field sd}, or {.field events}.",
      i = "Its columns are {describe(names(data))}. If it has both kinds, give {.arg measure}.",
      i = separator_advice(data)
    )
  }
  if (has_events) "risk_difference" else "mean_difference"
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

# A fit as `estimate_subgroup()` gives it, from `n` and either `mean` and `sd` or `events`, by arm.
compare_summaries <- function(arms, measure, subgroup, look = NULL) {
  counts <- list(n = arms$n, events = arms$events %||% c(NA, NA))
  fit <- in_subgroup(
    subgroup,
    look,
    measure,
    if (is.null(arms$events)) {
      compare_means(arms, subgroup)
    } else {
      compare_risks(arms, measure, !is.null(look))
    }
  )
  c(fit, list(counts = counts))
}

compare_means <- function(arms, subgroup) {
  df <- sum(arms$n) - 2
  variance <- sum((arms$n - 1) * arms$sd^2) / df
  if (!isTRUE(variance > 0)) {
    refuse("the outcome has no variation")
  }
  model_se <- function(seen, counts) sqrt(variance * sum(1 / counts$n))
  list(
    estimate = diff(arms$mean),
    se = model_se(TRUE, arms),
    model_se = model_se,
    df = df,
    check = function() check_summary_variances(arms, subgroup)
  )
}
