# SAS transport and data files.

read_sas_file <- function(path, format, reading) {
  require_package("haven", "to read SAS files")
  member <- if (format == "xpt") transport_member(path, reading)
  if (!is.null(member)) {
    path <- withr::local_tempfile()
    writeBin(member$bytes, path)
  }
  read <- function(rows) {
    reader <- if (format == "xpt") haven::read_xpt else haven::read_sas
    tryCatch(reader(path, n_max = rows), error = function(unreadable) abort_damaged_sas())
  }
  width <- ncol(read(1L))
  table <- read(max_table_cells %/% width + 1)
  check_cell_count(nrow(table), width)
  check_file_size(as.double(utils::object.size(table)), " once unpacked", reading)
  words <- unique(unlist(Filter(is.character, table), use.names = FALSE))
  # A transport file does not say how its text is encoded.
  encoding <- if (all(validUTF8(c("", words)))) "UTF-8" else choose_code_page(words, reading)
  list(
    columns = lapply(table, plain_sas_column, encoding),
    rows = seq_len(nrow(table)),
    part = if (!is.null(member)) paste("table", member$name)
  )
}

abort_damaged_sas <- function() {
  abort_cumau("The SAS file is damaged or cut short. Export it again.")
}

plain_sas_column <- function(column, encoding) {
  if (inherits(column, c("Date", "POSIXt"))) {
    return(.Date(floor(as.double(as.Date(column)))))
  }
  column <- as.vector(unclass(column))
  if (is.character(column)) tidy_text(iconv(column, encoding, "UTF-8")) else column + 0
}
