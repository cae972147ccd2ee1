# Numbers as people type them. Each reader names the input in its error.

typed_lines <- function(text) {
  lines <- tidy_text(strsplit(text, "[\r\n]+")[[1L]])
  lines[nzchar(lines)]
}

is_unfilled <- function(text) {
  length(typed_lines(text)) == 0L
}

# In a list, a comma separates only before a space, and is decimal only where semicolons, tabs or
# lines separate: 0,1 could be either.
typed_items <- function(text, field, is_one = FALSE) {
  text <- gsub(" +%", "%", paste(typed_lines(text), collapse = "\n"))
  items <- strsplit(text, ",?[;[:space:]]+|,$")[[1L]]
  with_comma <- grep(",", items, fixed = TRUE, value = TRUE)
  is_decimal <- grepl("^[^,.]*,[^,.]*$", with_comma) & (is_one || grepl("[;\t\n]", text))
  is_clear <- is_decimal & !grepl("^[^0-9]?[1-9][0-9]{0,2},[0-9]{3}$", with_comma)
  if (!all(is_clear)) {
    abort_field(
      field,
      "The comma in {describe(with_comma[!is_clear][[1L]])} could mean several things.",
      i = "Write decimals with a point and thousands without a mark, and put a space after a comma
           that separates numbers."
    )
  }
  chartr(",", ".", items[nzchar(items)])
}

# Decimals, percentages and fractions. `none` is the number for which that word stands.
typed_numbers <- function(text, field, none = NULL, is_one = FALSE) {
  items <- typed_items(text, field, is_one)
  if (length(items) == 0L) {
    need_answer(field, "Enter {if (is_one) 'a number' else 'a value'} here.")
  }
  is_percent <- endsWith(items, "%")
  numbers <- parse_numbers(sub("%$", "e-2", items))
  is_fraction <- grepl("/", items, fixed = TRUE) & !is_percent
  fractions <- items[is_fraction]
  numbers[is_fraction] <- parse_numbers(sub("/.*", "", fractions)) /
    parse_numbers(sub("^[^/]*/", "", fractions))
  is_none <- !is.null(none) & tolower(items) %in% c("none", "inf", "-inf")
  is_valid <- is.finite(numbers) | is_none
  if (!all(is_valid)) {
    abort_field(field, "{describe(shorten(items[!is_valid][[1L]], 40L))} is not a number.")
  }
  if (is_one && length(items) > 1L) {
    abort_field(field, "Enter one number here, not {length(items)}.")
  }
  replace(numbers, is_none, none %||% NA)
}

typed_number <- function(text, field) {
  typed_numbers(text, field, is_one = TRUE)
}

# A count may have its thousands marked, as it has no decimals.
typed_count <- function(text, field, least, most) {
  count <- typed_number(gsub("(?<=[0-9])[, ](?=[0-9]{3}\\b)", "", text, perl = TRUE), field)
  if (count != round(count) || count < least || count > most) {
    abort_field(
      field,
      "Enter a whole number from {format_count(least)} to {format_count(most)}, not
       {format_count(count)}."
    )
  }
  count
}

typed_shares <- function(text, field, is_one = FALSE) {
  shares <- typed_numbers(text, field, is_one = is_one)
  outside <- shares[shares <= 0 | shares >= 1]
  if (length(outside) > 0L) {
    abort_field(
      field,
      "This must lie between 0 and 1, such as 0.3 or 30%, not {format_constant(outside[[1L]])}."
    )
  }
  shares
}

typed_dates <- function(items, field) {
  dates <- readings(items, parse_dates, names(date_orders))
  if (length(unique(dates)) != 1L || anyDuplicated(items) > 0L) {
    abort_field(
      field,
      "Write each date once, and so that it has one meaning, such as 2024-03-04 or 4 Mar 2024."
    )
  }
  .Date(dates[[1L]])
}

# Effects are typed as clinicians state them, and ratios analysed as their logarithms.
effect_call <- function(effects, endpoint, field) {
  if (endpoint == "risk_difference" && any(abs(effects) > 1)) {
    abort_field(
      field,
      "A risk difference cannot be beyond 1. For percentage points, write
       {format_constant(effects[abs(effects) > 1][[1L]])}%."
    )
  }
  if (!measures[[endpoint]]$is_ratio) {
    return(effects)
  }
  if (any(effects <= 0)) {
    abort_field(
      field,
      "A {measures[[endpoint]]$label} is above 0, and 1 means no effect. Enter the ratio itself,
       not {format_constant(min(effects))}."
    )
  }
  call("log", effects)
}

# The inverse of `typed_numbers()`.
as_typed <- function(numbers, separator = ", ") {
  text <- vapply(as.double(numbers), deparse_exactly, "")
  paste(replace(text, is.infinite(numbers), "none"), collapse = separator)
}
