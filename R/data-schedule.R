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
  if (any(given != c(!is_timed, is_timed, is_timed)) || (!is_timed && !is.null(unit))) {
    abort_cumau(
      if (is_timed) {
        "A time to an event needs {.arg entry} and {.arg cuts}, and no {.arg look}: each analysis
         sees more of the same patients' follow-up."
      } else {
        "This outcome needs {.arg look}, the column with the first analysis to see each patient.
         {.arg entry}, {.arg cuts} and {.arg unit} are only for a time to an event."
      }
    )
  }
  if (is_timed) {
    return(calendar_schedule(patients, data, entry, cuts, unit))
  }
  look_schedule(patients, data, look)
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
  list(
    looks = length(used),
    first_look = look[patients$rows],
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
  entry <- list(days = entry$days[patients$rows], is_dated = entry$is_dated, name = name)
  follow_up <- read_follow_up(patients, data, entry, cuts, unit)
  list(
    looks = length(cuts),
    first_look = findInterval(entry$days, cuts, left.open = TRUE) + 1L,
    outcome_at = outcome_at_cuts(patients$outcome, follow_up$elapsed, entry$days, cuts),
    assumed = follow_up$assumed
  )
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
