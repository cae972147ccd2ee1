# Where the table is among a file's cells: its separator, its header, and rows that are no data.

# `text_call` is the code that gives the `text`, and `field` the input that it came from.
open_text <- function(text, text_call, field) {
  separator <- find_separator(text, field)
  guarded <- guard_quotes(text, separator)
  counts <- count_cells(guarded, separator)
  check_cell_count(length(counts), max(counts), field)
  cells <- split_cells(text, separator, guarded, counts)
  opened <- open_cells(cells, call("split_cells", text_call, separator), field)
  check_row_lengths(counts, cells, opened, field)
  c(opened, separator = separator)
}

# Of those that split most lines alike, the one that gives most columns. Commas lose a tie, as they
# may be decimal.
find_separator <- function(text, field) {
  separators <- c("\t", ";", "|", ",")
  start <- substr(text, 1L, 50000L)
  measure <- function(separator) {
    counts <- count_cells(guard_quotes(start, separator), separator)
    lines <- tabulate(counts[counts > 1L])
    c(lines = max(lines), columns = max(which(lines == max(lines))))
  }
  found <- vapply(separators, measure, c(lines = 0, columns = 0))
  if (max(found["lines", ]) == 0) {
    abort_field(field, "No columns were found. Separate them by commas, semicolons or tabs.")
  }
  is_regular <- found["lines", ] >= 0.6 * max(found["lines", ])
  separators[[which.max(found["columns", ] * is_regular)]]
}

# A separator inside a value moves the rest of its row into the wrong columns.
check_row_lengths <- function(counts, cells, opened, field) {
  rows <- as.integer(row.names(opened$table))
  width <- counts[[opened$header]]
  is_surplus_empty <- !any(nzchar(unlist(lapply(cells[-seq_len(width)], `[`, rows))))
  long <- rows[counts[rows] > width]
  if (length(long) > 0L && !(is_surplus_empty && length(unique(counts[rows])) == 1L)) {
    abort_field(
      field,
      "Row {long[[1L]]} has {counts[[long[[1L]]]]} cells, but there are {width} column names.",
      i = "Name every column, and put quotes round a value that holds the separator. With decimal
           commas, separate the columns by semicolons."
    )
  }
}

open_cells <- function(cells, cells_call, field) {
  header <- find_header(cells, field)
  table <- check_has_rows(cells_to_table(cells, header), field)
  leave_out <- as.double(row.names(table)[c(units_row(table), footer_rows(table))])
  above <- which(Reduce(`|`, lapply(cells, function(column) nzchar(column[seq_len(header - 1L)]))))
  if (length(above) > 0L) {
    inform_cumau("The column names are in row {header}. What stands above them is not used.")
  }
  for (row in leave_out) {
    warn_cumau(
      "Row {row} is taken for units, a total or a note, and is not used:
       {shorten(toString(Filter(nzchar, vapply(cells, `[[`, '', row))), 60L)}."
    )
  }
  table_call <- make_call(
    "cells_to_table",
    cells_call,
    header = as.double(header),
    leave_out = if (length(leave_out) > 0L) leave_out
  )
  if (length(leave_out) > 0L) {
    table <- check_has_rows(cells_to_table(cells, header, leave_out), field)
  }
  list(code = list(assignment("table", table_call)), table = table, header = header)
}

check_has_rows <- function(table, field) {
  if (nrow(table) == 0L) {
    abort_field(field, "The table has column names, but no rows of data.")
  }
  table
}

is_word <- function(text) {
  !is_missing_text(text) & !grepl("^[-+(\u2212]?[0-9.,][-0-9.,:/ ]*([eE][-+]?[0-9]+)?[)]?$", text)
}

# The first row with as many different words as any near the top.
find_header <- function(cells, field) {
  filled <- utils::head(which(Reduce(`|`, lapply(cells, nzchar), FALSE)), 50L)
  if (length(filled) == 0L) {
    abort_field(field, "There is no table here: every cell is empty.")
  }
  rows <- lapply(filled, function(row) vapply(cells, `[[`, "", row))
  best <- which.max(vapply(rows, function(row) sum(is_word(unique(row))), 0L))
  is_value <- function(row) !is_word(row) & !is_missing_text(row)
  names <- rows[[best]]
  following <- rows[[min(best + 1L, length(rows))]]
  if (any(is_value(names)) && all(is_value(names) | !is_value(following))) {
    abort_field(
      field,
      "No row names the columns: row {filled[[best]]} already holds data.",
      i = "Put the names above the first row of data."
    )
  }
  filled[[best]]
}

# A first row of words that stand above numbers, and never recur in their columns.
units_row <- function(table) {
  first <- unlist(table[1L, ])
  filled <- which(nzchar(first))
  below <- lapply(table[filled], function(column) utils::head(column[-1L], 200L))
  is_units <- nrow(table) > 2L &&
    !any(grepl("^[-+]?[0-9]", first)) &&
    !any(mapply(`%in%`, first[filled], below)) &&
    any(is_word(first[filled]) & !vapply(below, function(text) any(is_word(text)), NA))
  if (is_units) 1L
}

# Totals, and notes of several words or none, in the last rows.
footer_rows <- function(table) {
  is_footer <- function(row) {
    filled <- Filter(nzchar, unlist(table[row, ]))
    is_total <- grepl("^((grand )?totals?|sum|summe|gesamt):?$", filled[[1L]], ignore.case = TRUE)
    is_note <- length(filled) == 1L && grepl("^[^[:alnum:]]| .* ", filled)
    length(filled) < ncol(table) && (is_total || is_note)
  }
  last <- rev(utils::tail(seq_len(nrow(table)), 10L))
  rev(last[cumprod(vapply(last, is_footer, NA)) == 1])
}
