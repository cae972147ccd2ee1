# What kind of file a user brought, and the code that reads it into `table`.

max_upload_bytes <- 100 * 2^20
max_table_cells <- 5e7

code_pages <- c(
  CP1252 = "Western European",
  CP1250 = "Central European",
  CP1251 = "Cyrillic",
  CP1253 = "Greek",
  CP1254 = "Turkish",
  CP1255 = "Hebrew",
  CP1256 = "Arabic",
  CP1257 = "Baltic",
  CP932 = "Japanese",
  GBK = "Chinese, simplified",
  CP950 = "Chinese, traditional",
  CP949 = "Korean",
  MACINTOSH = "Western European, old Mac"
)

# The `code` that makes `table` from `file`, and that `table`.
open_file <- function(ask, path) {
  format <- file_format(path)
  if (format %in% c("xpt", "sas7bdat")) {
    return(open_sas_file(ask, path, format))
  }
  if (format == "text") {
    decoded <- decode_text(ask, path)
    return(open_text(decoded$text, call("read_text", quote(file), decoded$encoding), "file"))
  }
  sheet <- choose_sheet(ask, path)
  open_cells(read_sheet(path, sheet), call("read_sheet", quote(file), sheet), "file")
}

# By its first bytes, as names mislead, and readers unpack whatever is compressed.
file_format <- function(path) {
  check_file_size(file.size(path), "")
  start <- readBin(path, "raw", 4096L)
  if (length(start) == 0L) {
    abort_field("file", "The file is empty. Save or export it again.")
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
  if (format == "other" || (format == "xlsx" && !is_workbook(path))) {
    abort_field(
      "file",
      "This is not a kind of file that the page reads.",
      i = "Save the table as CSV or as an Excel workbook, or bring a SAS file (.xpt or .sas7bdat).
           Unpack an archive first. R's own data files are never read."
    )
  }
  format
}

check_file_size <- function(bytes, state) {
  if (bytes > max_upload_bytes) {
    abort_field(
      "file",
      "The file holds {format_count(ceiling(bytes / 2^20))} MB{state}, and the limit is
       {max_upload_bytes / 2^20} MB.",
      i = "Keep only the rows and columns of this analysis."
    )
  }
}

check_cell_count <- function(rows, columns, field = "file") {
  if (as.double(rows) * columns > max_table_cells) {
    abort_field(
      field,
      "The table reaches over {format_count(rows)} rows and {format_count(columns)} columns, and
       the limit is {format_count(max_table_cells)} cells.",
      i = "Keep only the rows and columns of this analysis."
    )
  }
}

# Also refuses a workbook that is too large once it is unpacked.
is_workbook <- function(path) {
  parts <- tryCatch(utils::unzip(path, list = TRUE), error = function(damaged) NULL)
  if (!any(grepl("workbook[^/]*[.]xml$", parts$Name))) {
    return(FALSE)
  }
  check_file_size(sum(parts$Length), " once unpacked")
  for (sheet in grep("worksheets/[^/]*[.]xml$", parts$Name)) {
    check_sheet_reach(read_part(path, parts[sheet, ]))
  }
  TRUE
}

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

# The fullest sheet is the guess, since notes often come first.
choose_sheet <- function(ask, path) {
  is_old <- readxl::format_from_signature(path) == "xls"
  # readxl goes by a file's name before its contents.
  named <- withr::local_tempfile(fileext = if (is_old) ".xls" else ".xlsx")
  file.copy(path, named)
  sheets <- tryCatch(readxl::excel_sheets(named), error = function(unreadable) {
    abort_field("file", "The workbook is damaged, or locked by a password. Save a plain copy.")
  })
  if (length(sheets) == 1L) {
    return(sheets)
  }
  size <- function(sheet) {
    top <- suppressMessages(readxl::read_excel(named, sheet, NULL, FALSE, "text", n_max = 50L))
    sum(!is.na(as.matrix(top)))
  }
  fullest <- sheets[[which.max(vapply(sheets, size, 0L))]]
  sheet <- ask("sheet", choices = stats::setNames(nm = sheets), guess = fullest)
  inform_cumau("Of {length(sheets)} sheets, {describe(sheet)} is read.")
  sheet
}

open_sas_file <- function(ask, path, format) {
  read <- if (format == "xpt") haven::read_xpt else haven::read_sas
  columns <- tryCatch(ncol(read(path, n_max = 1L)), error = function(unreadable) {
    abort_field("file", "The SAS file is damaged or cut short. Export it again.")
  })
  raw <- read(path, n_max = max_table_cells %/% columns + 1)
  check_cell_count(nrow(raw), columns)
  words <- unique(unlist(Filter(is.character, raw), use.names = FALSE))
  check_file_size(as.double(utils::object.size(raw)), " once unpacked")
  # A transport file does not say how its text is encoded.
  encoding <- if (all(validUTF8(c("", words)))) "UTF-8" else choose_code_page(ask, words)
  code <- list(bquote(table <- read_sas_file(file, .(format), .(encoding))))
  list(code = code, table = check_has_rows(run_code(code, file = path)$table, "file"))
}

# UTF-16 has a mark, or else a zero in every other byte.
wide_encoding <- function(start) {
  mark <- paste(utils::head(start, 2L), collapse = "")
  zeros <- c(mean(start[c(FALSE, TRUE)] == 0L), mean(start[c(TRUE, FALSE)] == 0L))
  is_wide <- mark == c("fffe", "feff") | (zeros > 0.5 & rev(zeros) < 0.05)
  if (any(is_wide, na.rm = TRUE)) c("UTF-16LE", "UTF-16BE")[[which.max(is_wide)]]
}

# A file's `text`, and its `encoding`.
decode_text <- function(ask, path) {
  encoding <- wide_encoding(readBin(path, "raw", 4096L)) %||% "UTF-8"
  text <- read_text(path, encoding)
  if (!is.na(text) && validUTF8(text)) {
    return(list(text = text, encoding = encoding))
  }
  if (encoding != "UTF-8") {
    abort_field("file", "The file is Unicode text, but is damaged or cut short. Save it again.")
  }
  lines <- readLines(path, warn = FALSE, skipNul = TRUE)
  is_foreign <- !validUTF8(lines)
  if (sum(grepl("[^\t -~]", lines[!is_foreign], useBytes = TRUE)) > sum(is_foreign)) {
    abort_field(
      "file",
      "The file is in UTF-8, but line {which.max(is_foreign)} has a letter in another encoding.",
      i = "Type that letter again, and save the file as UTF-8."
    )
  }
  encoding <- choose_code_page(ask, lines)
  list(text = read_text(path, encoding), encoding = encoding)
}

# No code page changes a number, so the commonest is used while the user looks at the spellings.
choose_code_page <- function(ask, text) {
  foreign <- unique(text[!validUTF8(text)])
  possible <- Filter(function(page) !anyNA(iconv(foreign, page, "UTF-8")), names(code_pages))
  if (length(possible) == 0L) {
    abort_field("file", "The file's letters are in no known encoding. Save it as UTF-8.")
  }
  sample <- function(page) {
    line <- iconv(foreign[[1L]], page, "UTF-8")
    shorten(c(regmatches(line, regexpr("[^,;\t\"]*[^\t -~][^,;\t\"]*", line)), line)[[1L]], 24L)
  }
  labels <- paste0(vapply(possible, sample, ""), " (", code_pages[possible], ")")
  page <- ask("encoding", choices = stats::setNames(labels, possible), guess = possible[[1L]])
  inform_cumau(
    "The file does not say which alphabet it uses, and is shown as {code_pages[[page]]}. Check the
     spelling under \u201c{page_fields()$encoding$label}\u201d."
  )
  page
}
