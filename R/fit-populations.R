# The populations and contrasts that a user asks for, and whether the looks can give them.

# The weights for the `population` argument of `cumau_ci()`.
read_populations <- function(population, design) {
  if (is_contrast(population)) {
    population <- list(population)
  }
  if (!is.list(population) && length(population) > 1L) {
    abort_cumau(
      "{.arg population} is ambiguous: {describe(population)} could be one population or several.",
      i = "Use {.code list(\"a\", \"b\")} for each alone, or {.code list(c(\"a\", \"b\"))} for
           their union."
    )
  }
  if (length(population) == 0L) {
    abort_argument("population", "a name or a list of names", population)
  }
  read <- function(i) {
    if (is_contrast(population[[i]])) {
      return(read_contrast(population[[i]], names(population)[i], subgroup_names(design)))
    }
    population_weights(list(read_population(population[[i]], subgroup_names(design))), design)
  }
  weights <- do.call(cbind, lapply(seq_along(population), read))
  check_no_repeats(colnames(weights), colnames(weights), "population")
  weights
}

is_contrast <- function(x) {
  is.numeric(x) && !is.null(names(x))
}

read_contrast <- function(given, label, subgroups) {
  index <- match_subgroups(names(given), subgroups, "population")
  if (!all(is.finite(given)) || all(given == 0)) {
    abort_cumau(
      "The weights in {.arg population} must be finite and not all zero, not {describe(given)}."
    )
  }
  if (!isTRUE(nzchar(label, keepNA = TRUE))) {
    label <- contrast_label(as.double(given[given != 0]), subgroups[index[given != 0]])
  }
  matrix(replace(numeric(length(subgroups)), index, given), dimnames = list(NULL, label))
}

contrast_label <- function(weights, names) {
  # A bare "a + b" is the label of their mean.
  is_bare <- abs(weights) == 1 & (length(weights) == 1L || any(weights != 1))
  terms <- paste0(ifelse(is_bare, "", paste(format_statistic(abs(weights)), "* ")), names)
  signs <- ifelse(weights < 0, " - ", " + ")
  signs[[1L]] <- if (weights[[1L]] < 0) "-" else ""
  paste0(signs, terms, collapse = "")
}

# For each population, the first look that followed only some of its subgroups, or `NA`.
splitting_looks <- function(weights, looks, interims) {
  is_followed <- look_matrix(looks, "is_new")
  for (interim in interims[seq_len(length(looks) - 1L)]) {
    is_followed[interim$members, interim$look + 1L] <- TRUE
  }
  followed <- crossprod(weights != 0, is_followed)
  is_split <- followed > 0 & followed < colSums(weights != 0)
  ifelse(rowSums(is_split) > 0, max.col(is_split, "first"), NA)
}

check_not_split <- function(weights, course) {
  looks <- splitting_looks(weights, course$looks, course$interims)
  split <- which(!is.na(looks))[1L]
  if (!is.na(split)) {
    abort_cumau(
      "{.arg population} {.val {colnames(weights)[[split]]}} mixes continued and dropped
       subgroups: only some of them have data at look {looks[[split]]}.",
      i = "That stage does not estimate its effect. Ask for it with
           {.code conditioning = \"cumulative\"}."
    )
  }
}
