# Some patients' covariates as the models take them.

# `x` has the intercept first and the arm last: of two aliased columns R drops the later, and the
# arm's effect must never absorb a covariate's. It leaves out the terms with `special_roles`. The
# covariates' `values` and `roles`, and the `terms`, are for a model that builds its own matrix.
model_inputs <- function(patients, rows, special_roles = "offset") {
  values <- lapply(patients$covariates, covariate_values, patients, rows)
  names(values) <- sprintf("v%d", seq_along(values))
  roles <- vapply(patients$covariates, `[[`, "", "role")
  is_regressor <- roles %in% c("plain", "strata")
  values[is_regressor] <- lapply(values[is_regressor], as_regressor)
  is_special <- function(term) length(term) == 1L && roles[[term]] %in% special_roles
  labels <- term_labels(Filter(Negate(is_special), patients$terms), names(values))
  covariates <- if (length(labels) > 0L) {
    stats::model.matrix(stats::reformulate(labels), values[is_regressor])
  }
  list(
    x = unname(cbind(covariates %||% 1, patients$treated[rows])),
    offset = Reduce(`+`, lapply(values[roles == "offset"], as.vector), double(length(rows))),
    values = values,
    roles = roles,
    terms = patients$terms
  )
}

term_labels <- function(terms, variables) {
  vapply(terms, function(term) paste(variables[term], collapse = ":"), "")
}

# As in a model fitted to these patients alone, knots and quantiles are their own.
covariate_values <- function(covariate, patients, rows) {
  used <- intersect(all.vars(covariate$expression), names(patients$columns))
  if (is.symbol(covariate$expression) || length(used) == 0L) {
    return(take_rows(covariate$value, rows))
  }
  columns <- lapply(patients$columns[used], take_rows, rows)
  # Functions such as poly() and scale() fail on a constant.
  if (covariate$role == "plain" && all(vapply(columns, is_constant_column, NA))) {
    return(take_rows(covariate$value, rep(rows[[1L]], length(rows))))
  }
  value <- try_evaluate(covariate$expression, columns, patients$scope)
  if (inherits(value, "condition")) {
    refuse(paste(covariate$name, "cannot be evaluated there"), value)
  }
  if (NROW(value) != length(rows) || anyNA(value)) {
    refuse(paste(covariate$name, "has missing values when it is evaluated there"))
  }
  plain_values(value)
}

is_constant_column <- function(column) {
  values <- unclass(column)
  isTRUE(all(values == values[[1L]]))
}

as_regressor <- function(value) {
  if (!is_text(value) || !is.null(attr(value, "contrasts"))) {
    return(value)
  }
  # R refuses the contrasts of a single category. As ones, it keeps the slopes that it multiplies.
  if (is_constant_column(value)) {
    return(rep(1, length(value)))
  }
  factor(value, exclude = NULL, ordered = FALSE)
}

# `x` without its aliased covariates, at the tolerance of glm().
full_rank <- function(x) {
  decomposition <- qr(x, tol = 1e-11)
  check_arm_estimable(decomposition)
  if (decomposition$rank < ncol(x)) x[, decomposition$pivot[seq_len(decomposition$rank)]] else x
}

check_arm_estimable <- function(decomposition) {
  if (decomposition$pivot[[decomposition$rank]] != length(decomposition$pivot)) {
    refuse("the covariates determine the arm")
  }
}

# The arm's standard error when each row of the decomposed matrix has unit variance.
unscaled_se <- function(decomposition) {
  check_arm_estimable(decomposition)
  1 / abs(decomposition$qr[[decomposition$rank, decomposition$rank]])
}

# The same for the `seen` rows of `x`, when each carries the information in `weights`.
weighted_se <- function(x, weights, seen) {
  unscaled_se(qr(x[seen, , drop = FALSE] * sqrt(weights[seen]), tol = 1e-11))
}
