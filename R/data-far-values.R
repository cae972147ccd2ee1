# Values so far from all others that they are likelier codes for a missing value than measurements.

# As -99, 999, 888, -9 and 9998 are.
is_usual_code <- function(x) {
  grepl("^-?(9+|9+[78]|88+|77+|99+[.]9+)$", sprintf("%.15g", x))
}

# A long tail has wide gaps too, but no value in it comes again. So a gap counts, in multiples of
# the range of all other values, only before a repeated value or a usual code.
gap_needed <- function(values, counts, only_codes) {
  is_code <- is_usual_code(values) & abs(values) > 9
  # Scores such as days alive and at home give 0 or -1 for a death.
  is_repeated <- counts > 1L & !values %in% -1:0 & (!only_codes | is_usual_code(values))
  ifelse(is_code & is_repeated, 1, ifelse(is_repeated, 3, ifelse(is_code, 4, Inf)))
}

# Up to three `values` at each end, their `counts`, and the `range` of the others; or `NULL`.
far_values <- function(x, only_codes = FALSE) {
  ends <- c(min(x), max(x))
  has_lone_ends <- sum(x == ends[[1L]]) + sum(x == ends[[2L]]) == 2L
  if (length(x) < 20L || (has_lone_ends && !any(is_usual_code(ends)))) {
    return(NULL)
  }
  values <- sort(unique(x))
  outer <- unique(c(utils::head(seq_along(values), 3L), utils::tail(seq_along(values), 3L)))
  counts <- integer(length(values))
  counts[outer] <- tabulate(match(x, values[outer]), length(outer))
  try_ends <- function(low, high) set_apart(values, counts, low, high, length(x) / 3, only_codes)
  Find(length, Map(try_ends, rep(3:0, each = 4L), rep(3:0, 4L)))
}

# The `low` least and `high` greatest of the `values`, if they are far, and not over `most` rows.
set_apart <- function(values, counts, low, high, most, only_codes) {
  last <- length(values)
  far <- c(seq_len(low), last + 1L - seq_len(high))
  if (length(far) == 0L || last - length(far) < 2L || sum(counts[far]) > most) {
    return(NULL)
  }
  range <- values[c(low + 1L, last - high)]
  gaps <- pmax(range[[1L]] - values[far], values[far] - range[[2L]]) / diff(range)
  # So few values, as of a rare count, show little of the spread.
  is_too_coarse <- last - length(far) < 5L && !all(is_usual_code(values[far]))
  if (!is_too_coarse && all(gaps > gap_needed(values[far], counts[far], only_codes))) {
    list(values = values[far], counts = counts[far], range = range)
  }
}

warn_far_values <- function(value, name) {
  # Many patients' follow-up may end on one late day.
  is_time <- inherits(value, "Surv")
  numbers <- if (is_time) unclass(value)[, ncol(value) - 1L] else value
  far <- if (is.numeric(numbers) && is.null(dim(numbers))) far_values(numbers, is_time)
  if (!is.null(far)) {
    warn_doubt(
      "{.field {name}} is {format_constant(far$values)} in {sum(far$counts)} row{?s}, and otherwise
       from {signif(far$range[[1L]], 4L)} to {signif(far$range[[2L]], 4L)}.",
      i = "A code for a missing value would be analysed as a number. Name any such code as
           {.arg missing} when the file is read."
    )
  }
}

# Such as 1 January 1900, which is day 1 or so in a spreadsheet, or a date of birth.
warn_early_dates <- function(entry, rows) {
  middle <- stats::median(entry$days)
  if (!entry$is_dated && !are_day_numbers(floor(middle))) {
    return()
  }
  days <- sort(unique(entry$days[entry$days <= middle]))
  gap <- max(0L, which(diff(days) > 15 * 365))
  if (gap > 0L) {
    tell_of_early(entry, days[gap + 0:1], rows[entry$days <= days[[gap]]])
  }
}

# `days` are those on either side of the gap.
tell_of_early <- function(entry, days, rows) {
  warn_doubt(
    "{.field {entry$name}} is {format_days(days[[1L]], entry$is_dated)} or earlier in
     {length(rows)} row{?s}, and otherwise starts {round(diff(days) / 365.25)} years later.",
    i = "Such a date often stands for one that is not known. See row {describe(rows)}."
  )
}
