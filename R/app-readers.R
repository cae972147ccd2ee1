# The functions that read a user's file. A downloaded script holds copies of those that it calls, so
# they may use each other and other packages, but nothing else of this one.

script_functions <- c(
  "read_text",
  "guard_quotes",
  "count_cells",
  "split_cells",
  "read_sheet",
  "read_sas_file",
  "cells_to_table",
  "tidy_text",
  "is_missing_text",
  "same_text",
  "to_category",
  "to_number",
  "to_date",
  "spelled_date",
  "stop_if_unread"
)

# A file as one string of UTF-8, or `NA` if it is not in this encoding.
read_text <- function(file, encoding) {
  bytes <- readBin(file, "raw", file.size(file))
  if (!startsWith(encoding, "UTF-16")) {
    bytes <- bytes[bytes != as.raw(0L)]
  }
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(nul) NA_character_)
  text <- gsub("\r\n?", "\n", text, perl = TRUE, useBytes = TRUE)
  text <- sub("^\\xef\\xbb\\xbf", "", text, perl = TRUE, useBytes = TRUE)
  Encoding(text) <- "UTF-8"
  text
}

# Hides the quotes that enclose no cell, as in 5'10", or a parser would swallow the rows after them.
guard_quotes <- function(text, separator) {
  quoted <- sprintf("(?<![^%1$s\n]) *\"(?:[^\"]++|\"\")*+\" *(?![^%1$s\n])", separator)
  text <- gsub(paste0(quoted, "(*SKIP)(*FAIL)|\""), "\001", text, perl = TRUE, useBytes = TRUE)
  Encoding(text) <- "UTF-8"
  text
}

count_cells <- function(guarded, separator) {
  connection <- rawConnection(charToRaw(paste0(guarded, "\n")))
  on.exit(close(connection))
  counts <- utils::count.fields(connection, separator, "\"", 0L, FALSE, "")
  counts[!is.na(counts)]
}

# Cells are a list of columns of text, with the rows that a spreadsheet would show.
split_cells <- function(
  text,
  separator,
  guarded = guard_quotes(text, separator),
  counts = count_cells(guarded, separator)
) {
  # A first line as wide as any other keeps readr from merging cells. Short rows are no fault.
  ruler <- paste0("X", seq_len(max(counts, 2L)), collapse = separator)
  cells <- suppressWarnings(readr::read_delim(
    charToRaw(paste0(ruler, "\n", guarded, "\n")),
    separator,
    col_types = readr::cols(.default = "c"),
    na = character(),
    trim_ws = TRUE,
    skip_empty_rows = FALSE,
    progress = FALSE,
    lazy = FALSE
  ))
  stopifnot("some rows could not be told apart" = nrow(cells) == length(counts))
  lapply(unname(cells), function(column) tidy_text(gsub("\001", "\"", column, fixed = TRUE)))
}

