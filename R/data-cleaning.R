# The one place where the columns that a formula names are cleaned.

# The `rows` of those columns, `raw` and `clean`, with the names of the `altered` ones, the `scope`
# for other names, and the `size`. `others()` gives the rest of the table as it came.
formula_columns <- function(model, environment, data, rows, has_event) {
  is_constant <- function(name) {
    value <- get0(name, environment)
    !has_column(data, name) &&
      is.atomic(value) &&
      length(value) %in% seq_len(nrow(data) - 1L)
  }
  read <- function(name) {
    column <- get_column(data, name, "data")
    column <- with_labels(plain_values(column), value_labels(column))
    if (length(rows) < nrow(data)) take_rows(column, rows) else column
  }
  names <- Filter(Negate(is_constant), all.vars(model$everything))
  raw <- lapply(stats::setNames(nm = names), read)
  clean <- Map(clean_column, raw, names)
  check_no_text_numbers(clean, model, has_event)
  altered <- names[!as.logical(Map(identical, raw, clean))]
  for (name in setdiff(altered, all.vars(model$arm))) {
    inform_merged(raw[[name]], clean[[name]], name)
  }
  scope <- formula_scope(model$everything, environment)
  others <- function() {
    is_usable <- vapply(data, is.atomic, NA) & validEnc(names(data)) & !duplicated(names(data))
    lapply(stats::setNames(nm = setdiff(names(data)[is_usable], c(names, "", NA))), read)
  }
  list(
    raw = raw,
    clean = clean,
    altered = altered,
    others = others,
    scope = scope,
    size = length(rows)
  )
}

# A column as a formula's expressions see it. Text loses its padding, spellings are merged and
# blanks are missing; a factor's levels, used or not, and value labels stay.
clean_column <- function(column, name) {
  labels <- value_labels(column)
  values <- plain_values(column)
  if (!is_text(values)) {
    return(with_labels(values, labels))
  }
  categories <- as_categories(values, name)
  respell <- function(text) {
    commonest <- levels(categories)[match(text_key(text, name), name_key(levels(categories)))]
    ifelse(is.na(commonest), trim_text(text), commonest)
  }
  if (is.factor(values)) {
    is.na(values) <- is.na(categories)
    levels(values) <- respell(levels(values))
    return(values)
  }
  if (!is.null(labels)) {
    labels[] <- respell(labels)
  }
  with_labels(as.character(categories), labels)
}

# Numbers read as text are refused, unless the formula says what to make of them.
check_no_text_numbers <- function(columns, model, has_event) {
  categorical <- c(
    c("factor", "as.factor", "as_factor", "ordered", "as.ordered", "strata", "cluster"),
    grep("^frailty", names(special_roles), value = TRUE)
  )
  # Of a factor, as.numeric() gives the codes.
  converts_text <- function(call) length(call) > 1L && !is.factor(columns[[deparse1(call[[2L]])]])
  declared <- c(
    model$arm,
    if (has_event && is.symbol(model$outcome)) model$outcome,
    calls_to(model$everything, categorical),
    Filter(converts_text, calls_to(model$everything, "as.numeric"))
  )
  for (name in setdiff(names(columns), unlist(lapply(declared, all.vars)))) {
    if (looks_like_numbers(columns[[name]])) {
      abort_text_column(
        columns[[name]],
        name,
        i = "If these are categories, write {.code factor({quote_names(name)})}."
      )
    }
  }
}

# Case can be all that tells two categories apart, as in genotypes.
inform_merged <- function(raw, clean, name) {
  merged <- setdiff(trim_text(values_in_use(raw)), c(values_in_use(clean), "", NA))
  if (length(merged) > 0L) {
    inform_cumau(
      "In {.field {name}}, taking {describe(merged)} for other spellings of
       {describe(values_in_use(clean[unpadded(raw) %in% merged]))}."
    )
  }
}
