# What the dates on which follow-up ended show about an outcome's times.

# The unit's `length`, the time on the `first_day`, the `source`, and the days `elapsed` from entry:
# by the dates wherever they bear the time out. `NULL` if no column of dates explains the times.
read_end_dates <- function(patients, data, entry, time, is_event) {
  read <- function(name) {
    column <- optional_column(patients, data, name)
    ends <- read_calendar(column %||% NA)
    if (any(ends$is_unread) || !all(is.na(ends$days))) {
      elapsed <- days_from_entry(ends, entry)
      c(ends, list(source = name, reading = explain_times(time, is_event, elapsed)))
    }
  }
  columns <- Filter(Negate(is.null), lapply(c("ADT", "ADTM"), read))
  found <- Find(function(ends) !is.null(ends$reading), columns)
  for (ends in if (is.null(found)) columns else list(found)) {
    warn_about_ends(ends, entry, patients)
  }
  if (is.null(found)) {
    # A date that the outcome is computed from need not be every patient's last.
    is_date <- vapply(patients$columns, inherits, NA, c("Date", "POSIXt"))
    own <- lapply(intersect(all.vars(patients$outcome_expression), names(which(is_date))), read)
    found <- Find(function(ends) !is.null(ends$reading) && !any(ends$reading$differs), own)
  }
  if (!is.null(found)) c(found$reading, found["source"])
}

# Where one side holds numbers, they count from the origin that puts the ends soonest after entry.
days_from_entry <- function(ends, entry) {
  in_seconds <- function(x) !x$is_dated && isTRUE(stats::median(x$days, na.rm = TRUE) > 1e8)
  # SAS counts its date-times in seconds.
  days <- if (in_seconds(ends) && !in_seconds(entry)) ends$days %/% 86400 else ends$days
  # Excel's fractions are the time of day.
  days <- if (entry$is_dated && !ends$is_dated) floor(days) else days
  elapsed <- replace(days, is.infinite(days), NA) - entry$days
  shifts <- day_origins * (entry$is_dated - ends$is_dated)
  typical <- stats::median(elapsed, na.rm = TRUE) + shifts
  elapsed + shifts[order(typical < 0, abs(typical))][[1L]]
}

# The unit and first day that turn most events' days from entry into their times, if any does.
explain_times <- function(time, is_event, elapsed) {
  is_known <- !is.na(elapsed)
  rows <- which(is_known & (is_event | !any(is_known & is_event)))
  if (length(rows) == 0L) {
    return(NULL)
  }
  rows <- rows[unique(round(seq(1, length(rows), length.out = 1000L)))]
  step <- rounding_step(time)
  compare <- function(length, first_day, rows) {
    excess <- time[rows] * length - first_day - elapsed[rows]
    doubt <- days_of_doubt(time[rows], length, step)
    # Any time at all, taken as seconds, would agree with an end on the day of entry.
    is_telling <- abs(excess) < 1e-6 | doubt < elapsed[rows]
    list(excess = excess, agrees = abs(excess) < doubt, is_telling = is_telling)
  }
  readings <- expand.grid(first_day = c(0, 1), length = c(unname(unit_lengths), unusual_lengths))
  tried <- Map(compare, readings$length, readings$first_day, list(rows))
  share <- vapply(tried, function(one) mean(one$agrees & one$is_telling), 0)
  distance <- vapply(tried, function(one) stats::median(abs(one$excess)), 0)
  best <- order(-share, readings$length %in% unusual_lengths, distance)[[1L]]
  if (share[[best]] <= 0.5) {
    return(NULL)
  }
  reading <- as.list(readings[best, ])
  all_rows <- compare(reading$length, reading$first_day, TRUE)
  by_time <- time * reading$length - reading$first_day
  is_cut_short <- !is_event & all_rows$excess < 0
  c(
    reading[c("length", "first_day")],
    list(
      elapsed = ifelse(all_rows$agrees %in% TRUE, elapsed, by_time),
      differs = is_known & !all_rows$agrees & !is_cut_short
    )
  )
}

# How far a time may be from its dates. One in a longer unit may be rounded to a `step`, or count
# 30.4 days to a month. Any other is exact, unless it counts the time of day.
days_of_doubt <- function(time, length, step) {
  if (length > 1) {
    (step + 0.002 * time) * length + 1e-6
  } else if (length == 1 && step == 1) {
    1e-6
  } else {
    1
  }
}

warn_about_ends <- function(ends, entry, patients) {
  unread <- which(ends$is_unread)
  if (length(unread) > 0L) {
    warn_cumau(
      "{.field {ends$source}} has no whole date in {length(unread)} row{?s} of {.arg data}:
       {describe(unique(ends$text(unread)))}.",
      i = "There it cannot confirm the unit of time, nor whether entry is day 0 or day 1."
    )
  }
  reading <- ends$reading
  mismatch <- "The times in {.field {patients$outcome_name}} are not the days from
    {.field {entry$name}} to {.field {ends$source}}"
  differing <- patients$rows[reading$differs]
  if (is.null(reading) && !all(is.na(ends$days))) {
    warn_cumau(
      paste0(mismatch, ", in any unit."),
      i = "Each look is cut by the times, which must run from {.arg entry}.",
      i = if (ends$is_dated && !entry$is_dated) {
        "To have them checked against the dates, give {.arg entry} and {.arg cuts} as dates."
      }
    )
  } else if (length(differing) > 0L) {
    warn_cumau(
      paste(mismatch, "in {length(differing)} row{?s} of {.arg data}: {describe(differing)}."),
      i = "Those patients are cut by their times, taken to be in {format_unit(reading$length)}."
    )
  } else if (isTRUE(reading$length %in% unusual_lengths)) {
    warn_cumau(paste0(mismatch, ", but those days divided by {reading$length}."))
  }
}
