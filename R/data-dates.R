# Calendar times in the forms that files bring them.

# `days` since 1970 if the values are `is_dated`, and otherwise the numbers as they are. A value
# that is there but is no whole date `is_unread`, and shows in `text`.
read_calendar <- function(x) {
  x <- plain_values(x)
  if (is_numeric_or_na(x)) {
    return(list(days = as.double(x), is_dated = FALSE, is_unread = logical(length(x))))
  }
  days <- if (inherits(x, "Date")) {
    as.double(x)
  } else if (inherits(x, "POSIXt")) {
    # as.Date() would give the day in Greenwich, which need not be the one that the value shows.
    as.double(as.Date(as.POSIXlt(x)))
  } else if (is_text(x)) {
    x <- trim_text(escape_invalid(as.character(x)))
    x[!nzchar(x)] <- NA
    map_distinct(x, parse_dates)
  } else {
    rep(NA_real_, length(x))
  }
  # A bare as.Date() takes the day of "31/01/2024" for the year.
  is_too_early <- is.finite(days) & days < as.double(as.Date("1000-01-01"))
  list(
    days = replace(days, is_too_early, NA),
    is_dated = TRUE,
    is_unread = !is.na(x) & (is.na(days) | is_too_early),
    is_too_early = is_too_early,
    text = function(rows) as.character(x[rows])
  )
}

# Refuses what could not be read in `rows`.
check_calendar <- function(calendar, name, rows = seq_along(calendar$days)) {
  unread <- rows[calendar$is_unread[rows]]
  if (length(unread) > 0L) {
    abort_cumau(
      "{.field {name}} must hold numbers or whole dates, not {describe(calendar$text(unread))}.",
      i = "See row {describe(unread)}.",
      i = if (any(calendar$is_too_early[unread])) {
        "Such years come from text with the day first, or with a year of two digits."
      },
      i = "Convert dates with {.fn as.Date}, giving their {.arg format}."
    )
  }
  calendar
}

format_days <- function(days, is_dated) {
  if (is_dated) format_date(.Date(days)) else format_constant(days)
}

# Day 0 of R, SAS and Excel, in days since 1970.
day_origins <- c(0, -3653, -25569)

# Whole numbers of the size that recent dates have, counted from any of those origins.
are_day_numbers <- function(x) {
  min(x) > 5000 && max(x) < 60000 && are_whole(x)
}

are_whole <- function(x, tolerance = 1e-6) {
  all(abs(x - round(x)) <= tolerance)
}
