# The one parser of dates.

date_orders <- c(dmy = "day first", mdy = "month first", ymd = "year first")

# Days since 1970, or `NA`. Without an `order`, only forms that cannot be mistaken are read: those
# with a year of four digits that comes first, or beside the month's name. A time of day, with its
# zone, leaves the date as it is written.
parse_dates <- function(text, order = NULL) {
  clock <- paste0(
    "(?:(?<=[0-9])t[0-9]{1,2}(?::?[0-9]{2}){0,2}|(?:t|[ :,]+)[0-9]{1,2}(?::[0-9]{2}){1,2}",
    "|(?<=[a-z][0-9]{4}|[a-z][- ][0-9]{4}|[-/][0-9]{2}[-/][0-9]{2})",
    "[ :][0-9]{1,2}(?:[0-9]{2}){0,2})"
  )
  time <- paste0(clock, "(?:[.,][0-9]+)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$")
  days <- sub(time, "", name_key(text), perl = TRUE)
  map_distinct(days, function(days) date_of_parts(date_parts(days), order))
}

# A matrix with the three parts of each date, as they stand.
date_parts <- function(text) {
  text <- sub("^((19|20)[0-9]{2})([0-9]{2})([0-9]{2})$", "\\1-\\3-\\4", text)
  text <- sub("(?<=[0-9])(st|nd|rd|th)\\b", "", text, perl = TRUE)
  text <- trimws(gsub("[-/., ]+", " ", gsub("([^-/., 0-9]+)", " \\1 ", text, perl = TRUE)))
  parts <- strsplit(text, " ", fixed = TRUE)
  parts[lengths(parts) != 3L] <- list(character(3L))
  matrix(as.character(unlist(parts)), ncol = 3L, byrow = TRUE)
}

date_of_parts <- function(parts, order) {
  named <- array(month_number(parts), dim(parts))
  is_named <- !is.na(named)
  orders <- rep(order %||% NA_character_, nrow(parts))
  orders[is_named[, 2L]] <- "dmy"
  orders[is_named[, 1L]] <- "mdy"
  orders[grepl("^[0-9]{4}$", parts[, 1L])] <- "ymd"
  position <- function(letter) cbind(seq_along(orders), regexpr(letter, orders, fixed = TRUE))
  month <- ifelse(is_named[position("m")], named[position("m")], parts[position("m")])
  iso <- paste(parts[position("y")], month, parts[position("d")], sep = "-")[seq_along(orders)]
  year <- if (is.null(order)) "[0-9]{4}" else "([0-9]{2}){1,2}"
  iso[!grepl(paste0("^", year, "-[0-9]{1,2}-[0-9]{1,2}$"), iso)] <- NA
  is_short <- grepl("^[0-9]{2}-", iso)
  as.double(replace(as.Date(iso, "%Y-%m-%d"), is_short, as.Date(iso[is_short], "%y-%m-%d")))
}

# strptime() would expect the months in the session's language.
month_number <- function(words) {
  c(1:12, 1:12, 9L)[match(words, name_key(c(month.abb, month.name, "Sept")))]
}

format_date <- function(date) {
  day <- as.POSIXlt(date)
  paste(day$mday, month.name[day$mon + 1L], day$year + 1900L)
}

# A spreadsheet that expects months first converts 03/04/2021 wrongly, and leaves 25/04/2021 as it
# is.
is_half_converted <- function(text) {
  converted <- grep("^[0-9]{4}-[0-9]{2}-[0-9]{2}", text, value = TRUE)
  length(converted) > 0L &&
    any(grepl("^[0-9]{1,2}[-/.][0-9]{1,2}[-/.]", text)) &&
    all(substr(converted, 9L, 10L) <= "12")
}

# Applies a slow function once to each distinct value.
map_distinct <- function(text, f) {
  values <- unique(text)
  f(values)[match(text, values)]
}
