# Estimates on another scale than their measure's, or than the design's.

check_risk_differences <- function(tables) {
  for (arg in names(tables)) {
    table <- tables[[arg]]
    columns <- if (is.data.frame(table)) {
      table[bare_names(table) %in% c("estimate", "se", "stderror")]
    } else {
      list(table)
    }
    values <- as.double(unlist(lapply(Filter(is.numeric, columns), plain_values)))
    beyond <- values[is.finite(values) & abs(values) > 1 + 1e-8]
    if (length(beyond) > 0L) {
      abort_cumau(
        "A risk difference and its standard error cannot be beyond 1, but {.arg {arg}} has
         {describe(beyond)}.",
        i = "If these are percentage points, divide them by 100."
      )
    }
  }
}

# Beyond the first factor, the design no longer describes the data. Beyond the second, their unit is
# another.
scale_slack <- 3
unit_slack <- 30

# No later look has a larger standard error than the first, so that plan serves them all.
check_scale <- function(report, course) {
  design <- course$design
  look <- length(course$looks)
  stage <- if (isTRUE(report$is_increment)) look else 1L
  if (!has_planned_se(design, stage)) {
    return()
  }
  planned <- planned_se(design, stage)
  ratio <- (report$se / planned)[report$is_new]
  is_said <- look > 1L && any(course$looks[[look - 1L]]$se > scale_slack * planned, na.rm = TRUE)
  is_large <- !is_said && isTRUE(max(0, ratio) > scale_slack)
  if (is_large || (look == 1L && isTRUE(max(ratio) < 1 / unit_slack))) {
    tell_of_scale(stats::setNames(ratio, subgroup_names(design)[report$is_new]), design, look)
  }
}

# `ratio` has each subgroup's standard error over the planned one.
tell_of_scale <- function(ratio, design, look) {
  # A standard deviation of 1 often only stands in for one that nobody knows.
  sets_unit <- any(design$sigma != 1) && needs_sigma(design)
  fact <- "At look {look}, the standard error in {.val {names(which.max(ratio))}} is
           {signif(max(ratio), 2L)} times the one that the design plans."
  advice <- "Check the unit, that the design's standard deviation and sizes are this trial's, and
             that no code for a missing value, nor a standard deviation, is among the data."
  if (sets_unit && min(ratio) > unit_slack) {
    abort_cumau(
      paste(fact, "So the rule's thresholds are on another scale than the data."),
      i = "If these are percentage points, divide them by 100.",
      i = advice
    )
  }
  if (max(ratio) > scale_slack || sets_unit) {
    warn_doubt(fact, i = advice)
  }
}
