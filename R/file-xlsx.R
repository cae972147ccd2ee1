# What readxl does not tell of a workbook in Excel's XML format.

read_part <- function(path, part) {
  connection <- withr::local_connection(unz(path, part$Name, "rb"))
  rawToChar(readBin(connection, "raw", part$Length))
}

# One stray value in a far corner would make readxl fill in every cell up to it.
check_sheet_reach <- function(xml) {
  filled <- "<(?:\\w+:)?c (?=[^>]*[^/]>)[^>]*?\\br=\"\\K[A-Z]+[0-9]+"
  cells <- regmatches(xml, gregexpr(filled, xml, perl = TRUE, useBytes = TRUE))[[1L]]
  position <- function(name) sum((utf8ToInt(name) - 64) * 26^(rev(seq_len(nchar(name))) - 1))
  columns <- vapply(unique(sub("[0-9]+", "", cells, perl = TRUE)), position, 0)
  check_cell_count(max(0, as.double(sub("[A-Z]+", "", cells, perl = TRUE))), max(0, columns))
}
