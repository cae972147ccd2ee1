# What each analysis saw of each patient.

# The number of `looks`, each patient's `first_look`, and `outcome_at(look, rows)`.
read_schedule <- function(patients, data, kind, look, entry, cuts) {
  expected <- "the name of a column, in quotes"
  given <- !c(
    look = is.null(force_argument(look, "look", expected)),
    entry = is.null(force_argument(entry, "entry", expected)),
    cuts = is.null(cuts)
  )
  is_timed <- kind == "time"
  if (any(given != c(!is_timed, is_timed, is_timed))) {
    abort_cumau(
      if (is_timed) {
        "A time to an event needs {.arg entry} and {.arg cuts}, and no {.arg look}: each analysis
         sees more of the same patients' follow-up."
      } else {
        "This outcome needs {.arg look}, the column with the first analysis to see each patient.
         {.arg entry} and {.arg cuts} are only for a time to an event."
      }
    )
  }
  if (is_timed) {
    return(calendar_schedule(patients, data, entry, cuts))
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

calendar_schedule <- function(patients, data, name, cuts) {
  if (attr(patients$outcome, "type") != "right") {
    abort_cumau("The outcome must be {.code Surv(time, status)}, timed from entry.")
  }
  check_column_name(name, "entry")
  entry <- as_calendar(get_column(data, name, "data"), name)
  cuts <- check_cuts(as_calendar(cuts, "cuts"), entry, name)
  check_patient_rows(!is.finite(entry), patients, name, "is missing or infinite")
  check_patient_rows(
    entry > cuts[[length(cuts)]],
    patients,
    name,
    "is after the last of the cuts",
    i = "No analysis saw these patients. Remove them, or add a later cut."
  )
  entry <- entry[patients$rows]
  time <- patients$outcome[, "time"]
  status <- patients$outcome[, "status"]
  origin <- as.double(entry) - first_day(patients, data, entry, name, time)
  cuts <- as.double(cuts)
  # A cut is often the very time of an event, which rounding must not put after it.
  slack <- 8 * .Machine$double.eps * max(abs(cuts), abs(origin))
  list(
    looks = length(cuts),
    first_look = findInterval(as.double(entry), cuts, left.open = TRUE) + 1L,
    outcome_at = function(look, rows) {
      follow_up <- cuts[[look]] - origin[rows]
      is_over <- time[rows] <= follow_up + slack
      survival::Surv(replace(follow_up, is_over, time[rows][is_over]), status[rows] * is_over)
    }
  )
}

# Numbers, or dates. Text is read only as year-month-day, which cannot be mistaken.
as_calendar <- function(x, name) {
  if (inherits(x, "Date")) {
    return(x)
  }
  x <- plain_values(x)
  if (is_numeric_or_na(x)) {
    return(as.double(x))
  }
  text <- if (is_text(x)) as.character(as_categories(x, name))
  dates <- as.Date(as.character(text), "%Y-%m-%d")
  is_unread <- !is.na(text) & (is.na(dates) | !grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2}$", text))
  if (is.null(text) || any(is_unread)) {
    abort_cumau(
      "{.field {name}} must hold numbers or dates, not
       {describe(if (is.null(text)) x else text[is_unread])}.",
      i = if (any(is_unread)) "See row {describe(which(is_unread))}.",
      i = "Convert dates with {.fn as.Date}, giving their {.arg format} or time zone."
    )
  }
  dates
}

check_cuts <- function(cuts, entry, name) {
  kind <- function(x) if (inherits(x, "Date")) "dates" else "numbers"
  if (kind(cuts) != kind(entry)) {
    abort_cumau(
      "Column {.field {name}} holds {kind(entry)}, but {.arg cuts} holds {kind(cuts)}.",
      i = "Give both as dates, or both as numbers in the outcome's units."
    )
  }
  if (length(cuts) == 0L || !all(is.finite(cuts)) || is.unsorted(cuts, strictly = TRUE)) {
    abort_argument("cuts", "finite and increasing", if (is.object(cuts)) format(cuts) else cuts)
  }
  cuts
}

# The time on the day of entry. ADaM usually counts that day as 1, which its end date `ADT` shows.
first_day <- function(patients, data, entry, name, time) {
  end <- if (inherits(entry, "Date") && !is.na(find_column(data, "ADT", "data"))) {
    tryCatch(as_calendar(get_column(data, "ADT", "data"), "ADT"), cumau_error = function(e) NULL)
  }
  if (!inherits(end, "Date")) {
    return(0)
  }
  surplus <- unique(stats::na.omit(time - (as.double(end[patients$rows]) - as.double(entry))))
  if (length(surplus) > 1L || !all(surplus %in% 0:1)) {
    warn_cumau(
      "The times in {.field {patients$outcome_name}} are not the days from {.field {name}} to
       {.field ADT}.",
      i = "With dates as {.arg cuts}, times must be in days since {.arg entry}."
    )
  }
  as.double(identical(surplus, 1))
}
