# Exports with a row for each visit, such as REDCap's, give a patient's arm, subgroup and baseline
# values only in the first.

# The `columns` with those values in all of a patient's rows, the names of the `filled` ones, and
# the `later` rows that got them.
fill_from_first_rows <- function(columns) {
  position <- if (any(vapply(columns, anyNA, NA))) identifier_position(columns)
  ids <- if (!is.null(position)) columns[[position]]
  if (anyDuplicated(ids, incomparables = NA) == 0L) {
    return(list(columns = columns))
  }
  first <- ifelse(is.na(ids), seq_along(ids), match(ids, ids))
  later <- which(first != seq_along(first))
  returning <- unique(first[later])
  is_given_once <- function(x) all(is.na(x[later])) && mean(is.na(x[returning])) < 0.5
  # A row or two that were entered again are no visits.
  has_visits <- length(returning) >= max(2, (length(ids) - length(later)) / 20)
  filled <- if (has_visits) names(Filter(is_given_once, columns))
  if (length(filled) == 0L) {
    return(list(columns = columns))
  }
  inform_cumau(
    "{describe(filled)} stand{if (length(filled) == 1L) 's' else ''} only in the first row of each
     {names(columns)[[position]]}, and count{if (length(filled) == 1L) 's' else ''} for that
     patient's other rows too."
  )
  columns[filled] <- lapply(columns[filled], `[`, first)
  list(columns = columns, filled = filled, later = later)
}
