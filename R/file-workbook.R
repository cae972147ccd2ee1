# Excel workbooks.

read_workbook <- function(path, format, reading) {
  require_package("readxl", "to read workbooks")
  # readxl goes by a file's name before its contents.
  named <- withr::local_tempfile(fileext = paste0(".", format))
  file.copy(path, named)
  if (format == "xlsx") {
    parts <- utils::unzip(path, list = TRUE)
    for (sheet in grep("worksheets/[^/]*[.]xml$", parts$Name)) {
      check_sheet_reach(read_part(path, parts[sheet, ]))
    }
  }
  find_table(sheet_cells(named, choose_sheet(named, reading)))
}

# The fullest sheet is the guess, since notes often come first.
choose_sheet <- function(path, reading) {
  sheets <- tryCatch(readxl::excel_sheets(path), error = function(unreadable) {
    abort_cumau("The workbook is damaged, or locked by a password. Save a plain copy.")
  })
  if (length(sheets) == 1L) {
    return(sheets)
  }
  size <- function(sheet) {
    top <- suppressMessages(readxl::read_excel(path, sheet, NULL, FALSE, "text", n_max = 50L))
    sum(!is.na(as.matrix(top)))
  }
  fullest <- sheets[[which.max(vapply(sheets, size, 0L))]]
  sheet <- settle(reading, "sheet", stats::setNames(nm = sheets), "Which sheet?", fullest)
  inform_cumau("Of {length(sheets)} sheets, {describe(sheet)} is read.")
  sheet
}

sheet_cells <- function(path, sheet) {
  cells <- readxl::read_excel(
    path,
    sheet,
    readxl::cell_limits(c(1L, 1L), c(NA, NA)),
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
