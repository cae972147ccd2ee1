# The outcome of a table of patients, and what each of its values means.

ask_event <- function(ask, table, column) {
  if (nzchar(column)) {
    choices <- category_choices(table, column, "outcome_column")
    ask("event", choices = choices, guess = guess_event(names(choices), column))
  }
}

# The outcome's `term`, and the `code` that prepares its column.
outcome_code <- function(table, column, event) {
  if (is.null(event)) {
    first <- as.character(first_values(table[[column]]))
    if (length(first) > 0L && all(is_word(first))) {
      abort_field(
        "outcome_column",
        "Column {describe(column)} holds no numbers, but the design's endpoint is a measurement.",
        i = "Pick another column, or change the endpoint in the Design step."
      )
    }
    return(list(term = as.symbol(column), code = number_code(table, column, "outcome_column")))
  }
  check_event(event, written_values(table[[column]]), column)
  code <- missing_code(table, column)
  if (!is.character(table[[column]])) {
    event <- spellings(table[[column]], event)
  }
  # Unlike %in%, these comparisons leave a missing outcome missing.
  comparisons <- lapply(event, function(value) call("==", as.symbol(column), value))
  list(term = chain_calls("|", comparisons), code = code)
}

check_event <- function(event, values, column) {
  if (length(event) == 0L) {
    need_answer("event", "Tick what counts as the event.")
  }
  if (length(event) > 1L && all(name_key(values[!is.na(values)]) %in% name_key(event))) {
    abort_field("event", "Every value is ticked, so every patient would have the event.")
  }
  if (is_censoring_flag(as.symbol(column)) && !identical(event, "0")) {
    warn_cumau("In {column}, 0 usually marks the event, but here {event} {?is/are} taken for it.")
  }
}
