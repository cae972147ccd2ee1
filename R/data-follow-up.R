# Where on the calendar each patient's follow-up ends. The unit of time and the count of the first
# day come from evidence; without any, the user is told where that matters.

# The calendar time `elapsed` from each patient's `entry` to the end, and what was `assumed`.
read_follow_up <- function(patients, data, entry, cuts, unit) {
  times <- list(
    values = patients$outcome[, "time"],
    is_event = patients$outcome[, "status"] == 1,
    name = patients$outcome_name
  )
  given <- given_unit(unit, entry$is_dated)
  ends <- read_end_dates(patients, data, entry, times$values, times$is_event)
  counts_days <- entry$is_dated || are_day_numbers(entry$days)
  labels <- if (counts_days) labelled_units(patients, data, times$values, times$is_event)
  found <- agreed_unit(c(list(ends), labels, list(given)), times$name)
  follow_up <- if (!is.null(ends)) {
    ends
  } else if (counts_days) {
    follow_up_by_times(times, found, entry, cuts, is_analysis_value(patients, data))
  } else {
    list(elapsed = times$values, length = 1, first_day = 0)
  }
  if (is.null(ends)) {
    # Times that were converted often keep their label of days.
    is_settled <- !is.null(given) ||
      (!is.null(found) && (found$length != 1 || are_whole(times$values)))
    warn_implausible_follow_up(follow_up, times, entry, cuts, is_settled)
  }
  list(elapsed = follow_up$elapsed, assumed = time_assumptions(follow_up, counts_days))
}

# The follow-up of patients whose `entry` is in days, when no dates show where it ended.
follow_up_by_times <- function(times, found, entry, cuts, is_adam) {
  length <- found$length %||% 1
  if (!is_same_unit(length, 1)) {
    check_conversion(times, found, entry, cuts)
  }
  length <- exact_length(times$values, length)
  days <- times$values * length
  # Whole days that were made into months, and perhaps rounded, become whole days again.
  is_whole <- are_whole(days, if (length > 1) 0.2 else 1e-6)
  days <- if (is_whole) round(days) else days
  shown_day <- if (min(days) == 0) 0 else first_day_by_last_cut(days, times$is_event, entry, cuts)
  event_days <- (entry$days + days)[times$is_event]
  if (length > 1 && !is_whole) {
    warn_rounding_matters(event_days, rounding_step(times$values) * length, cuts, times$name)
  } else if (is.null(shown_day)) {
    warn_first_day_matters(event_days, cuts, is_adam)
  }
  list(elapsed = days - (shown_day %||% 0), length = length, first_day = shown_day %||% 0)
}

check_conversion <- function(times, found, entry, cuts) {
  # Nothing but their size says that numbers count days, which is too little to convert by.
  if (!entry$is_dated) {
    abort_cumau(
      "The times in {.field {times$name}} are in {format_unit(found$length)} by {found$source}, but
       {.field {entry$name}} seems to count days.",
      i = "Give {.arg entry} and {.arg cuts} as dates.",
      i = day_number_advice
    )
  }
  if (!is.null(first_day_by_last_cut(times$values, times$is_event, entry, cuts))) {
    agreed_unit(list(found, list(length = 1, source = "the censoring at the last cut")), times$name)
  }
}

# Those still followed at the last cut are censored on its day, which shows how days are counted.
first_day_by_last_cut <- function(days, is_event, entry, cuts) {
  beyond <- entry$days + days - cuts[[length(cuts)]]
  furthest <- max(beyond)
  if (furthest %in% 0:1 && length(unique(days[!is_event & beyond == furthest])) > 1L) furthest
}

is_analysis_value <- function(patients, data) {
  values <- analysis_values(patients, data)
  time <- patients$outcome[, "time"]
  !is.null(values) && isTRUE(all.equal(values / max(values), time / max(time)))
}

time_assumptions <- function(follow_up, counts_days) {
  if (!counts_days && follow_up$length == 1 && follow_up$first_day == 0) {
    return("Times run from entry, in the unit of the cuts.")
  }
  c(
    paste0("Times are in ", format_unit(follow_up$length), "."),
    paste0("Entry is day ", follow_up$first_day, ".")
  )
}
