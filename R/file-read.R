#' Read a trial's data from a file
#'
#' Reads a table of patients or estimates as people save it: text with commas, semicolons, tabs or
#' bars; an Excel workbook; or a SAS transport or data file. The kind of file is told by its
#' contents, not its name. What could be read in two ways is an error that names the argument which
#' settles it. [cumau_app()] reads files in the same way.
#'
#' @section What is read:
#' | In the file | Becomes |
#' | --- | --- |
#' | a title; a row of units; a total or a note at the end | nothing, with a caution |
#' | two rows of names, as Score over Baseline and Week 12 | Score Baseline and Score Week 12 |
#' | a cell that is merged down | its value in each of those rows |
#' | a column that is filled only in each patient's first row | its value in all those rows |
#' | numbers, with a decimal point or comma and any mark for thousands | numbers |
#' | dates, with the month as a number or a name | `Date`s, without their time of day |
#' | `TRUE` and `FALSE` | logical values |
#' | anything else, and codes such as `007` | text in UTF-8, without padding |
#' | a blank, `NA`, `N/A`, `#N/A`, `NaN`, `NULL` or `.` | `NA` |
#'
#' A column is numbers or dates only if all its values are. A number or a date with two meanings is
#' read as the table's other columns write theirs. No argument overrules a column that can be read
#' in only one way. A table may have 50 million cells.
#'
#' A transport file that is cut short is refused, unless the cut falls just at the end of both a row
#' and a record of 80 bytes, where nothing shows it.
#'
#' @param file The path of the file. If it has a name, reports call the file by that.
#' @param ... Must be empty: later arguments are given by name.
#' @param sheet The name or number of a workbook's sheet, or of a transport file's table. It is
#'   needed unless just one visible sheet holds a table.
#' @param encoding The encoding of a file that is not in Unicode, such as `"CP1252"`.
#' @param missing Further values to read as missing, such as `c(-99, "ND")`. A list names the
#'   columns that they are for, as in `list(score = -99)`; its unnamed values are for all. Within
#'   [I()], values replace the usual ones, so `list(region = I(""))` keeps NA for North America.
#' @param decimal_mark `"."` or `","`, for numbers such as 1,234.
#' @param date_order `"dmy"`, `"mdy"` or `"ymd"`, for dates such as 03/04/2021.
#' @param hidden `"keep"` or `"drop"`, for rows that a sheet hides or filters out.
#' @return A data frame. Its attribute `cautions` holds what was said while it was read, and
#'   `analysed` sentences that give the file and its SHA-256 checksum, to which you may add your
#'   own. [look_estimates()] and [stage_estimates()] pass both on to the report. `data[rows, ]`
#'   keeps them, but [subset()] and [transform()] do not.
#' @examplesIf requireNamespace("readr", quietly = TRUE)
#' file <- tempfile(fileext = ".csv")
#' writeLines(c("arm;seen;score", "drug;03/04/2021;1,5", "placebo;05/04/2021;-99"), file)
#' try(read_trial_data(file))
#' read_trial_data(file, date_order = "dmy", missing = -99)
#' @export
read_trial_data <- function(
  file,
  ...,
  sheet = NULL,
  encoding = NULL,
  missing = NULL,
  decimal_mark = NULL,
  date_order = NULL,
  hidden = NULL
) {
  # First, as a function by this name would hide base R's from `check_call()`.
  codes <- check_missing_codes(missing)
  check_call()
  if (!rlang::is_string(file) || !utils::file_test("-f", file) || file.access(file, 4L) != 0L) {
    abort_argument("file", "the path of a file that can be read", file)
  }
  one_of <- function(x, arg, choices) if (!is.null(x)) check_choice(x, arg, choices)
  read_table(file, new_reading(
    sheet = check_sheet(sheet),
    encoding = check_known_encoding(encoding),
    missing = codes,
    decimal_mark = one_of(decimal_mark, "decimal_mark", names(decimal_marks)),
    date_order = one_of(date_order, "date_order", names(date_orders)),
    hidden = one_of(hidden, "hidden", names(hidden_choices))
  ))
}

# How to read a file: the answers that are given, whom to `ask` for others, and the most bytes.
new_reading <- function(..., ask = ask_caller, max_bytes = 2^30) {
  list(..., ask = ask, max_bytes = max_bytes)
}

# One of the names of `choices`. `question` is plain text, and `default` an answer beyond doubt.
settle <- function(reading, arg, choices, question, default = NULL) {
  reading[[arg]] %||% reading$ask(arg, choices, question, default)
}

ask_caller <- function(arg, choices, question, default) {
  default %||% abort_cumau("{question}", i = "Give {.arg {arg}}: {format_choices(choices)}.")
}

format_choices <- function(choices) {
  meanings <- ifelse(choices == names(choices), "", paste(" for", choices))
  paste0(encodeString(names(choices), quote = "\""), meanings, collapse = "; ")
}

read_table <- function(file, reading) {
  path <- normalizePath(file)
  with_data_cautions({
    format <- file_format(path, reading)
    read <- switch(format, text = read_text_file, xls = , xlsx = read_workbook, read_sas_file)
    found <- read(path, format, reading)
    table <- finish_table(found, reading)
    structure(table, analysed = file_record(file, found, attr(table, "source")$missing))
  })
}

# `found` has the `columns`, and the numbers of their `rows` in the file.
finish_table <- function(found, reading) {
  if (length(found$rows) == 0L) {
    abort_cumau("The table has column names, but no rows of data.")
  }
  typed <- type_columns(found$columns, reading, found$separator)
  whole <- fill_from_first_rows(typed$columns)
  source <- c(list(rows = found$rows, missing = typed$missing), whole[-1L])
  structure(new_table(whole$columns), source = source)
}

with_data_cautions <- function(code) {
  made <- collect_cautions(code)
  structure(made$value, cautions = made$cautions)
}
