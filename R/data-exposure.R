# A rate's offset, which must be the logarithm of the exposure.

check_logged_exposure <- function(offset, patients) {
  values <- as.double(offset$value)
  if (names_logarithm(offset) || min(values) < 0 || is_constant_column(values)) {
    return()
  }
  # No exposure is e^25 of any unit, and no model could be fitted to one.
  is_impossible <- max(values) > 25
  if (is_impossible || looks_unlogged(values, offset, patients)) {
    report <- if (is_impossible) abort_cumau else warn_cumau
    report(
      "{.code {offset$name}} runs from {signif(min(values), 3L)} to {signif(max(values), 3L)}, and
       looks like an exposure, not its logarithm.",
      i = "For a rate, write {.code offset(log({deparse1(offset$expression[[2L]])}))}."
    )
  }
}

offsets_of <- function(patients) {
  Filter(function(covariate) covariate$role == "offset", patients$covariates)
}

names_logarithm <- function(offset) {
  any(grepl("log|^ln", all.names(offset$expression), ignore.case = TRUE))
}

# Logarithms are never all whole. Otherwise the counts decide, by which reading they follow better.
# They must speak clearly against a name such as `years`, and clearly for any other.
looks_unlogged <- function(values, offset, patients) {
  if (are_whole(values)) {
    return(TRUE)
  }
  is_exposed <- values > 0
  counts <- as.double(patients$outcome)[is_exposed]
  cell <- factor(2L * as.integer(patients$subgroup) + as.integer(patients$treated))[is_exposed]
  means <- stats::ave(counts, cell)
  expected_from <- function(exposure) means * exposure / stats::ave(exposure, cell)
  as_exposure <- expected_from(values[is_exposed])
  as_logarithm <- expected_from(exp(values[is_exposed]))
  # Each patient's gain in Poisson log likelihood. Their own spread allows for overdispersion.
  gains <- ifelse(counts > 0, counts * log(as_exposure / as_logarithm), 0) -
    (as_exposure - as_logarithm)
  z <- sum(gains) / sqrt(sum((gains - mean(gains))^2))
  durations <- "(^|[^a-z])(p?(year|yr|month|week|wk|day)s?|time|exposure|duration)($|[^a-z])"
  is_named_so <- any(grepl(durations, all.vars(offset$expression), ignore.case = TRUE))
  isTRUE(z > if (is_named_so) -2 else 2.5)
}
