# Where the table is among a file's cells: its header, and rows that are no data.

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

column_names <- function(names) {
  names <- gsub("[[:space:][:cntrl:]]+", " ", names)
  names[!nzchar(names)] <- paste("Column", which(!nzchar(names)))
  make.unique(names, " ")
}

is_word <- function(text) {
  number <- "^[-+(\u2212]?[0-9.,][-0-9.,:/ ]*([eE][-+]?[0-9]+)?[)]?$"
  !is_missing_text(text) & !grepl(number, text, perl = TRUE)
}

# The first row with as many different words as any near the top.
find_header <- function(cells, filled) {
  if (length(filled) == 0L) {
    abort_cumau("There is no table here: every cell is empty.")
  }
  rows <- lapply(utils::head(filled, 50L), row_of, cells = cells)
  best <- which.max(vapply(rows, function(row) sum(is_word(unique(row))), 0L))
  is_value <- function(row) !is_word(row) & !is_missing_text(row)
  names <- rows[[best]]
  following <- rows[[min(best + 1L, length(rows))]]
  if (any(is_value(names)) && all(is_value(names) | !is_value(following))) {
    abort_cumau(
      "No row names the columns: row {filled[[best]]} already holds data.",
      i = "Put the names above the first row of data."
    )
  }
  filled[[best]]
}

# A first row of words that stand above numbers, and never recur in their columns.
units_row <- function(cells, rows) {
  if (length(rows) <= 2L) {
    return(NULL)
  }
  first <- row_of(cells, rows[[1L]])
  filled <- which(nzchar(first))
  below <- lapply(cells[filled], `[`, utils::head(rows, 201L)[-1L])
  is_units <- !any(grepl("^[-+]?[0-9]", first)) &&
    !any(mapply(`%in%`, first[filled], below)) &&
    any(is_word(first[filled]) & !vapply(below, function(text) any(is_word(text)), NA))
  if (is_units) rows[[1L]]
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
