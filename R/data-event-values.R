# Values of a binary outcome, or of a status, that a comparison counts although they say nothing.

unknown_words <- paste0(
  "^(unk(nown)?|u|uk|n[./ ]?[adekr][.]?|#n/a|nan|null|missing|pending|refused|declined|unsure|",
  "not (done|known|assessed|available|evaluable|evaluated|applicable|reported|recorded)|",
  "don.?t know|no data|indeterminate|unbekannt|inconnu|[.][a-z_]?|[-?]+)$"
)
yes_words <- "^(1|y|yes|true|checked)$"
no_words <- "^(0|n|no|false|unchecked)$"

# Among small codes, 9 and its like mean the same. On a scale that has 5 to 8, 9 is just a grade.
says_unknown <- function(values) {
  keys <- name_key(as.character(values))
  numbers <- parse_numbers(keys)
  is_code <- is_usual_code(numbers)
  grepl(unknown_words, keys) | (is_code & all(abs(numbers[!is_code]) < 5, na.rm = TRUE))
}

# `outcome` is what `expression` made of each row of `source`.
warn_doubtful_events <- function(outcome, expression, source) {
  comparisons <- calls_to(expression, equalities)
  if (length(comparisons) == 0L || !all(outcome %in% c(0, 1, NA))) {
    return()
  }
  named <- name_key(as.character(Filter(is.atomic, parts_of(expression))))
  for (name in intersect(unlist(lapply(comparisons, all.vars)), names(source$clean))) {
    column <- source$clean[[name]]
    if (is.null(dim(column)) && length(unique(utils::head(column, 1000L))) <= 12L) {
      counts <- table(as_categories(column, name), factor(outcome == 1, c(FALSE, TRUE)))
      counts <- counts[rowSums(counts) > 0L, , drop = FALSE]
      # Whoever names a value in the comparison has thought of it.
      is_unknown <- says_unknown(rownames(counts)) & !name_key(rownames(counts)) %in% named
      warn_counted_unknown(counts[is_unknown, , drop = FALSE], name)
      lapply(c(yes_words, no_words), warn_split_spellings, counts, name)
    }
  }
}

# `counts` has a row for each value, and its rows without and with the event.
warn_counted_unknown <- function(counts, name) {
  if (nrow(counts) > 0L) {
    warn_doubt(
      "In {.field {name}}, {describe(rownames(counts))} counts as
       {.or {c('no event', 'an event')[colSums(counts) > 0L]}}, in {sum(counts)} row{?s}.",
      i = "If the outcome is not known there, name that as {.arg missing} when the file is read, or
           set it to {.code NA}."
    )
  }
}

warn_split_spellings <- function(words, counts, name) {
  counts <- counts[grepl(words, name_key(rownames(counts))), , drop = FALSE]
  only_in <- function(column) rownames(counts)[counts[, -column] == 0L]
  if (length(only_in(1L)) > 0L && length(only_in(2L)) > 0L) {
    warn_doubt(
      "In {.field {name}}, {describe(only_in(2L))} counts as an event, but {describe(only_in(1L))}
       as none."
    )
  }
}
