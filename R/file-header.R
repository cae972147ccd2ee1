# The rows that name a table's columns.

# The columns' `names`, and the `rows` that hold them.
read_header <- function(cells, filled, merged) {
  main <- find_header(cells, filled)
  names <- row_of(cells, main)
  below <- utils::head(filled[filled > main], 201L)
  has_data <- vapply(cells, function(column) any(nzchar(column[below])), NA)
  is_unclear <- has_data & (!nzchar(names) | duplicated(names))
  across <- merged[merged[, 4L] > merged[, 3L], , drop = FALSE]
  if (any(is_unclear) && is_lower_header(cells, below, names, is_unclear)) {
    return(join_header(cells, c(main, below[[1L]]), across))
  }
  # A title starts in the first column, and a heading over some of the columns further right.
  is_headed <- any(across[, 1L] == main - 1L & across[, 3L] > which.max(has_data))
  if ((main - 1L) %in% filled && (is_headed || is_upper_header(cells, main, is_unclear))) {
    return(join_header(cells, main - 1:0, across))
  }
  list(names = names, rows = main)
}

# The first of the rows `below` tells apart columns that the `names` do not, and is no patient.
is_lower_header <- function(cells, below, names, is_unclear) {
  if (length(below) < 3L) {
    return(FALSE)
  }
  lower <- row_of(cells, below[[1L]])
  is_shared <- is_unclear | c(is_unclear[-1L], FALSE) | names %in% setdiff(names[is_unclear], "")
  has_labels <- any(nzchar(names[is_shared])) && all(nzchar(lower[is_shared]))
  stands_alone <- any(nzchar(names[!is_shared])) && !any(nzchar(lower[!is_shared]))
  has_labels && (stands_alone || is_units_row(cells, below))
}

is_upper_header <- function(cells, main, is_unclear) {
  any(nzchar(row_of(cells, main - 1L))[is_unclear])
}

# Without merged ranges to show it, a heading reaches as far as names stand below it.
join_header <- function(cells, rows, across) {
  upper <- row_of(cells, rows[[1L]])
  lower <- row_of(cells, rows[[2L]])
  across <- across[across[, 1L] == rows[[1L]], , drop = FALSE]
  for (column in which(!nzchar(upper) & nzchar(lower) & c(FALSE, nzchar(lower[-length(lower)])))) {
    if (nrow(across) == 0L || any(across[, 3L] < column & across[, 4L] >= column)) {
      upper[[column]] <- upper[[column - 1L]]
    }
  }
  names <- trimws(ifelse(upper == lower, upper, paste(upper, lower)))
  inform_cumau(
    "Rows {rows} together name the columns, as in
     {describe(utils::head(c(names[nzchar(upper) & nzchar(lower)], names), 1L))}."
  )
  list(names = names, rows = rows)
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

# Exports put up to two rows of units or labels under the names.
units_rows <- function(cells, rows) {
  rows <- utils::head(rows, 201L)
  if (is_units_row(cells, rows)) rows[c(1L, if (is_units_row(cells, rows[-1L], 2L)) 2L)]
}

# Whether the first of the `rows` has at `least` so many words that stand above numbers, and nothing
# that recurs in its column.
is_units_row <- function(cells, rows, least = 1L) {
  if (length(rows) <= 2L) {
    return(FALSE)
  }
  first <- row_of(cells, rows[[1L]])
  filled <- which(nzchar(first))
  below <- lapply(cells[filled], `[`, rows[-1L])
  # The row between may hold labels too.
  has_words <- vapply(below, function(text) any(is_word(text[-1L])), NA)
  !any(grepl("^[-+]?[0-9]", first)) &&
    !any(mapply(`%in%`, first[filled], below)) &&
    sum(is_word(first[filled]) & !has_words) >= least
}
