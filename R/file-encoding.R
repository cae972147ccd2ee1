# From a file's bytes to text in UTF-8.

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

check_known_encoding <- function(encoding) {
  is_known <- function() !is.null(tryCatch(iconv("", encoding, "UTF-8"), error = function(no) NULL))
  if (!is.null(encoding) && !(rlang::is_string(encoding) && nzchar(encoding) && is_known())) {
    abort_argument("encoding", "the name of an encoding, such as \"CP1252\"", encoding)
  }
  encoding
}

# UTF-16 has a mark, or else a zero in every other byte.
wide_encoding <- function(start) {
  mark <- paste(utils::head(start, 2L), collapse = "")
  zeros <- c(mean(start[c(FALSE, TRUE)] == 0L), mean(start[c(TRUE, FALSE)] == 0L))
  is_wide <- mark == c("fffe", "feff") | (zeros > 0.5 & rev(zeros) < 0.05)
  if (any(is_wide, na.rm = TRUE)) c("UTF-16LE", "UTF-16BE")[[which.max(is_wide)]]
}

# A file as one string of UTF-8, or `NA` if it is not in this encoding.
read_text <- function(path, encoding) {
  bytes <- readBin(path, "raw", file.size(path))
  # Each step is taken only if it is needed, as it copies the whole file.
  has <- function(byte) length(grepRaw(as.raw(byte), bytes, fixed = TRUE)) > 0L
  if (!startsWith(encoding, "UTF-16") && has(0L)) {
    bytes <- bytes[bytes != as.raw(0L)]
  }
  text <- if (encoding == "UTF-8") {
    rawToChar(bytes)
  } else {
    tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(nul) NA_character_)
  }
  if (has(13L) || bytes[1L] > as.raw(127L)) {
    text <- gsub("\r\n", "\n", text, fixed = TRUE, useBytes = TRUE)
    text <- gsub("\r", "\n", text, fixed = TRUE, useBytes = TRUE)
    text <- sub("^\\xef\\xbb\\xbf", "", text, perl = TRUE, useBytes = TRUE)
  }
  Encoding(text) <- "UTF-8"
  if (validUTF8(text)) text else NA_character_
}

decode_text <- function(path, reading) {
  wide <- wide_encoding(readBin(path, "raw", 4096L))
  text <- read_text(path, wide %||% "UTF-8")
  if (!is.na(text)) {
    return(text)
  }
  if (!is.null(wide)) {
    abort_cumau("The file is Unicode text, but is damaged or cut short. Save it again.")
  }
  lines <- readLines(path, warn = FALSE, skipNul = TRUE)
  is_foreign <- !validUTF8(lines)
  is_mixed <- sum(grepl("[^\t -~]", lines[!is_foreign], useBytes = TRUE)) > sum(is_foreign)
  if (is_mixed) {
    abort_cumau(
      "The file is in UTF-8, but line {which.max(is_foreign)} has a letter in another encoding.",
      i = "Type that letter again, and save the file as UTF-8."
    )
  }
  read_text(path, choose_code_page(lines, reading))
}

choose_code_page <- function(text, reading) {
  foreign <- unique(text[!validUTF8(text)])
  is_possible <- function(page) {
    decoded <- iconv(foreign, page, "UTF-8")
    !anyNA(decoded) && all(validUTF8(decoded))
  }
  possible <- Filter(is_possible, reading$encoding %||% names(code_pages))
  if (length(possible) == 0L) {
    abort_cumau(
      if (is.null(reading$encoding)) {
        "The file's letters are in no known encoding. Save it as UTF-8."
      } else {
        "The file is not in the {.arg encoding} {describe(reading$encoding)}."
      }
    )
  }
  sample <- function(page) {
    line <- iconv(foreign[[1L]], page, "UTF-8")
    shorten(c(regmatches(line, regexpr("[^,;\t\"]*[^\t -~][^,;\t\"]*", line)), line)[[1L]], 24L)
  }
  labels <- paste0(vapply(possible, sample, ""), " (", code_pages[possible], ")")
  question <- "The file does not say which alphabet it uses, so its words have several spellings."
  settle(reading, "encoding", stats::setNames(labels, possible), question)
}
