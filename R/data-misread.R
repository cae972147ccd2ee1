# Signs that a file was read with the wrong settings, and the advice that mends each.

separator_advice <- function(data) {
  first <- if (length(data) > 0L && is_text(data[[1L]])) as.character(utils::head(data[[1L]]))
  # With decimal commas, read.csv() moves the start of each line into the row names.
  lines <- paste(utils::head(row.names(data)), first)
  separators <- c(";", "\t", "|", if (length(data) == 1L) ",")
  is_in_every_line <- function(mark) all(grepl(mark, lines, fixed = TRUE, useBytes = TRUE))
  found <- if (length(lines) > 0L) Filter(is_in_every_line, separators)
  if (length(found) > 0L) {
    paste0("If it came from a file, read it with {.code sep = ", describe(found[[1L]]), "}.")
  } else if (length(data) == 1L) {
    "If it came from a file, check the field separator."
  }
}

is_written_number <- function(text) {
  grepl("^[-+\u2212]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?$", text)
}

# A model would silently take such text for categories. Codes with leading zeros are categories, and
# so are an ordered factor and a factor of nothing but whole numbers.
looks_like_numbers <- function(column) {
  if (!is_text(column) || is.ordered(column)) {
    return(FALSE)
  }
  values <- values_in_use(column)
  are_codes <- all(grepl("^[0-9]+$", values)) && (is.factor(column) || any(grepl("^0.", values)))
  sum(is_written_number(values)) > length(values) / 2 && !are_codes
}

abort_text_column <- function(column, name, ...) {
  values <- levels(as_categories(column, name))
  culprits <- values[is.na(suppressWarnings(as.double(values)))]
  abort_cumau(
    "Column {.field {name}} holds text where numbers are needed:
     {describe(if (length(culprits) > 0L) culprits else values)}.",
    i = comma_advice(culprits[is_written_number(culprits) & grepl(",", culprits, fixed = TRUE)]),
    i = if (any(startsWith(culprits, "\u2212"))) "Replace the typographic minus with a hyphen.",
    i = if (!all(is_written_number(culprits))) {
      "Correct what is not a number. For a code that means missing, read the file with
       {.arg na.strings}."
    },
    i = if (length(culprits) == 0L) "Convert it with {.code as.numeric(as.character(x))}.",
    ...
  )
}

comma_advice <- function(numbers) {
  all_match <- function(pattern) all(grepl(paste0("^[-+\u2212]?", pattern, "$"), numbers))
  thousands <- "remove it with {.code as.numeric(gsub(\",\", \"\", x))}"
  decimals <- "read the file with {.code dec = \",\"}"
  may_be_thousands <- all_match("[1-9][0-9]{0,2}(,[0-9]{3})+([.][0-9]+)?")
  may_be_decimals <- all_match("[0-9]*,[0-9]+([eE][-+]?[0-9]+)?")
  if (length(numbers) == 0L) {
    NULL
  } else if (may_be_thousands && may_be_decimals) {
    paste0(
      "The comma may mark thousands or decimals. For thousands, ",
      thousands,
      "; for decimals, ",
      decimals,
      "."
    )
  } else if (may_be_thousands) {
    paste0("The comma marks thousands: ", thousands, ".")
  } else if (may_be_decimals) {
    paste0("For a decimal comma, ", decimals, ".")
  } else {
    "Save the file again without separators for thousands."
  }
}
