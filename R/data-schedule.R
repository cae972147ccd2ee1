# What each analysis saw of each patient.

# The number of `looks`, each patient's `first_look`, `outcome_at(look, rows)`, and what was
# `assumed`.
read_schedule <- function(patients, data, kind, look, entry, cuts, unit) {
  expected <- "the name of a column, in quotes"
  given <- !c(
    look = is.null(force_argument(look, "look", expected)),
    entry = is.null(force_argument(entry, "entry", expected)),
    cuts = is.null(cuts)
  )
  is_timed <- kind == "time"
  is_by_cuts <- is_timed || !given[["look"]]
  if (any(given != c(!is_by_cuts, is_by_cuts, is_by_cuts)) || (!is_timed && !is.null(unit))) {
    abort_cumau(
      if (is_timed) {
        "A time to an event needs {.arg entry} and {.arg cuts}, and no {.arg look}: each analysis
         sees more of the same patients' follow-up."
      } else {
        "This outcome needs {.arg look}, the column with the first analysis to see each patient; or
         else {.arg cuts}, with the date of each outcome as {.arg entry}. {.arg unit} is only for a
         time to an event."
      }
    )
  }
  if (is_timed) {
    calendar_schedule(patients, data, entry, cuts, unit)
  } else if (is_by_cuts) {
    dated_schedule(patients, data, entry, cuts)
  } else {
    look_schedule(patients, data, look)
  }
}

look_schedule <- function(patients, data, name) {
  check_column_name(name, "look")
  look <- as_numbers(get_column(data, name, "data"), name)
  check_patient_rows(is.na(look), patients, name, "is missing")
  is_valid <- is.finite(look) & look >= 1 & look == trunc(look)
  check_patient_rows(!is_valid, patients, name, "is not a whole number from 1")
  used <- sort(unique(look[patients$enrolled]))
  if (any(used != seq_along(used))) {
    skipped <- which.max(used != seq_along(used))
    check_patient_rows(look == used[[skipped]], patients, name, paste("skips look", skipped))
  }
  fixed_schedule(patients, length(used), look[patients$rows])
}

# A patient without an outcome needs no date for it.
dated_schedule <- function(patients, data, name, cuts) {
  patients$enrolled <- patients$rows
  entry <- read_entry(patients, data, name, cuts)
  unseen <- setdiff(seq_along(entry$cuts), entry$first_look)
  if (length(unseen) > 0L) {
    abort_cumau(
      "{.arg cuts} give look {unseen[[1L]]} no new outcome, by the column {.field {name}}.",
      i = "Give one cut for each analysis that has taken place."
    )
  }
  fixed_schedule(patients, length(entry$cuts), entry$first_look)
}

# For an outcome that stays as it was first seen.
fixed_schedule <- function(patients, looks, first_look) {
  list(
    looks = looks,
    first_look = first_look,
    outcome_at = function(look, rows) take_rows(patients$outcome, rows)
  )
}

check_patient_rows <- function(at_fault, patients, name, problem, ...) {
  rows <- patients$enrolled[which(at_fault[patients$enrolled])]
  if (length(rows) > 0L) {
    abort_cumau(
      "Column {.field {name}} {problem} in {length(rows)} row{?s} of {.arg data}:
       {describe(rows)}.",
      ...
    )
  }
}

calendar_schedule <- function(patients, data, name, cuts, unit) {
  if (attr(patients$outcome, "type") != "right") {
    abort_cumau("The outcome must be {.code Surv(time, status)}, timed from entry.")
  }
  entry <- read_entry(patients, data, name, cuts)
  follow_up <- read_follow_up(patients, data, entry, entry$cuts, unit)
  list(
    looks = length(entry$cuts),
    first_look = entry$first_look,
    outcome_at = outcome_at_cuts(patients$outcome, follow_up$elapsed, entry$days, entry$cuts),
    assumed = follow_up$assumed
  )
}

# The analysed patients' `days` in the column `name`, the `cuts` in days too, and the `first_look`
# to see each patient.
read_entry <- function(patients, data, name, cuts) {
  check_column_name(name, "entry")
  entry <- read_calendar(get_column(data, name, "data"))
  check_calendar(entry, name, patients$enrolled)
  cuts <- check_cuts(cuts, entry, name)
  check_patient_rows(!is.finite(entry$days), patients, name, "is missing or infinite")
  check_patient_rows(
    entry$days > cuts[[length(cuts)]],
    patients,
    name,
    "is after the last of the cuts",
    i = "No analysis saw these patients. Remove them, or add a later cut."
  )
  days <- entry$days[patients$rows]
  entry <- list(days = days, is_dated = entry$is_dated, name = name, cuts = cuts)
  warn_early_dates(entry, patients$rows)
  c(entry, list(first_look = findInterval(days, cuts, left.open = TRUE) + 1L))
}

# A patient who is censored at a cut takes the longest time that ended within as much follow-up.
# That keeps every risk set, whatever the unit and rounding of the times.
outcome_at_cuts <- function(outcome, elapsed, entry, cuts) {
  time <- outcome[, "time"]
  status <- outcome[, "status"]
  by_end <- order(elapsed)
  ends <- elapsed[by_end]
  reached <- c(0, cummax(time[by_end]))
  # A cut is often the very time of an event, which rounding must not put after it.
  slack <- 8 * .Machine$double.eps * max(abs(cuts), abs(entry))
  function(look, rows) {
    follow_up <- cuts[[look]] - entry[rows] + slack
    goes_on <- elapsed[rows] > follow_up
    censored_at <- reached[findInterval(follow_up[goes_on], ends) + 1L]
    survival::Surv(replace(time[rows], goes_on, censored_at), status[rows] * !goes_on)
  }
}

# The cuts as `entry` counts time.
check_cuts <- function(given, entry, name) {
  cuts <- check_calendar(read_calendar(given), "cuts")
  kind <- function(x) if (x$is_dated) "dates" else "numbers"
  if (kind(cuts) != kind(entry)) {
    abort_cumau(
      "Column {.field {name}} holds {kind(entry)}, but {.arg cuts} holds {kind(cuts)}.",
      i = "Give both as dates, or both as numbers in the outcome's units.",
      i = day_number_advice
    )
  }
  days <- cuts$days
  if (length(days) == 0L || !all(is.finite(days)) || is.unsorted(days, strictly = TRUE)) {
    abort_argument("cuts", "finite and increasing", if (is.object(given)) format(given) else given)
  }
  if (all(grepl("^(19|20)[0-9]{2}(0[1-9]|1[0-2])[0-3][0-9]$", format_constant(days)))) {
    abort_cumau(
      "{.arg cuts} holds dates written as numbers: {describe(format_constant(days))}.",
      i = "Convert them, and {.field {name}}, with {.code as.Date(as.character(x), \"%Y%m%d\")}."
    )
  }
  days
}
