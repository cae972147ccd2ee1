# Columns of data frames as people bring them: from read.csv(), readr, readxl or haven.

check_data_frame <- function(data, arg) {
  if (!is.data.frame(data)) {
    abort_argument(arg, "a data frame", data)
  }
}

# The position of a column, or `NA`. An exact name wins over one that differs in case or spaces.
find_column <- function(data, name, arg) {
  found <- which(names(data) == name)
  if (length(found) == 0L) {
    readable <- which(validEnc(names(data)))
    is_named <- function(spelling) name_key(spelling(names(data)[readable])) == name_key(name)
    # A formula holds a name as the locale spells it, which may be as <U+00B5>.
    found <- readable[which(is_named(identity) | is_named(enc2native))]
  }
  if (length(found) > 1L) {
    abort_cumau("{.arg {arg}} has several columns named {.field {name}}. Keep only one.")
  }
  found[1L]
}

has_column <- function(data, name, arg = "data") {
  !is.na(find_column(data, name, arg))
}

get_column <- function(data, name, arg) {
  position <- find_column(data, name, arg)
  if (is.na(position)) {
    abort_cumau(
      "{.arg {arg}} has no column {.field {name}}.",
      i = "Its columns are {describe(names(data))}.",
      i = separator_advice(data)
    )
  }
  column <- data[[position]]
  if (!is.atomic(column)) {
    abort_cumau("Column {.field {name}} must hold one value a row, not {describe(column)}.")
  }
  as_row_values(column)
}

# tapply() and table() make arrays of one dimension, which mean a plain vector.
as_row_values <- function(values) {
  if (length(dim(values)) == 1L) {
    dim(values) <- NULL
    oldClass(values) <- setdiff(oldClass(values), "table")
  }
  values
}

# The named columns of a small table, as factors and numbers, without its wholly empty rows.
read_columns <- function(data, arg, categories, numbers) {
  read <- function(name, convert) convert(get_column(data, name, arg), name)
  columns <- c(
    lapply(stats::setNames(nm = categories), read, as_categories),
    lapply(stats::setNames(nm = numbers), read, as_numbers)
  )
  is_kept <- !Reduce(`&`, lapply(columns, is.na))
  for (name in categories) {
    unnamed <- which(is_kept & is.na(columns[[name]]))
    if (length(unnamed) > 0L) {
      abort_cumau("Column {.field {name}} of {.arg {arg}} is empty in row {describe(unnamed)}.")
    }
  }
  lapply(columns, `[`, is_kept)
}

# Which of `rows` hold nothing at all, as spreadsheets leave them.
is_empty_row <- function(data, rows) {
  is_blank_in <- function(column) {
    if (is.atomic(column) && length(dim(column)) < 2L) is_blank(column[rows]) else TRUE
  }
  Reduce(`&`, lapply(data, is_blank_in))
}

is_blank <- function(values) {
  as.vector(is.na(values) | (is_text(values) & grepl("^\\s*$", values, useBytes = TRUE)))
}

is_text <- function(column) {
  is.character(column) || is.factor(column)
}

is_labelled <- function(column) {
  inherits(column, c("haven_labelled", "labelled")) && !is.factor(column)
}

# A column as base R can use it: a labelled one's codes, with those declared missing as `NA`, and
# 64-bit integers as numbers.
plain_values <- function(column) {
  if (inherits(column, "integer64")) {
    require_package("bit64", "for 64-bit integers")
    # Integers too long for a double are identifiers, which rounding would merge.
    is_exact <- all(abs(column) < 2^53, na.rm = TRUE)
    return(if (is_exact) as.double(column) else as.character(column))
  }
  if (!is_labelled(column)) {
    return(column)
  }
  codes <- as.vector(unclass(column))
  missing_range <- attr(column, "na_range") %||% c(NA, NA)
  in_range <- codes >= missing_range[[1L]] & codes <= missing_range[[2L]]
  replace(codes, which(codes %in% attr(column, "na_values") | in_range), NA)
}

value_labels <- function(column) {
  if (is_labelled(column)) attr(column, "labels", exact = TRUE)
}

# Without vctrs' class, labelled codes compute as plain ones do, and haven still reads the labels.
with_labels <- function(codes, labels) {
  if (is.null(labels)) codes else structure(codes, labels = labels, class = "haven_labelled")
}

take_rows <- function(column, rows) {
  if (is_labelled(column)) {
    return(with_labels(plain_values(column)[rows], value_labels(column)))
  }
  if (is.null(dim(column))) column[rows] else column[rows, , drop = FALSE]
}

as_numbers <- function(column, name) {
  column <- plain_values(column)
  if (is_text(column) && !all(is.na(as_categories(column, name)))) {
    abort_text_column(column, name)
  }
  if (!is_text(column) && !is_numeric_or_na(column)) {
    abort_cumau("Column {.field {name}} must be numeric, not {describe(column)}.")
  }
  if (is_text(column)) rep(NA_real_, length(column)) else as.double(column)
}
