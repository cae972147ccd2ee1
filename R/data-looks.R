# The ways to give a trial's data. Each becomes a list of readers, one a look. A reader takes the
# subgroups that are enrolled, which an unnamed vector may stand for, and returns a report with
# its `source` for messages.

trial_readers <- function(design, stage1, stage2 = NULL, final = NULL, looks = NULL) {
  given <- c("stage1", "stage2", "final")[!c(is.null(stage1), is.null(stage2), is.null(final))]
  if (!is.null(looks) && length(given) > 0L) {
    abort_cumau("Give either {.arg looks} or {.arg {given}}, not both.")
  }
  if (!is.null(looks)) {
    return(look_readers(looks, "looks", subgroup_names(design)))
  }
  if (is.null(stage1)) {
    abort_cumau("{.arg stage1} is missing.", i = "Give it, or all the estimates as {.arg looks}.")
  }
  stage_readers(design, stage1, stage2, final)
}

look_readers <- function(looks, arg, subgroups) {
  if (is.data.frame(looks)) {
    reports <- split_looks(looks, arg, subgroups)
    read <- function(look, enrolled) reports[[look]]
    count <- length(reports)
  } else if (is.list(looks) && length(looks) > 0L) {
    read <- function(look, enrolled) {
      read_report(looks[[look]], paste0(arg, "[[", look, "]]"), subgroups, enrolled, TRUE)
    }
    count <- length(looks)
  } else {
    abort_argument(
      arg,
      "a data frame of look, subgroup, estimate and se, or a list of tables",
      looks
    )
  }
  # A table may have blank rows for looks that are yet to come.
  is_blank <- function(look) {
    is_table <- is.data.frame(looks) || is.data.frame(looks[[look]])
    all(is.na(if (is_table) read(look, NULL)$estimate else looks[[look]]))
  }
  lapply(seq_len(Position(Negate(is_blank), seq_len(count), TRUE, 1L)), function(look) {
    source <- paste0("`", arg, "` at look ", look)
    function(enrolled) c(read(look, enrolled), source = source, took_place = TRUE)
  })
}

split_looks <- function(table, arg, subgroups) {
  columns <- read_estimate_columns(table, arg, subgroups, is_look = TRUE, more = "look")
  numbers <- suppressWarnings(as.double(levels(columns$look)))
  is_valid <- is.finite(numbers) & numbers >= 1 & numbers == round(numbers)
  if (!all(is_valid) || length(numbers) == 0L) {
    abort_cumau(
      "Column {.field look} of {.arg {arg}} must number the looks 1, 2, and so on, not
       {describe(levels(columns$look)[!is_valid])}."
    )
  }
  missing <- setdiff(seq_along(unique(numbers)), numbers)
  if (length(missing) > 0L) {
    abort_cumau(
      "{.arg {arg}} has no rows for look {missing[[1L]]}, but goes on to look {max(numbers)}.",
      i = "The intervals depend on every decision, so give every look that took place."
    )
  }
  look_of_row <- numbers[as.integer(columns$look)]
  columns$look <- NULL
  lapply(seq_len(max(numbers)), function(look) {
    table_report(lapply(columns, `[`, look_of_row == look), arg, subgroups, look)
  })
}

# The endpoint that the rules saw, which comes as `stage1` does or as `looks` does.
selected_on_readers <- function(selected_on, subgroups) {
  is_looks <- if (is.data.frame(selected_on)) {
    has_column(selected_on, "look", "selected_on")
  } else {
    is.list(selected_on)
  }
  if (is_looks) {
    return(look_readers(selected_on, "selected_on", subgroups))
  }
  list(stage_reader(selected_on, "selected_on", subgroups))
}
