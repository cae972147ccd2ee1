# The outcome of a table of patients, and what each of its values means.

blank_value <- "(blank)"

# A column's values, and last the cells that were read as missing, in their spellings.
value_choices <- function(table, column) {
  values <- table[[column]]
  marks <- if (is.character(values)) Filter(is_missing_text, unique(values)) else character()
  choices <- category_choices(table, column, "outcome_column", marks)
  if (anyNA(values)) {
    written <- setdiff(names(attr(table, "source")$missing[[column]]), "")
    label <- paste(c("Blank", if (length(written) > 0L) describe(written)), collapse = " or ")
    choices[[blank_value]] <- paste0(label, " (", format_count(sum(is.na(values))), ")")
  }
  choices
}

# The values that are an `event`, `no_event` and `no_outcome`, and those that are still `open`. Each
# question offers what the ones before it left.
ask_roles <- function(ask, table, column) {
  if (!nzchar(column)) {
    return(NULL)
  }
  choices <- value_choices(table, column)
  roles <- list(open = names(choices))
  for (id in c("event", "no_event", "no_outcome")) {
    guess <- switch(
      id,
      event = guess_event(setdiff(roles$open, blank_value), column),
      no_event = guess_no_event(roles$open, length(choices))
    )
    roles[[id]] <- ask(id, choices = choices[roles$open], guess = guess)
    roles$open <- setdiff(roles$open, roles[[id]])
    if (length(roles[[id]]) == 0L || length(roles$open) == 0L) {
      break
    }
  }
  roles
}

# The outcome's `term`, and the `code` that prepares its column.
outcome_code <- function(table, column, roles) {
  if (is.null(roles)) {
    return(measurement_code(table, column))
  }
  check_roles(roles, column)
  values <- table[[column]]
  assigned <- unlist(roles, use.names = FALSE)
  if (length(assigned) == 2L && !anyNA(values) && !looks_like_numbers(values)) {
    event <- if (is.character(values)) roles$event else spellings(values, roles$event)
    return(list(term = call("==", as.symbol(column), event)))
  }
  check_outcome_not_copied(as.symbol(column), table)
  # A value that a later file adds is then missing, and not a patient without the event.
  name <- utils::tail(make.unique(c(name_key(names(table)), "had_event"), "_"), 1L)
  mark <- function(role, flag) {
    written <- c(spellings(values, role), if (blank_value %in% role) NA)
    assignment(call("[", column_call(name), call("%in%", column_call(column), written)), flag)
  }
  code <- list(
    assignment(column_call(name), NA),
    mark(roles$event, TRUE),
    mark(roles$no_event, FALSE),
    record_code(paste0("Event: ", name, " is from ", format_roles(roles, column), "."))
  )
  list(term = as.symbol(name), code = code)
}

measurement_code <- function(table, column) {
  first <- as.character(first_values(table[[column]]))
  if (length(first) > 0L && all(is_word(first))) {
    abort_field(
      "outcome_column",
      "Column {describe(column)} holds no numbers, but the design's endpoint is a measurement.",
      i = "Pick another column, or change the endpoint in the Design step."
    )
  }
  list(term = as.symbol(column), code = number_code(table, column, "outcome_column"))
}

check_roles <- function(roles, column) {
  event <- roles$event
  if (length(event) == 0L) {
    need_answer("event", "Tick what counts as the event.")
  }
  if (is.null(roles$no_event)) {
    abort_field("event", "Every value is ticked, so every patient would have the event.")
  }
  if (length(roles$no_event) == 0L) {
    need_answer("no_event", "Tick what counts as no event. Nothing does until you say so.")
  }
  if (length(roles$open) > 0L) {
    need_answer(
      "no_outcome",
      "Say what {quoted(roles$open)} {?means/mean}: the event, no event, or a missing outcome."
    )
  }
  if (is_censoring_flag(as.symbol(column)) && !identical(event, "0")) {
    warn_cumau("In {column}, 0 usually marks the event, but here {event} {?is/are} taken for it.")
  }
}

format_roles <- function(roles, column) {
  either <- function(values) paste(quoted(values), collapse = " or ")
  paste0(
    quoted(column),
    " (the event: ",
    either(roles$event),
    "; no event: ",
    either(roles$no_event),
    if (length(roles$no_outcome) > 0L) paste("; missing:", either(roles$no_outcome)),
    ")"
  )
}

quoted <- function(values) {
  ifelse(values == blank_value, "blank", paste0("\u201c", values, "\u201d"))
}
