# Which columns are numbers, dates or text. Where one could be read in two ways that differ, the
# table's other columns may show which, and otherwise the user is asked.

# The typed `columns`, and for each the number of its `missing` cells by how they were written.
type_columns <- function(columns, reading, separator = NULL) {
  codes <- codes_by_column(reading$missing, names(columns))
  found <- Map(column_readings, columns, names(columns), codes)
  of_kind <- function(kind) Filter(function(column) identical(column$kind, kind), found)
  ways <- list(
    number = choose_decimal_mark(of_kind("number"), reading, separator),
    date = choose_date_order(of_kind("date"), reading)
  )
  typed <- Map(typed_column, columns, found, codes, list(ways))
  list(columns = lapply(typed, `[[`, "values"), missing = lapply(typed, `[[`, "missing"))
}

# A column's `distinct` values, of which the `text` is not missing, its `kind`, and the `ways` to
# read that text.
column_readings <- function(column, name, codes) {
  if (!is.character(column)) {
    return(list(kind = "typed"))
  }
  distinct <- unique(column)
  is_missing <- if (codes$has_usual) is_missing_text(distinct) else !nzchar(distinct)
  is_missing <- is_missing | is_coded(distinct, codes$codes)
  text <- distinct[!is_missing]
  found <- list(name = name, distinct = distinct, is_missing = is_missing, text = text)
  numbers <- readings(text, parse_numbers, names(decimal_marks))
  # Leading zeros mark a code, and so do more digits than a number keeps.
  if (length(numbers) > 0L && !any(grepl("^(0[0-9]+|[1-9][0-9]{15,})$", text, perl = TRUE))) {
    return(c(found, list(kind = "number", ways = numbers)))
  }
  dates <- readings(text, parse_dates, names(date_orders))
  if (length(dates) > 0L && !is_half_converted(text)) {
    return(c(found, list(kind = "date", ways = lapply(dates, .Date))))
  }
  is_logical <- length(text) <= 2L && all(text %in% c("TRUE", "FALSE"))
  c(found, list(kind = "text", ways = list(if (is_logical) text == "TRUE" else text)))
}

is_ambiguous <- function(column) {
  length(column$ways) > 1L && length(unique(column$ways)) > 1L
}

# The first value that a column's ways read differently.
ambiguous_example <- function(column) {
  ways <- unique(column$ways)
  which.max(ways[[1L]] != ways[[2L]])
}

# A value such as 1,234 has decimals if the table's other columns use its mark so, and no other.
# So has 1.234 where commas separate the columns.
choose_decimal_mark <- function(columns, reading, separator) {
  shown <- unique(unlist(lapply(columns, function(x) if (length(x$ways) == 1L) names(x$ways))))
  shown <- shown %||% if (identical(separator, ",")) "."
  for (column in Filter(is_ambiguous, columns)) {
    example <- column$text[[ambiguous_example(column)]]
    if (!identical(shown, if (grepl(",", example, fixed = TRUE)) "," else ".")) {
      meanings <- sort(vapply(names(decimal_marks), parse_numbers, 0, text = example))
      question <- sprintf(
        "Is %s in column %s %s? The table does not show which.",
        describe(example),
        describe(column$name),
        paste(format_constant(meanings), collapse = " or ")
      )
      return(settle(reading, "decimal_mark", decimal_marks, question))
    }
  }
  reading$decimal_mark %||% shown[1L]
}

# The orders that every column of dates allows, if they leave no doubt.
choose_date_order <- function(columns, reading) {
  shared <- Reduce(intersect, lapply(columns, function(column) names(column$ways)))
  order <- reading$date_order %||% shared
  is_open <- function(column) length(unique(column$ways[names(column$ways) %in% order])) != 1L
  column <- Find(is_open, Filter(is_ambiguous, columns))
  if (!is.null(column) && is.null(reading$date_order)) {
    order <- ask_date_order(column, reading)
    column <- Find(is_open, Filter(is_ambiguous, columns))
  }
  if (!is.null(column)) {
    abort_cumau(
      "Column {describe(column$name)} cannot have its dates {date_orders[[order]]}, as
       {.arg date_order} says, and has {describe(column$text[[ambiguous_example(column)]])}, which
       could be several days.",
      i = "Write all the table's dates alike."
    )
  }
  order
}

ask_date_order <- function(column, reading) {
  ways <- column$ways[!duplicated(column$ways)]
  example <- ambiguous_example(column)
  meanings <- vapply(ways, function(dates) format_date(dates[[example]]), "")
  choices <- stats::setNames(paste0(meanings, " (", date_orders[names(ways)], ")"), names(ways))
  question <- cli::format_inline(
    "Which day is {describe(column$text[[example]])} in column {describe(column$name)}? ",
    "The table does not show."
  )
  settle(reading, "date_order", choices, question)
}

typed_column <- function(column, found, codes, ways) {
  if (found$kind == "typed") {
    is_missing <- is_coded(column, codes$codes)
    written <- as.character(column[is_missing])
    column[is_missing] <- NA
    return(list(values = with_compact_dates(column, codes), missing = c(table(written))))
  }
  read <- found$ways[[c(intersect(ways[[found$kind]], names(found$ways)), list(1L))[[1L]]]]
  is_missing <- found$is_missing
  if (!is.character(read) && !is.logical(read)) {
    is_code <- is_coded(read, codes$codes)
    is_missing[!is_missing] <- is_code
    read <- read[!is_code]
  }
  if (is.character(read) && !any(is_missing)) {
    return(list(values = column, missing = integer()))
  }
  index <- match(column, found$distinct)
  counts <- tabulate(index, length(is_missing))[is_missing]
  list(
    values = with_compact_dates(read, codes)[replace(cumsum(!is_missing), is_missing, NA)][index],
    missing = stats::setNames(counts, found$distinct[is_missing])
  )
}

# Numbers that all spell a day, as 20210413 does.
with_compact_dates <- function(x, codes) {
  if (!is.numeric(x) || !isTRUE(abs(min(x, Inf, na.rm = TRUE) - 20e6) < 1e6)) {
    return(x)
  }
  dates <- .Date(map_distinct(x, function(x) parse_dates(sprintf("%.15g", x))))
  if (any(is.na(dates) & !is.na(x))) x else replace(dates, is_coded(dates, codes$codes), NA)
}
