# The outcome: which value is the event, and which models suit it.

read_outcome <- function(expression, source, event) {
  name <- deparse1(expression)
  if (may_find_columns(expression)) {
    source[c("raw", "clean")] <- lapply(source[c("raw", "clean")], c, source$others())
  }
  outcome <- evaluate_variable(expression, source, must_vary = TRUE)
  if (!is.null(event)) {
    return(is_event(outcome, name, event))
  }
  outcome <- plain_values(outcome)
  if (is_text(outcome) && !is.ordered(outcome)) {
    abort_text_outcome(outcome, name)
  }
  if (inherits(outcome, "Surv")) {
    check_one_kind_of_event(outcome, expression)
    warn_censoring_flag(expression)
    warn_doubtful_events(unclass(outcome)[, "status"], status_expression(expression), source)
  } else if (is.ordered(outcome)) {
    warn_alphabetical_levels(outcome, expression)
  } else if (NCOL(outcome) == 1L && (is.numeric(outcome) || is.logical(outcome))) {
    outcome <- as.vector(outcome)
    warn_doubtful_events(outcome, expression, source)
  }
  outcome
}

# Helpers for CDISC tables look up columns that the formula does not name, in their caller's frame.
may_find_columns <- function(expression) {
  functions <- setdiff(all.names(expression), c(all.vars(expression), "survival", "Surv"))
  !all(vapply(functions, exists, NA, envir = baseenv(), inherits = FALSE))
}

is_event <- function(outcome, name, event) {
  if (!is.null(dim(outcome))) {
    abort_cumau(
      "{.arg event} is for an outcome with two values, not {describe(outcome)}.",
      i = "Say which value is the event inside the outcome, as in {.code Surv(time, status == 1)}."
    )
  }
  categories <- as_categories(outcome, name)
  values <- levels(categories)
  if (length(values) > 2L) {
    abort_cumau(
      "{.arg event} is for an outcome with two values, but {.field {name}} has {length(values)}:
       {describe(values)}.",
      i = "Leave {.arg event} out, and write the outcome as a comparison, such as
           {.code {name} == {describe(values_in_use(outcome)[[1L]])}}.",
      i = "First set any value that says nothing of the outcome to {.code NA}."
    )
  }
  position <- match_category(event, categories, outcome, "event")
  if (is.na(position)) {
    abort_cumau(
      "{.arg event} must be one value that occurs in {.field {name}}, not {describe(event)}.",
      i = "The values are {describe(values)}."
    )
  }
  counts <- cbind(stats::setNames(tabulate(categories, length(values)), values), 0L)
  is_unknown <- says_unknown(values) & seq_along(values) != position
  warn_counted_unknown(counts[is_unknown, , drop = FALSE], name)
  as.integer(categories) == position
}

abort_text_outcome <- function(outcome, name) {
  values <- levels(as_categories(outcome, name))
  abort_cumau(
    "The outcome {.field {name}} holds text: {describe(values)}.",
    i = if (length(values) %in% 1:2) {
      "Say which value counts: {.or {.code {paste('event =', vapply(values, describe, ''))}}}."
    } else if (length(values) > 2L) {
      "Write it as a comparison, such as {.code {name} == {describe(values[[1L]])}}, or make it an
       ordered factor, with {.code ordered({name}, levels = c(...))} from lowest to highest."
    }
  )
}

# The arguments by name of a call of Surv(), or `NULL` for any other expression.
surv_arguments <- function(expression) {
  if (rlang::is_call(expression, "Surv")) as.list(match.call(survival::Surv, expression))
}

status_expression <- function(expression) {
  arguments <- surv_arguments(expression)
  arguments[["event"]] %||% arguments[["time2"]]
}

# A status of several codes, rewritten as the comparison that was probably meant.
status_comparison <- function(expression) {
  status <- status_expression(expression)
  if (length(all.vars(status)) == 1L) {
    column <- as.symbol(all.vars(status))
    is_censoring <- rlang::is_call(status, "-") || is_censoring_flag(column)
    deparse1(call("==", column, if (is_censoring) 0 else 1))
  }
}

# Surv() takes a factor for the states of a multi-state model, whatever its levels mean.
check_one_kind_of_event <- function(outcome, expression) {
  states <- attr(outcome, "states")
  if (!is.null(states)) {
    abort_cumau(
      "The status in {.code {deparse1(expression)}} is a factor, which {.fn Surv} takes for several
       kinds of event.",
      i = "Compare it with the event's level, as in
           {.code {deparse1(call('==', status_expression(expression) %||% quote(status),
           states[[length(states)]]))}}."
    )
  }
}

# ADaM's flag is 0 for an event, the opposite of what Surv() takes.
is_censoring_flag <- function(expression) {
  is.symbol(expression) && toupper(as.character(expression)) == "CNSR"
}

warn_censoring_flag <- function(expression) {
  status <- status_expression(expression)
  if (is_censoring_flag(status)) {
    warn_cumau(
      "{.code {deparse1(expression)}} counts the censored patients as events.",
      i = "If 0 marks an event, as in ADaM, write {.code {deparse1(status)} == 0}."
    )
  }
}

# Every kind of outcome that this one can be taken for.
outcome_kinds <- function(outcome) {
  if (inherits(outcome, "Surv")) {
    if (attr(outcome, "type") %in% c("right", "counting")) "time"
  } else if (is.ordered(outcome)) {
    "ordered"
  } else if (is.null(dim(outcome)) && (is.numeric(outcome) || is.logical(outcome))) {
    is_count <- all(outcome >= 0) && all(outcome == trunc(outcome))
    c("number", if (is_count) "count", if (is_count && all(outcome <= 1)) "binary")
  }
}

check_outcome_kind <- function(outcome, name, measure) {
  kinds <- outcome_kinds(outcome)
  kind <- intersect(names(measures[[measure]]$models), kinds)
  if (length(kind) == 0L) {
    is_plain <- "number" %in% kinds
    needs_event <- is_plain && length(unique(outcome)) == 2L
    abort_cumau(
      "For {.code measure = \"{measure}\"}, the outcome {.field {name}} must be
       {measures[[measure]]$outcome}, not {describe(if (is_plain) unique(outcome) else outcome)}.",
      i = if (inherits(outcome, "Surv")) "Its censoring is of type {.val {attr(outcome, 'type')}}.",
      i = if (needs_event && "binary" %in% names(measures[[measure]]$models)) {
        "Say which value counts, with {.arg event}."
      }
    )
  }
  kind
}

# Each patient's number of events, or `NULL` for an outcome that has none.
count_events <- function(outcome, kind) {
  switch(kind, binary = , count = outcome, time = unclass(outcome)[, "status"])
}
