# Which rows are treated, and the checks that every subgroup can compare its two arms.

# 1 for a treated row, 0 for a control and `NA` where the arm is missing.
treated_indicator <- function(column, name, control) {
  arm <- as_categories(column, name)
  arms <- levels(arm)
  if (length(arms) != 2L) {
    abort_cumau(
      "Column {.field {name}} must hold two arms, but has {length(arms)}: {describe(arms)}.",
      i = "Keep the rows of one treatment and its control."
    )
  }
  # A labelled arm answers to its codes as well as its labels.
  arm <- as.integer(arm)
  codes <- name_key(as.character(without_labels(column)[c(which.min(arm), which.max(arm))]))
  position <- if (is.null(control)) default_control(codes) else match_control(control, arms, codes)
  if (is.na(position)) {
    abort_cumau(
      if (is.null(control)) {
        "{.arg control} is needed, as it sets the sign of every estimate."
      } else {
        "{.arg control} must be one of the arms, not {describe(control)}."
      },
      i = "Column {.field {name}} has the arms {describe(arms)}: say which is the control."
    )
  }
  as.double(arm != position)
}

default_control <- function(codes) {
  is_binary <- setequal(codes, c("0", "1")) || setequal(codes, c("false", "true"))
  if (is_binary) which(codes %in% c("0", "false")) else NA
}

match_control <- function(control, arms, codes) {
  if (!is.atomic(control) || length(control) != 1L) {
    return(NA)
  }
  key <- text_key(as.character(without_labels(control)), "control")
  c(1:2, 1:2)[match(key, c(name_key(arms), codes))]
}

# Counts of patients and of events come as `c(control, treated)`.
check_both_arms <- function(n, subgroup) {
  if (any(n == 0)) {
    abort_cumau(
      "Subgroup {.val {subgroup}} has no patient in the {c('control', 'treatment')[n == 0][[1L]]}
       arm, so it has no treatment effect to estimate."
    )
  }
}

check_events <- function(events, n, measure, subgroup) {
  no_events <- events == 0
  only_events <- events == n & measure != "log_hazard_ratio"
  is_degenerate <- no_events | only_events
  if (all(is_degenerate) || (any(is_degenerate) && measure != "risk_difference")) {
    arm <- which(is_degenerate)[[1L]]
    where <- if (all(no_events) || all(only_events)) {
      ""
    } else {
      c(" among controls", " among the treated")[[arm]]
    }
    abort_unestimable(
      subgroup,
      measure,
      paste0("it has ", if (no_events[[arm]]) "no events" else "nothing but events", where)
    )
  }
}

abort_unestimable <- function(subgroup, measure, reason, parent = NULL) {
  abort_cumau(
    "Cannot estimate the {chartr('_', ' ', measure)} in subgroup {.val {subgroup}}: {reason}.",
    parent = parent
  )
}

# The treated arm minus the control, with its Wald standard error.
compare_risks <- function(events, n, measure) {
  risk <- events / n
  if (measure == "risk_difference") {
    c(diff(risk), sqrt(sum(risk * (1 - risk) / n)))
  } else {
    c(diff(stats::qlogis(risk)), sqrt(sum(1 / events + 1 / (n - events))))
  }
}

# The table that `cumau_ci()` takes, from a column of estimate, se and n for each subgroup.
estimate_table <- function(subgroups, results) {
  new_table(list(
    subgroup = subgroups,
    estimate = results[1L, ],
    se = results[2L, ],
    n = as.integer(results[3L, ])
  ))
}
