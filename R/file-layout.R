# Where the table is among a file's cells, and which of its rows are no data.

# The table's `columns` of text, the numbers of its `rows`, of its `header` rows and of its columns'
# `positions`, and how many rows are `left_out`, by reason. `merged` is as in `new_sheet()`.
find_table <- function(cells, merged = matrix(0, 0L, 4L)) {
  filled <- which(Reduce(`|`, lapply(cells, nzchar), FALSE))
  header <- read_header(cells, filled, merged)
  if (filled[[1L]] < min(header$rows)) {
    inform_cumau("The column names are in row {header$rows}. What stands above them is not used.")
  }
  rows <- filled[filled > max(header$rows)]
  is_used <- nzchar(header$names)
  is_used[!is_used] <- vapply(cells[!is_used], function(column) any(nzchar(column[rows])), NA)
  left_out <- c(units_rows(cells[is_used], rows), footer_rows(cells[is_used], rows))
  for (row in left_out) {
    warn_cumau(
      "Row {row} is taken for units, a total or a note, and is not used:
       {shorten(toString(Filter(nzchar, row_of(cells, row))), 60L)}."
    )
  }
  rows <- if (length(left_out) > 0L) setdiff(rows, left_out) else rows
  names(cells) <- column_names(header$names)
  cells <- fill_merged(cells, merged[merged[, 1L] %in% rows, , drop = FALSE])
  list(
    columns = lapply(cells[is_used], `[`, rows),
    rows = rows,
    header = header$rows,
    positions = which(is_used),
    left_out = list(`as units, totals or notes` = length(left_out))
  )
}

# A value that is merged down belongs to each row that it spans. One that is merged across, such as
# "withdrawn", is no value of the further columns.
fill_merged <- function(cells, merged) {
  merged <- merged[merged[, 2L] > merged[, 1L] & merged[, 3L] <= length(cells), , drop = FALSE]
  for (range in asplit(merged, 1L)) {
    rows <- range[[1L]]:min(range[[2L]], length(cells[[1L]]))
    cells[[range[[3L]]]][rows] <- cells[[range[[3L]]]][[range[[1L]]]]
  }
  if (nrow(merged) > 0L) {
    inform_cumau(
      "Merged cells in {describe(names(cells)[unique(merged[, 3L])])} count for every row that they
       span."
    )
  }
  cells
}

row_of <- function(cells, row) {
  vapply(cells, `[[`, "", row, USE.NAMES = FALSE)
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
