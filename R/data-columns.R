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
    found <- readable[which(name_key(names(data)[readable]) == name_key(name))]
  }
  if (length(found) > 1L) {
    abort_cumau("{.arg {arg}} has several columns named {.field {name}}. Keep only one.")
  }
  found[1L]
}

get_column <- function(data, name, arg) {
  position <- find_column(data, name, arg)
  if (is.na(position)) {
    abort_cumau(
      "{.arg {arg}} has no column {.field {name}}.",
      i = "Its columns are {describe(names(data))}.",
      i = if (length(data) == 1L) "If it came from a file, check the field separator."
    )
  }
  column <- data[[position]]
  if (!is.atomic(column)) {
    abort_cumau("Column {.field {name}} must hold one value a row, not {describe(column)}.")
  }
  column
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
  is_blank <- function(column) {
    if (!is.atomic(column) || !is.null(dim(column))) {
      return(TRUE)
    }
    values <- column[rows]
    is.na(values) | (is_text(values) & grepl("^\\s*$", values, useBytes = TRUE))
  }
  Reduce(`&`, lapply(data, is_blank))
}

is_text <- function(column) {
  is.character(column) || is.factor(column)
}

is_labelled <- function(column) {
  inherits(column, c("haven_labelled", "labelled")) && !is.factor(column)
}

# A labelled column's codes, with those declared missing as `NA`.
without_labels <- function(column) {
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

as_numbers <- function(column, name) {
  column <- without_labels(column)
  if (is_text(column) && !all(is.na(as_categories(column, name)))) {
    abort_text_column(column, name)
  }
  if (!is_text(column) && !is_numeric_or_na(column)) {
    abort_cumau("Column {.field {name}} must be numeric, not {describe(column)}.")
  }
  if (is_text(column)) rep(NA_real_, length(column)) else as.double(column)
}

abort_text_column <- function(column, name, ...) {
  values <- levels(as_categories(column, name))
  culprits <- values[is.na(suppressWarnings(as.double(values)))]
  if (length(culprits) > 0L) {
    values <- culprits
  }
  abort_cumau(
    "Column {.field {name}} holds text where numbers are needed: {describe(values)}.",
    i = "Convert it to numbers. For a decimal comma, read the file with {.code dec = \",\"}; for
         a code that means missing, with {.arg na.strings}.",
    ...
  )
}

# A factor of the values in use. Spellings of one name are merged under the commonest, blanks
# are missing, and neither the levels nor their order depend on the order of the rows.
as_categories <- function(column, name) {
  labels <- value_labels(column)
  column <- without_labels(column)
  if (is.factor(column)) {
    values <- levels(column)
    index <- as.integer(column)
  } else {
    values <- unique(column)
    values <- values[order(
      if (is.character(values)) text_key(values, name) else values,
      method = "radix"
    )]
    index <- match(column, values)
  }
  text <- if (is.numeric(values)) sprintf("%.15g", values) else as.character(values)
  labelled <- match(values, labels)
  text[!is.na(labelled)] <- names(labels)[labelled[!is.na(labelled)]]
  counts <- tabulate(index, length(values))
  keys <- text_key(text, name)
  keys[is.na(values) | !nzchar(keys) | counts == 0L] <- NA
  text <- trim_text(text)
  kept <- unique(keys[!is.na(keys)])
  by_use <- order(-counts, text, method = "radix")
  structure(
    match(keys, kept)[index],
    levels = text[by_use][match(kept, keys[by_use])],
    class = c(if (is.ordered(column)) "ordered", "factor")
  )
}

text_key <- function(text, name) {
  name_key(check_encoding(text, name))
}
