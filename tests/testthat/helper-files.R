skip_without_readers <- function() {
  lapply(c("readr", "readxl", "haven", "openxlsx", "xml2"), testthat::skip_if_not_installed)
}

# A file that lasts as long as the test.
local_bytes <- function(content, encoding = "UTF-8", ending = "\n", envir = parent.frame()) {
  if (!is.raw(content)) {
    text <- enc2utf8(paste0(content, ending, collapse = ""))
    content <- iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1L]]
  }
  path <- withr::local_tempfile(.local_envir = envir)
  writeBin(content, path)
  path
}

local_csv <- function(table, ..., envir = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = envir)
  utils::write.csv(table, path, row.names = FALSE, fileEncoding = "UTF-8", ...)
  path
}

read_quietly <- function(file, ...) {
  suppressWarnings(suppressMessages(read_trial_data(file, ...)), classes = "cumau_warning")
}

read_lines <- function(lines, ...) {
  read_quietly(local_bytes(lines), ...)
}

# What the reader makes of the values `x`, beside the columns in `others`.
read_values <- function(x, ..., others = list()) {
  columns <- c(list(row = seq_along(x), x = x), others)
  rows <- do.call(paste, c(unname(columns), sep = ";"))
  read_lines(c(paste(names(columns), collapse = ";"), rows), ...)$x
}

cautions_of <- function(table) {
  paste(attr(table, "cautions"), collapse = " ")
}

# A workbook of these `sheets`, once `change(book)` has run.
local_book <- function(sheets, change = identity, ..., envir = parent.frame()) {
  path <- withr::local_tempfile(fileext = ".xlsx", .local_envir = envir)
  book <- openxlsx::buildWorkbook(sheets, ...)
  change(book)
  openxlsx::saveWorkbook(book, path)
  path
}
