# Where on the calendar each patient's follow-up ends. The unit of time and the count of the first
# day come from evidence; without any, the user is told what was assumed.

# The calendar time `elapsed` from each patient's `entry` to the end, and what was `assumed`.
read_follow_up <- function(patients, data, entry, cuts, unit) {
  time <- patients$outcome[, "time"]
  is_event <- patients$outcome[, "status"] == 1
  given <- given_unit(unit, entry$is_dated)
  ends <- read_end_dates(patients, data, entry, time, is_event)
  counts_days <- entry$is_dated || are_day_numbers(entry$days)
  labels <- if (counts_days) labelled_units(patients, data, time, is_event)
  found <- agreed_unit(c(list(ends), labels, list(given)), patients$outcome_name)
  if (is.null(ends) && !entry$is_dated) {
    check_label_on_numbers(found, entry, patients)
  }
  length <- found$length %||% 1
  days <- in_days(time, length)
  shown_day <- ends$first_day %||%
    if (counts_days) first_day_without_ends(days, is_event, entry, cuts)
  first_day <- shown_day %||% 0
  elapsed <- days - first_day
  if (is.null(ends)) {
    warn_implausible_follow_up(elapsed, is_event, entry, cuts, found, patients$outcome_name)
  }
  if (counts_days && is.null(shown_day)) {
    warn_first_day_matters(patients, data, (entry$days + days - 1) %in% cuts & is_event)
  }
  is_borne_out <- !is.na(ends$elapsed)
  elapsed[is_borne_out] <- ends$elapsed[is_borne_out]
  list(elapsed = elapsed, assumed = time_assumptions(length, first_day, counts_days))
}

# Nothing but their size says that the numbers count days, which is too little to convert by.
check_label_on_numbers <- function(found, entry, patients) {
  if (!is.null(found) && !is_same_unit(found$length, 1)) {
    abort_cumau(
      "The times in {.field {patients$outcome_name}} are in {format_unit(found$length)} by
       {found$source}, but {.field {entry$name}} seems to count days.",
      i = "Give {.arg entry} and {.arg cuts} as dates.",
      i = day_number_advice
    )
  }
}

# Whole days that were made into months, and perhaps rounded, become whole days again.
in_days <- function(time, length) {
  days <- time * length
  if (are_whole(days, if (length > 1) 0.2 else 1e-6)) round(days) else days
}

# Those still followed at the last cut are censored on its day, which shows how days are counted. So
# does a time of 0. `NULL` if there is neither.
first_day_without_ends <- function(days, is_event, entry, cuts) {
  beyond <- entry$days + days - cuts[[length(cuts)]]
  furthest <- max(beyond)
  if (min(days) == 0) {
    0
  } else if (furthest %in% 0:1 && length(unique(days[!is_event & beyond == furthest])) > 1L) {
    furthest
  }
}

# ADaM mostly counts entry as day 1, so there day 0 is no safe assumption.
warn_first_day_matters <- function(patients, data, is_in_doubt) {
  values <- if (any(is_in_doubt)) analysis_values(patients, data)
  time <- patients$outcome[, "time"]
  if (!is.null(values) && isTRUE(all.equal(values / max(values), time / max(time)))) {
    warn_cumau(
      "Nothing shows whether {.field AVAL} counts the day of entry as day 0 or day 1. It is taken
       as day 0, which puts {sum(is_in_doubt)} event{?s} on the day after a cut.",
      i = "Keep the end date {.field ADT} in {.arg data}, which settles it."
    )
  }
}

# Follow-up may well be brief in a unit that was `found`, but it cannot far outlast the trial.
warn_implausible_follow_up <- function(elapsed, is_event, entry, cuts, found, outcome_name) {
  span <- cuts[[length(cuts)]] - min(entry$days)
  is_long <- isTRUE(stats::median(elapsed[!is_event]) > 10 * span)
  if (is_long || (is.null(found) && is_too_short(elapsed, is_event, entry$days, cuts))) {
    warn_cumau(
      "Follow-up is implausibly {if (is_long) 'long' else 'short'} for the cuts: by
       {.field {outcome_name}} it reaches {format_statistic(max(elapsed))}, in a trial of
       {format_statistic(span)}{if (entry$is_dated) ' days' else ''}.",
      i = if (entry$is_dated) {
        "The times were taken to be in {format_unit(found$length %||% 1)}. Check that, and give
         their {.arg unit}."
      } else {
        "The times were taken to be in the unit of {.arg entry} and {.arg cuts}. If they are not,
         give those as dates, and the times' {.arg unit}."
      }
    )
  }
}

is_too_short <- function(elapsed, is_event, entry, cuts) {
  last_cut <- cuts[[length(cuts)]]
  # A last cut far in the future may only stand for all the data.
  expected <- min((last_cut - min(entry)) / 5, max(cuts[[1L]], entry) - min(entry))
  if (max(elapsed) >= expected) {
    return(FALSE)
  }
  # Follow-up is brief by design, as for death by day 28, if the times are whole days or end at a
  # fixed one, and even as weeks would run well past the last cut.
  has_fixed_end <- isTRUE(mean(elapsed[!is_event] == max(elapsed)) > 0.5)
  !(has_fixed_end || are_whole(elapsed)) || max(entry + 7 * elapsed) <= last_cut + 14
}

time_assumptions <- function(length, first_day, counts_days) {
  if (!counts_days && length == 1 && first_day == 0) {
    return("Times run from entry, in the unit of the cuts.")
  }
  c(paste0("Times are in ", format_unit(length), "."), paste0("Entry is day ", first_day, "."))
}
