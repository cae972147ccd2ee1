# The user's expressions, evaluated on clean columns. Wherever cleaning could change what one means,
# the user is told.

# The value of `expression` on every row of `source`, which is from `formula_columns()`. An outcome
# or an arm `must_vary`.
evaluate_variable <- function(expression, source, must_vary = FALSE) {
  absent <- list()
  note_absent <- function(operator, sides) {
    absent <<- c(absent, absent_values(operator, sides, source$size))
  }
  value <- try_evaluate(expression, source$clean, source$scope, note_absent)
  if (inherits(value, "condition")) {
    abort_cumau(
      "Cannot evaluate {.arg formula} at {.code {deparse1(expression)}}.",
      i = if (inherits(value, "warning") && !is.null(status_comparison(expression))) {
        "If the status has several codes, compare it with the event's, as in
         {.code {status_comparison(expression)}}."
      },
      parent = value
    )
  }
  if (!is.atomic(value) || NROW(value) != source$size) {
    abort_cumau(
      "{.code {deparse1(expression)}} in {.arg formula} must give one value a row, not
       {describe(value)}."
    )
  }
  if (is.call(expression)) {
    check_meaning_kept(expression, value, source)
  }
  for (note in absent) {
    report <- if (must_vary && tells_nothing(value)) abort_cumau else warn_cumau
    report(
      "{.code {deparse1(expression)}} compares with a value that never occurs:
       {describe(note$absent)}.",
      i = "The values are {describe(note$values)}."
    )
  }
  value
}

# The value, or the condition that stopped it. A warning means that values were changed, as when
# Surv() meets a third status.
try_evaluate <- function(expression, columns, scope, observe = function(operator, sides) NULL) {
  comparison <- function(operator) {
    function(left, right) {
      sides <- list(unpadded(left), unpadded(right))
      check_comparable(operator, sides)
      observe(operator, sides)
      get(operator, baseenv())(sides[[1L]], sides[[2L]])
    }
  }
  operators <- lapply(stats::setNames(nm = c(equalities, "<", "<=", ">", ">=")), comparison)
  tryCatch(
    as_row_values(eval(expression, columns, list2env(operators, parent = scope))),
    error = identity,
    warning = identity
  )
}

# R would compare the two as text, and put "100" before 60.
check_comparable <- function(operator, sides) {
  has <- function(is_kind) any(vapply(sides, is_kind, NA))
  if (!operator %in% equalities && has(is.character) && has(is.numeric)) {
    stop("Text cannot be ordered against a number. Convert it with as.numeric().", call. = FALSE)
  }
}

equalities <- c("==", "!=", "%in%")

unpadded <- function(x) {
  if (is.factor(x)) {
    levels(x) <- trim_text(levels(x))
  } else if (is.character(x)) {
    x <- map_distinct(plain_values(x), trim_text)
  }
  x
}

# The constants in a comparison that its column neither holds nor declares as a level or label.
absent_values <- function(operator, sides, size) {
  is_column <- lengths(sides) == size
  if (sum(is_column) != 1L) {
    return(NULL)
  }
  column <- sides[is_column][[1L]]
  constants <- plain_values(sides[!is_column][[1L]])
  if (!operator %in% equalities && !is.factor(column)) {
    return(NULL)
  }
  values <- values_in_use(column)
  known <- c(values, levels(column), value_labels(column), NA, "")
  if (is.object(constants)) {
    constants <- as.character(constants)
  }
  is_absent <- !constants %in% known & !constants %in% values
  # A range of numbers is often wider than the data, but a word that is not there may be mistyped.
  if (any(is_absent) && (is.character(constants) || all(is_absent))) {
    list(list(absent = constants[is_absent], values = values))
  }
}

tells_nothing <- function(value) {
  if (inherits(value, "Surv")) {
    return(!any(value[, "status"] > 0, na.rm = TRUE))
  }
  length(values_in_use(value)) < 2L
}

# Evaluates the expression again on the text as it came, and reports a difference.
check_meaning_kept <- function(expression, value, source) {
  altered <- intersect(all.vars(expression), source$altered)
  as_written <- if (length(altered) > 0L) try_evaluate(expression, source$raw, source$scope)
  if (is.null(as_written) || inherits(as_written, "condition")) {
    return()
  }
  text <- as.character(Filter(is.character, parts_of(expression)))
  names_blank <- !all(nzchar(trim_text(text)))
  is_changed <- rows_differ(value, as_written)
  if (!names_blank) {
    # Patients left out for a blank are reported with the others who are left out.
    has_blank <- Reduce(`|`, lapply(source$clean[altered], is.na))
    is_handled <- !stats::complete.cases(value) | "is.na" %in% all.names(expression)
    is_changed <- is_changed & !(has_blank & is_handled)
  }
  if (any(is_changed)) {
    report <- if (names_blank || any(text != trim_text(text))) abort_cumau else warn_cumau
    report(
      "Tidying the text in {.field {altered}} changes {.code {deparse1(expression)}} in
       {sum(is_changed)} row{?s}.",
      i = "Padding is removed, spellings that differ in case are merged, and blanks are taken as
           missing: test for them with {.fn is.na}.",
      i = "To use the text as it is, compute this as a column of {.arg data} first."
    )
  }
}

rows_differ <- function(a, b) {
  comparable <- function(value) {
    if (!is_text(value)) {
      return(as.matrix(unclass(value)))
    }
    squeeze <- function(text) name_key(gsub("[\\h\\v]", "", text, perl = TRUE))
    as.matrix(map_distinct(as.character(value), squeeze))
  }
  a <- comparable(a)
  b <- comparable(b)
  if (!identical(dim(a), dim(b))) {
    return(rep(TRUE, nrow(a)))
  }
  rowSums(is.na(a) != is.na(b) | a != b, na.rm = TRUE) > 0
}
