# The call of look_estimates() for a table of patients. Its formula is built from picked columns.

patients_code <- function(ask, table, plan) {
  is_timed <- plan$endpoint == "log_hazard_ratio"
  picks <- ask_patient_columns(ask, table, plan)
  cuts <- if (is_timed) {
    ask("cuts")
  } else if (nzchar(picks$look_column)) {
    ask_cuts(ask, table[[picks$look_column]])
  }
  variance <- if (plan$endpoint == "mean_difference") ask("variance")
  arms <- ask_arms(ask, table, picks$arm_column)
  roles <- if (plan$endpoint != "mean_difference") ask_roles(ask, table, picks$outcome_column)
  need_picks(c(picks, arms))
  check_distinct_picks(picks)
  subgroups <- subgroup_code(ask, table, picks$subgroup_column, plan$subgroups)
  outcome <- outcome_code(table, picks$outcome_column, roles)
  schedule <- (if (is_timed) calendar_code else look_schedule_code)(ask, table, picks, cuts)
  term <- if (is_timed) call("Surv", schedule$time, outcome$term) else outcome$term
  estimate <- make_call(
    "look_estimates",
    call("~", term, model_terms(picks, is_timed)),
    data = quote(data),
    subgroup = picks$subgroup_column,
    look = schedule[["look"]],
    entry = picks$entry_column %||% schedule$entry,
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
    schedule$code,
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
    among <- setdiff(among, unlist(picks))
    is_outcome <- usual == "outcome_column"
    guess <- if (is_outcome) guess_outcome(among) else guess_column(among, usual_names[[usual]])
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
    pick("look_column", label = "Look, or date", help = look_help)
  }
  others <- table[setdiff(columns, unlist(picks))]
  offer <- function(id, among) {
    if (length(among) > 0L) picks[[id]] <<- ask(id, choices = stats::setNames(nm = among))
  }
  offer("covariates", mostly_numbers(others))
  offer("strata", few_valued(others, 2L))
  picks
}

look_help <- "The first analysis to see the outcome, as 1, 2 and so on, or the date of the outcome."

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

model_terms <- function(picks, is_timed) {
  stratum <- function(column) call(if (is_timed) "strata" else "factor", as.symbol(column))
  plain <- lapply(c(picks$arm_column, picks$covariates), as.symbol)
  chain_calls("+", c(plain, lapply(picks$strata, stratum)))
}

chain_calls <- function(operator, terms) {
  Reduce(function(left, right) call(operator, left, right), terms)
}
