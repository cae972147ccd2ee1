# Single values as files write them: text, missing values and numbers.

tidy_text <- function(text) {
  if (anyNA(text)) {
    text[is.na(text)] <- ""
  }
  odd <- grep("[^ -~]|^ | $", text, perl = TRUE, useBytes = TRUE)
  if (length(odd) > 0L) {
    normal <- utf8::utf8_normalize(text[odd])
    text[odd] <- trimws(gsub("\u00a0", " ", normal), whitespace = "[\\h\\v\ufeff]")
  }
  text
}

is_missing_text <- function(x) {
  x <- as.character(x)
  is_missing <- is.na(x)
  short <- which(nchar(x, "bytes") <= 4L & !is_missing)
  is_missing[short] <- grepl("(?i)^(|[.]|na|#?n/a|nan|null)$", x[short], perl = TRUE)
  is_missing
}

decimal_marks <- c("." = "a point, as in 0.5", "," = "a comma, as in 0,5")

# `NA` for whatever is no number with this `decimal_mark`.
parse_numbers <- function(text, decimal_mark = ".") {
  odd <- grep("[^ -~]", text, perl = TRUE, useBytes = TRUE)
  if (length(odd) > 0L) {
    # Typographic minus signs, narrow spaces and full-width digits.
    marks <- intToUtf8(c(0x2212, 0x2013, 0x202f, 0x2009, 0x2019, 0xff0d, 0xff0e, 0xff10:0xff19))
    plain <- chartr(marks, "\u2212\u2212  '\u2212.0123456789", text[odd])
    text[odd] <- gsub("\u2212", "-", plain, fixed = TRUE)
  }
  grouping <- if (decimal_mark == ".") "[, ']" else "[. ']"
  pattern <- "^[-+]?([0-9]*|[1-9][0-9]{0,2}(%s[0-9]{3})+)([%s][0-9]*)?([eE][-+]?[0-9]+)?$"
  text[!grepl(sprintf(pattern, grouping, decimal_mark), text, perl = TRUE)] <- NA
  text <- gsub(grouping, "", text, perl = TRUE)
  suppressWarnings(as.double(if (decimal_mark == ",") chartr(",", ".", text) else text))
}

# What each of the `ways` makes of some text, for those that can read all of it. The first few
# values spare most columns the rest.
readings <- function(text, parse, ways) {
  ways <- Filter(function(way) !anyNA(parse(utils::head(text, 20L), way)), ways)
  Filter(Negate(anyNA), lapply(stats::setNames(nm = ways), parse, text = text))
}

# The values that the likeliest of the `ways` cannot read.
unread_values <- function(text, parse, ways) {
  unread <- lapply(ways, function(way) text[is.na(parse(text, way))])
  unread[[which.min(lengths(unread))]]
}
