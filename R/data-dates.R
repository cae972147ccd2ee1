# Calendar times in the forms that files bring them.

# `days` since 1970 if the values are `is_dated`, and otherwise the numbers as they are. A value
# that is there but is no whole date `is_unread`, and shows in `text`.
read_calendar <- function(x, name) {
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
    x <- as_categories(x, name)
    parse_dates(levels(x))[as.integer(x)]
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

# Only forms that cannot be mistaken: the year first, or the month by its name as SAS writes it. A
# time of day, with its zone, leaves the date as it is written.
parse_dates <- function(text) {
  time <- "([T :][0-9]{1,2}(:?[0-9]{2}){0,2}([.,][0-9]+)? ?(Z|UTC|[-+][0-9]{2}(:?[0-9]{2})?)?)?$"
  year_first <- paste0("^([0-9]{4})[-/]([0-9]{1,2})[-/]([0-9]{1,2})", time)
  named_month <- paste0("^([0-9]{1,2})[- ]?([A-Z]{3})[- ]?([0-9]{4})", time)
  text <- toupper(text)
  iso <- rep(NA_character_, length(text))
  is_year_first <- grepl(year_first, text, perl = TRUE)
  iso[is_year_first] <- sub(year_first, "\\1-\\2-\\3", text[is_year_first], perl = TRUE)
  is_named <- grepl(named_month, text, perl = TRUE)
  part <- function(group) sub(named_month, group, text[is_named], perl = TRUE)
  # strptime() would expect the months in the session's language.
  iso[is_named] <- paste(part("\\3"), match(part("\\2"), toupper(month.abb)), part("\\1"), sep = "-")
  map_distinct(iso, function(iso) as.double(as.Date(iso, "%Y-%m-%d")))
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

# Day 0 of R, SAS and Excel, in days since 1970.
day_origins <- c(0, -3653, -25569)

# Whole numbers of the size that recent dates have, counted from any of those origins.
are_day_numbers <- function(x) {
  min(x) > 5000 && max(x) < 60000 && are_whole(x)
}

are_whole <- function(x, tolerance = 1e-6) {
  all(abs(x - round(x)) <= tolerance)
}
