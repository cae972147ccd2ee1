# Which of a workbook's sheets, or of a transport file's tables, is read.

# A position among the `readable` ones. `labels` are named by the parts, each of which is a `kind`.
# If just one is `likely`, nothing is asked.
choose_part <- function(reading, labels, readable, likely, kind) {
  question <- cli::format_inline("The file has {length(readable)} {kind}s. Which holds the data?")
  default <- if (length(likely) == 1L) names(labels)[[likely]]
  answer <- if (length(readable) == 1L) {
    reading$sheet %||% readable
  } else {
    settle(reading, "sheet", labels[readable], question, default)
  }
  position <- if (is.numeric(answer)) answer else match(answer, names(labels))
  if (is.na(position)) {
    position <- match(name_key(answer), name_key(names(labels)))
  }
  if (!position %in% readable) {
    abort_cumau(
      "{.arg sheet} must be a {kind} with data, not {describe(answer)}.",
      i = "Give {format_choices(labels[readable])}."
    )
  }
  position
}

tell_of_other_parts <- function(labels, position, tables, kind) {
  others <- unname(labels[setdiff(tables, position)])
  if (length(others) > 0L) {
    inform_cumau(
      "The {kind} {describe(names(labels)[[position]])} is read, not {describe(others)}."
    )
  }
}

check_sheet <- function(sheet) {
  if (!is.null(sheet) && !rlang::is_string(sheet) && !is_number(sheet)) {
    abort_argument("sheet", "one name or number", sheet)
  }
  sheet
}
