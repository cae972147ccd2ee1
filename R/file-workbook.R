# Excel workbooks.

read_workbook <- function(path, format, reading) {
  require_package("readxl", "to read workbooks")
  # readxl goes by a file's name before its contents.
  named <- withr::local_tempfile(fileext = paste0(".", format))
  file.copy(path, named)
  outline <- if (format == "xlsx") xlsx_sheets else xls_sheets
  sheets <- or_damaged(Map(c, outline(path), name = readxl::excel_sheets(named)))
  position <- choose_sheet(named, sheets, reading)
  sheet <- sheets[[position]]
  found <- find_table(or_damaged(sheet_cells(named, position)), sheet$merged)
  hidden <- names(found$columns)[found$positions %in% sheet$hidden_columns]
  if (length(hidden) > 0L) {
    inform_cumau("The sheet hides {length(hidden)} column{?s}, read as others: {describe(hidden)}.")
  }
  c(without_hidden_rows(found, sheet$hidden_rows, reading), part = paste("sheet", sheet$name))
}

or_damaged <- function(code) {
  tryCatch(code, error = function(problem) {
    if (inherits(problem, "cumau_error")) {
      stop(problem)
    }
    abort_cumau("The workbook is damaged, or locked by a password. Save a plain copy.")
  })
}

# A sheet that `is_grid` is no chart. `merged` has a row for each range: its first and last row,
# and its first and last column.
new_sheet <- function(is_hidden, is_grid, hidden_rows = NULL, hidden_columns = NULL,
                      merged = NULL) {
  list(
    is_hidden = is_hidden,
    is_grid = is_grid,
    hidden_rows = hidden_rows,
    hidden_columns = hidden_columns,
    merged = matrix(as.double(merged), ncol = 4L, byrow = TRUE)
  )
}

# Only a lone visible table leaves no doubt. Notes have a single column.
choose_sheet <- function(path, sheets, reading) {
  names <- vapply(sheets, `[[`, "", "name")
  is_hidden <- vapply(sheets, `[[`, NA, "is_hidden")
  grids <- which(vapply(sheets, `[[`, NA, "is_grid"))
  if (length(grids) == 0L) {
    abort_cumau("The workbook has charts, but no sheet of cells.")
  }
  has_table <- function(position) {
    top <- or_damaged(sheet_cells(path, position, 50L))
    sum(Reduce(`+`, lapply(top, nzchar), 0L) > 1L) > 1L
  }
  tables <- if (length(grids) > 1L) Filter(has_table, grids) else grids
  visible <- tables[!is_hidden[tables]]
  labels <- stats::setNames(paste0(names, ifelse(is_hidden, " (hidden)", "")), names)
  position <- choose_part(reading, labels, grids, visible, "sheet")
  if (is_hidden[[position]]) {
    warn_cumau("The sheet that is read, {describe(names[[position]])}, is hidden in the workbook.")
  }
  tell_of_other_parts(labels, position, tables, "sheet")
  position
}

without_hidden_rows <- function(found, hidden, reading) {
  is_hidden <- found$rows %in% hidden
  if (!any(is_hidden)) {
    return(found)
  }
  fact <- cli::format_inline(
    "The sheet hides or filters out {sum(is_hidden)} row{?s} of data: ",
    "{describe(found$rows[is_hidden])}."
  )
  if (settle(reading, "hidden", hidden_choices, paste(fact, "Are they used?")) == "keep") {
    warn_cumau("{fact} They are used.")
    return(found)
  }
  warn_cumau("{fact} They are not used.")
  found$columns <- lapply(found$columns, `[`, !is_hidden)
  found$rows <- found$rows[!is_hidden]
  found$left_out[["that the sheet hides"]] <- sum(is_hidden)
  found
}

hidden_choices <- c(keep = "all rows", drop = "the visible rows alone")

sheet_cells <- function(path, sheet, last_row = NA) {
  cells <- readxl::read_excel(
    path,
    sheet,
    readxl::cell_limits(c(1L, 1L), c(last_row, NA)),
    col_names = FALSE,
    col_types = "list",
    progress = FALSE,
    .name_repair = "minimal"
  )
  lapply(unname(as.list(cells)), cells_as_text)
}

cells_as_text <- function(column) {
  is_date <- vapply(column, is.object, NA)
  is_number <- vapply(column, is.double, NA) & !is_date
  text <- character(length(column))
  text[!is_date & !is_number] <- vapply(column[!is_date & !is_number], as.character, "")
  text[is_date] <- format(.POSIXct(as.double(unlist(column[is_date])), "UTC"), "%Y-%m-%d")
  numbers <- as.double(unlist(column[is_number]))
  digits <- ifelse(as.double(sprintf("%.15g", numbers)) == numbers, 15L, 17L)
  # With a fourth decimal, 1.234 cannot be taken for a thousand and more.
  text[is_number] <- sub("([.][0-9]{3})$", "\\10", sprintf("%.*g", digits, numbers))
  tidy_text(text)
}
