# The call of look_estimates() for a table of patients. Its formula is built from picked columns.

patients_code <- function(ask, table, plan) {
  is_timed <- plan$endpoint == "log_hazard_ratio"
  picks <- ask_patient_columns(ask, table, plan)
  cuts <- if (is_timed) ask("cuts")
  variance <- if (plan$endpoint == "mean_difference") ask("variance")
  arms <- ask_arms(ask, table, picks$arm_column)
  event <- if (plan$endpoint != "mean_difference") ask_event(ask, table, picks$outcome_column)
  need_picks(c(picks, arms))
  check_distinct_picks(picks)
  subgroups <- subgroup_code(ask, table, picks$subgroup_column, plan$subgroups)
  outcome <- outcome_code(table, picks$outcome_column, event)
  schedule <- if (is_timed) calendar_code(ask, table, picks, cuts)
  term <- if (is_timed) call("Surv", schedule$time, outcome$term) else outcome$term
  estimate <- make_call(
    "look_estimates",
    call("~", term, model_terms(picks, is_timed)),
    data = quote(data),
    subgroup = picks$subgroup_column,
    look = picks$look_column,
    entry = picks$entry_column,
    cuts = schedule$cuts,
    unit = schedule$unit,
    control = arms$control,
    treated = arms$treated,
    measure = plan$endpoint,
    variance = if (identical(variance, "robust")) variance
  )
  code <- c(
    subgroups,
    unlist(lapply(c(picks$arm_column, picks$strata), missing_code, table = table)),
    outcome$code,
    if (is_timed) schedule$code else look_code(table, picks$look_column),
    numbers_code(table, picks[names(picks) == "covariates"]),
    assignment("looks", estimate)
  )
  list(code = unname(code), picks = picks, is_stagewise = FALSE)
}

ask_patient_columns <- function(ask, table, plan) {
  columns <- names(table)
  subgroup <- guess_subgroup_column(table, plan$subgroups)
  picks <- list(subgroup_column = ask_column(ask, "subgroup_column", columns, subgroup))
  pick <- function(id, usual = id, among = columns, ...) {
    guess <- guess_column(setdiff(among, unlist(picks)), usual_names[[usual]])
    picks[[id]] <<- ask_column(ask, id, columns, guess, ...)
  }
  pick("arm_column", among = few_valued(table, 2L))
  if (plan$endpoint == "log_hazard_ratio") {
    pick("outcome_column", "status_column", few_valued(table), label = "Event or censoring")
    pick("time_column")
    pick("entry_column")
  } else {
    is_binary <- plan$endpoint != "mean_difference"
    among <- if (is_binary) few_valued(table) else mostly_numbers(table)
    kind <- if (is_binary) "yes or no" else "a measurement"
    pick("outcome_column", among = among, help = paste0("In the design, it is ", kind, "."))
    pick("look_column", help = "The first analysis to see the outcome: 1, 2, and so on.")
  }
  others <- table[setdiff(columns, unlist(picks))]
  offer <- function(id, among) {
    if (length(among) > 0L) picks[[id]] <<- ask(id, choices = stats::setNames(nm = among))
  }
  offer("covariates", mostly_numbers(others))
  offer("strata", few_valued(others, 2L))
  picks
}

ask_arms <- function(ask, table, column) {
  if (!nzchar(column)) {
    return(NULL)
  }
  choices <- category_choices(table, column, "arm_column")
  arms <- list(control = ask("control", choices = choices, guess = guess_control(names(choices))))
  if (length(choices) > 2L) {
    help <- paste("There are", length(choices), "arms. If one is a misspelling, mend the file.")
    arms$treated <- ask("treated", choices = choices, help = help)
    if (all(nzchar(arms))) {
      warn_cumau("Other arms' patients are not used: {choices[!names(choices) %in% arms]}.")
    }
  }
  arms
}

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

model_terms <- function(picks, is_timed) {
  stratum <- function(column) call(if (is_timed) "strata" else "factor", as.symbol(column))
  plain <- lapply(c(picks$arm_column, picks$covariates), as.symbol)
  chain_calls("+", c(plain, lapply(picks$strata, stratum)))
}

chain_calls <- function(operator, terms) {
  Reduce(function(left, right) call(operator, left, right), terms)
}

# The `code` that prepares entries and times, the `time` itself, the `cuts` and their `unit`.
calendar_code <- function(ask, table, picks, text) {
  items <- tidy_text(unlist(strsplit(typed_lines(text), ";|\t|, +(?![0-9]{4}(,|$))", perl = TRUE)))
  if (length(items) == 0L) {
    need_answer("cuts", "Give the date, or time, up to which each analysis saw the data.")
  }
  time <- as.symbol(picks$time_column)
  if (!spells_dates(table[[picks$entry_column]]) && !any(grepl("[-/[:alpha:]]|[.].*[.]", items))) {
    code <- numbers_code(table, picks[c("entry_column", "time_column")])
    return(list(code = code, time = time, cuts = typed_numbers(text, "cuts")))
  }
  cuts <- call("as.Date", format(typed_dates(items, "cuts")))
  if (spells_dates(table[[picks$time_column]])) {
    code <- date_code(ask, table, picks[c("entry_column", "time_column")])
    days <- bquote(as.numeric(.(time) - .(as.symbol(picks$entry_column))))
    return(list(code = code, time = days, cuts = cuts, unit = "days"))
  }
  unit <- ask("unit")
  list(
    code = c(
      date_code(ask, table, picks["entry_column"]),
      numbers_code(table, picks["time_column"])
    ),
    time = time,
    cuts = cuts,
    unit = if (unit != "read") unit
  )
}
