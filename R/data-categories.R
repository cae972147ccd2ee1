# Columns as categories, whatever their spelling, coding or labels.

# A factor of the values in use. Spellings of one name are merged under the commonest, blanks
# are missing, and neither the levels nor their order depend on the order of the rows.
as_categories <- function(column, name) {
  labels <- value_labels(column)
  column <- plain_values(column)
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

# The position among `levels(categories)` of a value that the user names, or `NA`. A labelled column
# answers to its codes as well as its labels.
match_category <- function(value, categories, column, arg) {
  if (!is.atomic(value) || length(value) != 1L) {
    return(NA_integer_)
  }
  positions <- seq_len(nlevels(categories))
  keys <- c(name_key(levels(categories)), category_codes(categories, column))
  c(positions, positions)[match(text_key(as.character(plain_values(value)), arg), keys)]
}

category_codes <- function(categories, column) {
  if (is_text(column) && !is_labelled(column)) {
    return(name_key(levels(categories)))
  }
  first_rows <- match(seq_len(nlevels(categories)), as.integer(categories))
  name_key(as.character(plain_values(column)[first_rows]))
}

text_key <- function(text, name) {
  name_key(check_encoding(text, name))
}

# For columns that are only consulted, where a stray byte must not stop the analysis.
escape_invalid <- function(text) {
  is_invalid <- !validEnc(text)
  replace(text, is_invalid, iconv(text[is_invalid], "UTF-8", "UTF-8", sub = "byte"))
}

values_in_use <- function(column) {
  values <- sort(unique(plain_values(column)), method = "radix")
  if (is.object(values)) as.character(values) else values
}
