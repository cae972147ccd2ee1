# From a formula and a table of patients to what the models need.

# For the complete patients of the two arms: the `outcome`, `treated`, `subgroup`, `covariates` and
# the clean `columns`. `rows` are their rows in `data`, and `enrolled` includes the incomplete,
# but not those who have no arm. The other rows are `left_out`, counted by reason.
read_patients <- function(formula, data, subgroup, control, treated, event) {
  check_data_frame(data, "data")
  check_column_name(subgroup, "subgroup")
  model <- split_formula(formula)
  subgroup_column <- get_column(data, subgroup, "data")
  groups <- as_categories(subgroup_column, subgroup)
  if (nlevels(groups) == 0L) {
    abort_cumau("Column {.field {subgroup}} names no subgroup.")
  }
  rows <- seq_len(nrow(data))
  unnamed <- which(is.na(groups))
  if (length(unnamed) > 0L) {
    rows <- setdiff(rows, unnamed[is_empty_row(data, unnamed)])
  }
  source <- formula_columns(model, environment(formula), data, rows, !is.null(event))
  arms <- read_arms(
    evaluate_variable(model$arm, source, must_vary = TRUE),
    deparse1(model$arm),
    control,
    treated,
    advice = "The arm must come first in {.arg formula}. Of several arms, name the two to compare
              as {.arg control} and {.arg treated}."
  )
  outcome <- read_outcome(model$outcome, source, event)
  is_main_effect <- seq_along(model$covariates) %in% model$terms[lengths(model$terms) == 1L]
  covariates <- Map(read_covariate, model$covariates, is_main_effect, list(source))

  frame <- c(list(outcome, arms$treated), lapply(covariates, `[[`, "value"), list(groups[rows]))
  expressions <- c(model$outcome, model$arm, model$covariates)
  names(frame) <- c(vapply(expressions, deparse1, ""), subgroup)
  complete <- complete_rows(frame, !arms$is_other, source)
  kept <- complete$rows
  enrolled <- if (anyNA(arms$treated)) which(!is.na(arms$treated)) else seq_along(rows)
  keep <- if (length(kept) == length(rows)) identity else function(column) take_rows(column, kept)
  patients <- list(
    outcome = check_possible_values(keep(outcome), names(frame)[[1L]]),
    outcome_name = names(frame)[[1L]],
    outcome_expression = model$outcome,
    event = event,
    treated = keep(arms$treated),
    arms = arms$labels,
    subgroup = keep(enrolled_subgroups(frame[[length(frame)]], enrolled)),
    has_subgroup_order = !is.character(subgroup_column),
    covariates = lapply(covariates, function(covariate) {
      covariate$value <- check_possible_values(keep(covariate$value), covariate$name)
      covariate
    }),
    terms = model$terms,
    columns = lapply(source$clean, keep),
    scope = source$scope,
    rows = keep(rows),
    enrolled = rows[enrolled],
    left_out = c(
      `that are empty` = nrow(data) - length(rows),
      `in other arms` = sum(arms$is_other),
      complete$left_out
    )
  )
  check_outcome_not_copied(model$outcome, data, patients$rows)
  warn_repeated_patients(patients, data)
  patients
}

# People who were never randomised may have a subgroup of their own, such as "not tested".
enrolled_subgroups <- function(groups, enrolled) {
  is_used <- tabulate(unclass(groups)[enrolled], nlevels(groups)) > 0L
  if (all(is_used) || !any(is_used)) groups else factor(groups, levels(groups)[is_used])
}

# The analysed patients' part of a column that a table may have, or `NULL`.
optional_column <- function(patients, data, name) {
  if (has_column(data, name)) take_rows(get_column(data, name, "data"), patients$rows)
}

optional_categories <- function(patients, data, name) {
  column <- optional_column(patients, data, name)
  if (is_text(column)) {
    column <- escape_invalid(as.character(unique(plain_values(column))))
  }
  if (!is.null(column)) levels(as_categories(column, name))
}

check_column_name <- function(name, arg) {
  expected <- "the name of a column, in quotes"
  if (!rlang::is_string(force_argument(name, arg, expected))) {
    abort_argument(arg, expected, name)
  }
}

read_covariate <- function(expression, is_main_effect, source) {
  name <- deparse1(expression)
  value <- evaluate_variable(expression, source)
  labels <- if (is.symbol(expression) && is_main_effect) value_labels(value)
  is_coded <- !is.null(labels) && all(plain_values(value) %in% c(labels, NA))
  list(
    expression = expression,
    name = name,
    role = if (inherits(value, "coxph.penalty")) "penalty" else term_role(expression),
    value = if (is_coded || (is.symbol(expression) && is.character(value))) {
      as_categories(value, name)
    } else {
      plain_values(value)
    }
  )
}

check_possible_values <- function(value, name) {
  numbers <- unclass(value)
  problem <- if (is.double(numbers) && any(is.infinite(numbers))) {
    "infinite values"
  } else if (inherits(value, "Surv") && any(numbers < 0)) {
    "negative times"
  }
  if (!is.null(problem)) {
    abort_cumau("{.field {name}} has {problem}. Correct them, or set them to {.code NA}.")
  }
  warn_far_values(value, name)
  value
}

# The `rows` that are wanted and complete, with a warning about those that are `left_out`.
complete_rows <- function(frame, is_wanted, source) {
  is_missing <- lapply(Filter(anyNA, frame), function(x) is_wanted & !stats::complete.cases(x))
  is_left_out <- Reduce(`|`, is_missing, FALSE)
  counts <- vapply(Filter(any, is_missing), sum, 0L)
  counts <- toString(paste(counts, "in", names(counts)))
  if (any(is_left_out)) {
    has_blanks <- function(name) {
      any(is_left_out & is.na(source$clean[[name]]) & !is.na(source$raw[[name]]))
    }
    blank <- Filter(has_blanks, source$altered)
    flags <- Filter(function(name) length(values_in_use(source$clean[[name]])) == 1L, blank)
    warn <- if (sum(is_left_out) > sum(is_wanted) / 3) warn_doubt else warn_cumau
    warn(
      "Left out {sum(is_left_out)} patient{?s} with missing values.",
      i = "Missing: {counts}.",
      i = if (length(blank) > 0L) "Blanks in {.field {blank}} were taken as missing.",
      i = if (length(flags) > 0L) {
        "To count them as no, write {.code {quote_names(flags[[1L]])} %in%
         {describe(values_in_use(source$clean[[flags[[1L]]]]))}}."
      }
    )
  }
  rows <- which(if (any(is_left_out)) is_wanted & !is_left_out else is_wanted)
  if (length(rows) == 0L) {
    abort_cumau("No patient has a subgroup and every value that {.arg formula} needs.")
  }
  list(
    rows = rows,
    left_out = stats::setNames(sum(is_left_out), paste0("with a missing value (", counts, ")"))
  )
}

# The table of estimates that `code` makes from `data`, whose own cautions come first.
estimates_from <- function(data, code) {
  table <- with_table_cautions(explained(data, code))
  attr(table, "cautions") <- union(as.character(attr(data, "cautions")), attr(table, "cautions"))
  table
}
