# Which rows are treated, and the checks that every subgroup can compare its two arms.

# `treated` is 1 for a treated row, 0 for a control and otherwise `NA`; `is_other` marks the rows of
# further arms; `labels` name the two. `advice` is for a column that does not hold two arms.
read_arms <- function(column, name, control, treated = NULL, advice) {
  arm <- as_categories(column, name)
  arms <- levels(arm)
  if (length(arms) < 2L || (length(arms) > 2L && (is.null(control) || is.null(treated)))) {
    abort_cumau(
      "Column {.field {name}} must hold two arms, but has {length(arms)}: {describe(arms)}.",
      i = advice
    )
  }
  find <- function(value, arg) {
    position <- if (!is.null(value)) match_category(value, arm, column, arg)
    if (anyNA(position)) {
      abort_cumau(
        "{.arg {arg}} must be one of the arms, not {describe(value)}.",
        i = "The arm is taken from {.field {name}}, which has {describe(arms)}."
      )
    }
    position
  }
  treated <- find(treated, "treated")
  control <- find(control, "control") %||%
    if (is.null(treated)) default_control(arm, column, name) else 3L - treated
  treated <- treated %||% (3L - control)
  if (control == treated) {
    abort_cumau("{.arg control} and {.arg treated} are the same arm, {.val {arms[[control]]}}.")
  }
  indicator <- (match(seq_along(arms), c(control, treated)) - 1)[as.integer(arm)]
  list(
    treated = indicator,
    is_other = is.na(indicator) & !is.na(arm),
    labels = c(control = arms[[control]], treated = arms[[treated]])
  )
}

default_control <- function(arm, column, name) {
  codes <- category_codes(arm, column)
  if (!setequal(codes, c("0", "1")) && !setequal(codes, c("false", "true"))) {
    abort_cumau(
      "{.arg control} is needed, as it sets the sign of every estimate.",
      i = "Column {.field {name}} has the arms {describe(levels(arm))}: say which is the control."
    )
  }
  which(codes %in% c("0", "false"))
}

# Names every subgroup that lacks an arm, since a mistyped name leaves two of them.
check_both_arms <- function(subgroup, treated, look = NULL) {
  n <- matrix(tabulate(2L * as.integer(subgroup) - 1L + treated, 2L * nlevels(subgroup)), 2L)
  lacking <- which(colSums(n == 0L) > 0L)
  if (length(lacking) > 0L) {
    abort_cumau(
      "Subgroup {missing_arms(levels(subgroup)[lacking], n[1L, lacking])}{look_suffix(look)}.",
      i = "A treatment effect needs both arms. Check the spelling of the subgroups."
    )
  }
}

missing_arms <- function(subgroups, controls) {
  paste(
    encodeString(subgroups, quote = "\""),
    "has no patient in the",
    ifelse(controls == 0L, "control arm", "treatment arm")
  )
}

look_suffix <- function(look) {
  if (is.null(look)) "" else paste(" at look", look)
}
