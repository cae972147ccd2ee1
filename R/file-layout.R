# Where the table is among a file's cells, and which of its rows are no data.

# The table's `columns` of text, and the numbers of its `rows` and of its `header`.
find_table <- function(cells) {
  filled <- which(Reduce(`|`, lapply(cells, nzchar), FALSE))
  header <- find_header(cells, filled)
  if (filled[[1L]] < header) {
    inform_cumau("The column names are in row {header}. What stands above them is not used.")
  }
  rows <- filled[filled > header]
  names <- row_of(cells, header)
  is_used <- nzchar(names) | vapply(cells, function(column) any(nzchar(column[rows])), NA)
  used <- cells[is_used]
  left_out <- c(units_row(used, rows), footer_rows(used, rows))
  for (row in left_out) {
    warn_cumau(
      "Row {row} is taken for units, a total or a note, and is not used:
       {shorten(toString(Filter(nzchar, row_of(cells, row))), 60L)}."
    )
  }
  rows <- rows[!rows %in% left_out]
  columns <- stats::setNames(lapply(used, `[`, rows), column_names(names)[is_used])
  list(columns = columns, rows = rows, header = header)
}

row_of <- function(cells, row) {
  vapply(cells, `[[`, "", row)
}

# Totals, and notes of several words or none, in the last rows.
footer_rows <- function(cells, rows) {
  is_footer <- function(row) {
    filled <- Filter(nzchar, row_of(cells, row))
    is_total <- grepl("^((grand )?totals?|sum|summe|gesamt):?$", filled[[1L]], ignore.case = TRUE)
    is_note <- length(filled) == 1L && grepl("^[^[:alnum:]]| .* ", filled)
    length(filled) < length(cells) && (is_total || is_note)
  }
  last <- rev(utils::tail(rows, 10L))
  rev(last[cumprod(vapply(last, is_footer, NA)) == 1])
}
