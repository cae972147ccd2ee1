# From a formula and a table of patients to clean columns for the model.

# Returns the `formula` with its arm replaced by `.treated`; and for the complete patients, the
# `columns` that it uses, the `outcome` and the `subgroup`.
read_patients <- function(formula, data, subgroup, control) {
  check_data_frame(data, "data")
  expected <- "the name of a column, in quotes"
  if (!rlang::is_string(force_argument(subgroup, "subgroup", expected))) {
    abort_argument("subgroup", expected, subgroup)
  }
  model <- split_formula(formula)
  groups <- as_categories(get_column(data, subgroup, "data"), subgroup)
  columns <- model_columns(model$formula, data)
  arm <- if (is.symbol(model$arm)) {
    get_column(data, as.character(model$arm), "data")
  } else {
    arm_formula <- rlang::new_formula(NULL, model$arm, environment(formula))
    model_frame(arm_formula, model_columns(arm_formula, data, check_text = FALSE))[[1L]]
  }
  columns$.treated <- treated_indicator(arm, deparse1(model$arm), control)

  frame <- model_frame(model$formula, columns)
  check_possible_values(frame)
  outcome <- frame[[1L]]
  names(frame)[names(frame) == ".treated"] <- deparse1(model$arm)
  frame[[subgroup]] <- groups
  if (any(vapply(frame, anyNA, NA))) {
    is_complete <- stats::complete.cases(frame)
    warn_incomplete(frame, which(!is_complete), data)
    columns <- columns[is_complete, , drop = FALSE]
    outcome <- if (is.null(dim(outcome))) outcome[is_complete] else outcome[is_complete, ]
    groups <- groups[is_complete]
  }
  c(model, list(columns = columns, outcome = outcome, subgroup = groups))
}

split_formula <- function(formula) {
  advice <- "Write it as {.code outcome ~ arm + covariates}, with the arm first and only once."
  if (!rlang::is_formula(formula, scoped = TRUE, lhs = TRUE)) {
    abort_cumau("{.arg formula} must be a formula with two sides.", i = advice)
  }
  terms <- tryCatch(stats::terms(formula, keep.order = TRUE), error = function(invalid) NULL)
  labels <- attr(terms, "term.labels")
  is_valid <- length(labels) > 0L &&
    attr(terms, "intercept") == 1L &&
    attr(terms, "order")[[1L]] == 1L
  if (is_valid) {
    arm <- str2lang(labels[[1L]])
    offsets <- as.list(attr(terms, "variables"))[attr(terms, "offset") + 1L]
    covariates <- c(lapply(labels[-1L], str2lang), offsets)
    is_valid <- !any(all.vars(arm) %in% unlist(lapply(covariates, all.vars)))
  }
  if (!is_valid) {
    abort_cumau(
      "{.arg formula} must have an intercept and one treatment effect, unlike
       {.code {quote_expression(formula)}}.",
      i = advice
    )
  }
  formula[[3L]] <- Reduce(function(a, b) call("+", a, b), covariates, quote(.treated))
  list(formula = formula, arm = arm, covariates = covariates)
}

# The columns of `data` that `formula` names, cleaned.
model_columns <- function(formula, data, check_text = TRUE) {
  is_constant <- function(name) {
    value <- get0(name, environment(formula))
    is.na(find_column(data, name, "data")) &&
      is.atomic(value) &&
      length(value) %in% seq_len(nrow(data) - 1L)
  }
  names <- Filter(Negate(is_constant), setdiff(all.vars(formula), ".treated"))
  bare_covariates <- attr(stats::terms(formula), "term.labels")
  declared <- categorical_variables(formula)
  clean <- function(name) {
    column <- get_column(data, name, "data")
    codes <- without_labels(column)
    if (is_text(codes)) {
      return(clean_text_column(codes, name, check_text && !name %in% declared))
    }
    is_coded <- quote_names(name) %in%
      bare_covariates &&
      !is.null(value_labels(column)) &&
      all(codes %in% c(value_labels(column), NA))
    if (is_coded) as_categories(column, name) else codes
  }
  list2DF(lapply(stats::setNames(nm = names), clean), nrow(data))
}

# Variables that the formula itself declares to be categories.
categorical_variables <- function(expression) {
  if (rlang::is_call(expression, c("factor", "as.factor", "strata", "cluster"))) {
    all.vars(expression)
  } else if (is.call(expression)) {
    unlist(lapply(as.list(expression)[-1L], categorical_variables))
  }
}

clean_text_column <- function(column, name, refuse_numbers) {
  categories <- as_categories(column, name)
  if (refuse_numbers && looks_like_numbers(levels(categories), is.factor(column))) {
    abort_text_column(column, name, i = "If these are categories, write {.code factor({name})}.")
  }
  if (is.factor(column)) categories else as.character(categories)
}

# A model would silently take such text for categories. Codes with leading zeros are categories,
# and so is a factor of nothing but whole numbers.
looks_like_numbers <- function(values, is_factor) {
  is_number <- grepl("^[-+\u2212]?[0-9.,]*[0-9]([eE][-+]?[0-9]+)?$", values)
  are_codes <- all(grepl("^[0-9]+$", values)) && (is_factor || any(grepl("^0.", values)))
  sum(is_number) > length(values) / 2 && !are_codes
}

# A warning here means that values were changed, as when Surv() meets a third status.
model_frame <- function(formula, columns) {
  frame <- tryCatch(
    stats::model.frame(formula, columns, na.action = stats::na.pass),
    error = identity,
    warning = identity
  )
  if (inherits(frame, "condition")) {
    abort_cumau(
      "Cannot evaluate {.arg formula} on {.field {setdiff(names(columns), '.treated')}}.",
      parent = frame
    )
  }
  frame
}

check_possible_values <- function(frame) {
  for (name in names(frame)) {
    values <- unclass(frame[[name]])
    problem <- if (is.double(values) && any(is.infinite(values))) {
      "infinite values"
    } else if (inherits(frame[[name]], "Surv") && any(values < 0, na.rm = TRUE)) {
      "negative times"
    }
    if (!is.null(problem)) {
      abort_cumau("{.field {name}} has {problem}. Correct them, or set them to {.code NA}.")
    }
  }
}

warn_incomplete <- function(frame, rows, data) {
  rows <- rows[!is_empty_row(data, rows)]
  if (length(rows) > 0L) {
    counts <- vapply(frame[rows, , drop = FALSE], function(x) sum(!stats::complete.cases(x)), 0L)
    counts <- counts[counts > 0L]
    warn_cumau(
      "Left out {length(rows)} patient{?s} with missing values.",
      i = "Missing: {toString(paste(counts, 'in', names(counts)))}."
    )
  }
}
