# Text whose cells are set apart by a separator.

read_text_file <- function(path, format, reading) {
  read_delimited(decode_text(path, reading))
}

read_delimited <- function(text) {
  require_package("readr", "to read text files")
  separator <- find_separator(text)
  counts <- regular_counts(text, separator)
  guarded <- if (is.null(counts)) guard_quotes(text, separator) else charToRaw(text)
  counts <- counts %||% count_cells(guarded, separator)
  check_cell_count(length(counts), max(counts))
  cells <- split_cells(guarded, separator, counts)
  found <- find_table(cells)
  check_row_lengths(counts, cells, found)
  c(found, separator = separator)
}

# Of those that split most lines alike, the one that gives most columns. Commas lose a tie, as they
# may be decimal.
find_separator <- function(text) {
  separators <- c("\t", ";", "|", ",")
  start <- substr(text, 1L, 50000L)
  measure <- function(separator) {
    counts <- count_cells(guard_quotes(start, separator), separator)
    lines <- tabulate(counts[counts > 1L])
    c(lines = max(lines), columns = max(which(lines == max(lines))))
  }
  found <- vapply(separators, measure, c(lines = 0, columns = 0))
  if (max(found["lines", ]) == 0) {
    abort_cumau("No columns were found. Separate them by commas, semicolons or tabs.")
  }
  is_regular <- found["lines", ] >= 0.6 * max(found["lines", ])
  separators[[which.max(found["columns", ] * is_regular)]]
}

# Each line's number of cells, if one quick pass shows that all are as the first and that no quote
# is astray, as in most exports. Otherwise `NULL`.
regular_counts <- function(text, separator) {
  first <- sub("(?s)\n.*", "", substr(text, 1L, 50000L), perl = TRUE)
  width <- max(0L, count_cells(guard_quotes(first, separator), separator))
  # A longer pattern may be too large to compile.
  if (!width %in% 2:200 || !endsWith(text, "\n")) {
    return(NULL)
  }
  cell <- sprintf("(?:\"[^\"\n]*+\"|[^\"\n%s]*+)", separator)
  line <- sprintf("%1$s(?:[%2$s]%1$s){%3$d}\n", cell, separator, width - 1L)
  if (!grepl(sprintf("(?m)^(?!%s)", line), text, perl = TRUE, useBytes = TRUE)) {
    rep(width, length(gregexpr("\n", text, perl = TRUE, useBytes = TRUE)[[1L]]))
  }
}

# The bytes of `text`, in which the quotes that enclose no cell, as in 5'10", are hidden. A parser
# would swallow the rows after them.
guard_quotes <- function(text, separator) {
  quoted <- sprintf("(?<![^%1$s\n]) *\"(?:[^\"]++|\"\")*+\" *(?![^%1$s\n])", separator)
  stray <- gregexpr(paste0(quoted, "(*SKIP)(*FAIL)|\""), text, perl = TRUE, useBytes = TRUE)[[1L]]
  bytes <- charToRaw(text)
  bytes[stray[stray > 0L]] <- as.raw(1L)
  if (endsWith(text, "\n")) bytes else c(bytes, charToRaw("\n"))
}

count_cells <- function(guarded, separator) {
  connection <- withr::local_connection(rawConnection(guarded))
  counts <- utils::count.fields(connection, separator, "\"", 0L, FALSE, "")
  counts[!is.na(counts)]
}

# Cells are a list of columns of text, with the rows that a spreadsheet would show.
split_cells <- function(guarded, separator, counts) {
  # A first line as wide as any other keeps readr from merging cells. Short rows are no fault.
  ruler <- paste0("X", seq_len(max(counts, 2L)), collapse = separator)
  path <- withr::local_tempfile()
  copy <- file(path, "wb")
  writeBin(charToRaw(paste0(ruler, "\n")), copy)
  writeBin(guarded, copy)
  close(copy)
  cells <- suppressWarnings(readr::read_delim(
    path,
    separator,
    col_types = readr::cols(.default = "c"),
    na = character(),
    trim_ws = TRUE,
    skip_empty_rows = FALSE,
    progress = FALSE,
    lazy = FALSE
  ))
  if (nrow(cells) != length(counts)) {
    abort_cumau("Some rows could not be told apart. Check the file's quotes, or save it again.")
  }
  has_stray <- length(grepRaw(as.raw(1L), guarded, fixed = TRUE)) > 0L
  lapply(unname(cells), function(column) {
    tidy_text(if (has_stray) gsub("\001", "\"", column, fixed = TRUE) else column)
  })
}

# A separator inside a value moves the rest of its row into the wrong columns.
check_row_lengths <- function(counts, cells, found) {
  rows <- found$rows
  width <- max(counts[found$header])
  is_surplus_empty <- !any(nzchar(unlist(lapply(cells[-seq_len(width)], `[`, rows))))
  long <- rows[counts[rows] > width]
  if (length(long) > 0L && !(is_surplus_empty && length(unique(counts[rows])) == 1L)) {
    abort_cumau(
      "Row {long[[1L]]} has {counts[[long[[1L]]]]} cells, but there are {width} column names.",
      i = "Name every column, and put quotes round a value that holds the separator. With decimal
           commas, separate the columns by semicolons."
    )
  }
}