read_sheet <- function(file, sheet) {
  read <- if (readxl::format_from_signature(file) == "xls") readxl::read_xls else readxl::read_xlsx
  from_corner <- readxl::cell_limits(c(1L, 1L), c(NA, NA))
  cells <- read(file, sheet, from_corner, FALSE, "list", progress = FALSE, .name_repair = "minimal")
  as_text <- function(column) {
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
  lapply(unname(as.list(cells)), as_text)
}

read_sas_file <- function(file, format, encoding = "UTF-8", ...) {
  read <- if (format == "xpt") haven::read_xpt else haven::read_sas
  table <- as.data.frame(haven::zap_labels(read(file, ...)))
  is_text <- vapply(table, is.character, NA)
  table[is_text] <- lapply(table[is_text], function(column) {
    text <- iconv(column, encoding, "UTF-8")
    stopifnot("its text is in another encoding" = !anyNA(text[!is.na(column)]))
    tidy_text(text)
  })
  table
}

# The rows below the `header`, but for empty ones and those to `leave_out`, named by their numbers.
cells_to_table <- function(cells, header, leave_out = integer()) {
  names <- gsub("[[:space:][:cntrl:]]+", " ", vapply(cells, `[[`, "", header))
  is_filled <- lapply(cells, nzchar)
  rows <- setdiff(which(Reduce(`|`, is_filled)), c(seq_len(header), leave_out))
  is_used <- nzchar(names) | vapply(is_filled, function(filled) any(filled[rows]), NA)
  names[!nzchar(names)] <- paste("Column", which(!nzchar(names)))
  columns <- stats::setNames(lapply(cells, `[`, rows), make.unique(names, " "))
  structure(columns[is_used], class = "data.frame", row.names = rows)
}

tidy_text <- function(text) {
  text[is.na(text)] <- ""
  is_odd <- grepl("[^ -~]|^ | $", text, perl = TRUE, useBytes = TRUE)
  normal <- utf8::utf8_normalize(text[is_odd])
  replace(text, is_odd, trimws(gsub("\u00a0", " ", normal), whitespace = "[\\h\\v\ufeff]"))
}

is_missing_text <- function(x) {
  is.na(x) | grepl("^(|[.]|na|#?n/a|nan|null)$", x, ignore.case = TRUE, perl = TRUE)
}

same_text <- function(x, value) {
  key <- function(text) utf8::utf8_normalize(to_category(text, keep = value), map_case = TRUE)
  key(x) %in% key(value)
}

# `keep` holds the names that only look like a missing value, such as NA for North America.
to_category <- function(x, keep = character()) {
  distinct <- unique(x)
  text <- sub("^(-?[0-9]+)[.,]0{1,2}$", "\\1", as.character(distinct))
  replace(text, is_missing_text(text) & !text %in% keep, NA)[match(x, distinct)]
}

to_number <- function(x, decimal_mark = ".", strict = TRUE) {
  if (is.numeric(x)) {
    return(as.double(x))
  }
  # Typographic minus signs, narrow spaces and full-width digits.
  odd <- intToUtf8(c(0x2212, 0x2013, 0x202f, 0x2009, 0x2019, 0xff0d, 0xff0e, 0xff10:0xff19))
  text <- as.character(x)
  is_odd <- grepl("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  text[is_odd] <- chartr(odd, "\u2212\u2212  '\u2212.0123456789", text[is_odd])
  text[is_odd] <- gsub("\u2212", "-", text[is_odd], fixed = TRUE)
  grouping <- if (decimal_mark == ".") "[, ']" else "[. ']"
  pattern <- "^[-+]?([0-9]*|[1-9][0-9]{0,2}(%s[0-9]{3})+)([%s][0-9]*)?([eE][-+]?[0-9]+)?$"
  text[!grepl(sprintf(pattern, grouping, decimal_mark), text, perl = TRUE)] <- NA
  numbers <- suppressWarnings(as.double(chartr(",", ".", gsub(grouping, "", text, perl = TRUE))))
  if (strict) stop_if_unread(x, numbers) else numbers
}

# `order` is "dmy", "mdy" or "ymd" for dates that do not show theirs, or the origin of day numbers.
to_date <- function(x, order = "ymd", strict = TRUE) {
  text <- if (inherits(x, c("Date", "POSIXt"))) format(x, "%Y-%m-%d") else as.character(x)
  distinct <- unique(text)
  dates <- spelled_date(distinct, order)
  if (!order %in% c("dmy", "mdy", "ymd")) {
    is_count <- grepl("^[0-9]{1,5}([.,][0-9]*)?$", distinct)
    dates[is_count] <- as.Date(order) + as.double(sub("[.,].*", "", distinct[is_count]))
  }
  dates <- dates[match(text, distinct)]
  if (strict) stop_if_unread(text, dates) else dates
}

spelled_date <- function(text, order) {
  time <- "(t|[ :,]+)[0-9]{1,2}:[0-9]{2}[0-9:.]* ?([ap]m)? ?(z|utc|gmt|[-+][0-9:]+)?$"
  text <- sub(time, "", tolower(text))
  text <- sub("^((19|20)[0-9]{2})([0-9]{2})([0-9]{2})$", "\\1-\\3-\\4", text)
  text <- sub("(?<=[0-9])(st|nd|rd|th)\\b", "", text, perl = TRUE)
  text <- gsub("([a-z]+)", " \\1 ", text)
  parts <- strsplit(trimws(gsub("[-/., ]+", " ", text)), " ", fixed = TRUE)
  months <- tolower(c(month.abb, month.name, "sept"))
  as_iso <- function(part) {
    named <- match(part, months)
    is_name <- !is.na(named)
    shown <- c(ymd = grepl("^[0-9]{4}$", part[1L]), mdy = is_name[1L], dmy = is_name[2L])
    part[is_name] <- c(1:12, 1:12, 9L)[named[is_name]]
    position <- match(c("y", "m", "d"), strsplit(c(names(which(shown)), order)[[1L]], "")[[1L]])
    if (length(part) == 3L) paste(part[position], collapse = "-") else NA_character_
  }
  iso <- vapply(parts, as_iso, "", USE.NAMES = FALSE)
  iso[!grepl("^([0-9]{2}){1,2}-[0-9]{1,2}-[0-9]{1,2}$", iso)] <- NA
  is_short <- grepl("^[0-9]{2}-", iso)
  replace(as.Date(iso, "%Y-%m-%d"), is_short, as.Date(iso[is_short], "%y-%m-%d"))
}

stop_if_unread <- function(text, values) {
  unread <- text[is.na(values)][!is_missing_text(text[is.na(values)])]
  if (length(unread) > 0L) {
    stop("Cannot read ", encodeString(unread[[1L]], quote = "\""), call. = FALSE)
  }
  values
}
