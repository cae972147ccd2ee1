# The rows that name a table's columns.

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
