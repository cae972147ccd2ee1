# A CDISC table has a row for each parameter and visit, which would all count as patients.

warn_repeated_patients <- function(patients, data) {
  repeats <- if (!expects_repeats(patients)) repeated_identifier(patients, data)
  name <- Find(function(name) has_column(data, name), c("PARAMCD", "PARAM"))
  parameters <- if (!is.null(name)) optional_categories(patients, data, name)
  problems <- c(
    if (!is.null(repeats)) {
      "{.field {repeats$name}} repeats: {repeats$rows} rows hold {repeats$patients} patients."
    },
    if (length(parameters) > 1L) {
      "{.field {name}} holds {length(parameters)} parameters, which are analysed as one:
       {describe(parameters)}."
    }
  )
  if (length(problems) > 0L) {
    warn_doubt(
      paste(problems, collapse = " "),
      i = "Each row counts as a patient. Keep the rows of one parameter and one visit."
    )
  }
}

# The reader gives a patient's later rows what only the first one held, which makes no new outcome.
check_outcome_not_copied <- function(outcome, data, rows = TRUE) {
  source <- attr(data, "source")
  if (!is.list(source) || length(source[["filled"]]) == 0L) {
    return()
  }
  used <- name_key(all.vars(outcome))
  is_copied <- length(used) > 0L && all(used %in% name_key(source$filled))
  if (is_copied && any(attr(data, "row.names")[rows] %in% source$later)) {
    abort_cumau(
      "The file has the outcome {.field {deparse1(outcome)}} only in each patient's first row.",
      i = "Keep those rows alone, or take an outcome that the later rows hold."
    )
  }
}

expects_repeats <- function(patients) {
  is_grouping <- function(covariate) {
    covariate$role == "cluster" || any(startsWith(all.names(covariate$expression), "frailty"))
  }
  any(vapply(patients$covariates, is_grouping, NA)) ||
    identical(attr(patients$outcome, "type"), "counting")
}

# The identifier's `name`, and its numbers of `rows` and `patients`, if it repeats.
repeated_identifier <- function(patients, data) {
  is_plain <- vapply(data, function(x) is.atomic(x) && length(dim(x)) < 2L, NA)
  keys <- replace(bare_names(data), !is_plain, "")
  values_at <- function(position) plain_values(as_row_values(data[[position]]))[patients$rows]
  position <- identifier_position(data)
  ids <- if (!is.null(position)) values_at(position)
  if (anyDuplicated(ids) == 0L) {
    return(NULL)
  }
  is_known <- !is_blank(ids)
  is_unique_in_study <- grepl(identifier_names[[1L]], keys[[position]])
  within <- c(
    if (!is_unique_in_study) lapply(setdiff(grep(numbering_names, keys), position), values_at),
    if (keys[[position]] == "id") list(patients$subgroup)
  )
  codes <- lapply(c(list(ids), within), function(values) match(values, values)[is_known])
  count <- length(unique(do.call(paste, codes)))
  if (count < sum(is_known)) {
    list(name = names(data)[[position]], rows = sum(is_known), patients = count)
  }
}
