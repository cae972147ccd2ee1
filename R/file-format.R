# What kind of file a user brought, and whether it is small enough to read.

max_table_cells <- 5e7

# By its first bytes, as names mislead, and readers unpack whatever is compressed.
file_format <- function(path, reading) {
  check_file_size(file.size(path), "", reading)
  start <- readBin(path, "raw", 4096L)
  if (length(start) == 0L) {
    abort_cumau("The file is empty. Save or export it again.")
  }
  signatures <- c(
    xlsx = "504b0304",
    xls = "d0cf11e0",
    xpt = paste(charToRaw("HEADER RECORD*******LIB"), collapse = ""),
    sas7bdat = "0{24}c2ea8160",
    other = "1f8b|425a68..314159|fd377a58|377abcaf|580a00|5244[5841]3.0a|25504446|89504e47|ffd8ff"
  )
  hex <- paste(utils::head(start, 32L), collapse = "")
  format <- names(Filter(function(signature) grepl(paste0("^(", signature, ")"), hex), signatures))
  is_binary <- is.null(wide_encoding(start)) && mean(start < 9L | start %in% as.raw(14:26)) > 0.05
  format <- c(format, if (is_binary) "other", "text")[[1L]]
  if (format == "other" || (format == "xlsx" && !is_workbook(path, reading))) {
    abort_cumau(
      "This is not a kind of file that can be read.",
      i = "Save the table as CSV or as an Excel workbook, or bring a SAS file (.xpt or .sas7bdat).
           Unpack an archive first. R's own data files are never read."
    )
  }
  format
}

# Also refuses a workbook that is too large once it is unpacked.
is_workbook <- function(path, reading) {
  parts <- tryCatch(utils::unzip(path, list = TRUE), error = function(damaged) NULL)
  has_book <- any(grepl("workbook[^/]*[.]xml$", parts$Name))
  if (has_book) {
    check_file_size(sum(parts$Length), " once unpacked", reading)
  }
  has_book
}

check_file_size <- function(bytes, state, reading) {
  if (bytes > reading$max_bytes) {
    abort_cumau(
      "The file holds {format_count(ceiling(bytes / 2^20))} MB{state}, and the limit is
       {format_count(reading$max_bytes / 2^20)} MB.",
      i = "Keep only the rows and columns of this analysis."
    )
  }
}

check_cell_count <- function(rows, columns) {
  if (as.double(rows) * columns > max_table_cells) {
    abort_cumau(
      "The table reaches over {format_count(rows)} rows and {format_count(columns)} columns, and
       the limit is {format_count(max_table_cells)} cells.",
      i = "Keep only the rows and columns of this analysis."
    )
  }
}
