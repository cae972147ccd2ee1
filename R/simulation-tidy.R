# A simulation's tables, as users, its printout and its plots read them.

check_simulation <- function(x) {
  check_object(x, "cumau_simulation")
}

# The rows about each decision's first population: the selected one, unless others were named.
is_primary_row <- function(results) {
  first <- match(results$decision, results$decision)
  !is.na(results$population) & results$population == results$population[first]
}

# The groups of trials for which every method makes its promise.
promised_grouping <- function(simulation) {
  if ("sequential" %in% simulation$analysis$method) "selection" else "decision"
}

# As they are shown. The stored "overall" is also a method's name.
promised_results <- function(simulation) {
  is_by_selection <- promised_grouping(simulation) == "selection"
  results <- if (is_by_selection) simulation$by_selection else simulation$results
  all <- if ("stop" %in% results$decision) "all but stops" else "all trials"
  results$decision[results$decision == "overall"] <- all
  results
}

#' @rdname simulate_trials
#' @param x A result of `simulate_trials()`.
#' @param by `"decision"` groups the trials by how they ended, and `"selection"` by the population
#'   that was selected, however they then ended.
#' @export
tidy.cumau_simulation <- function(x, ..., by = "decision") {
  check_method_call()
  x <- check_simulation(x)
  if (check_choice(by, "by", c("decision", "selection")) == "decision") {
    return(x$results)
  }
  x$by_selection %||% abort_not_recorded("selections")
}

abort_not_recorded <- function(what) {
  abort_cumau(
    "This simulation was saved before {what} were recorded.",
    i = "Run {.fn simulate_trials} again on its {.field design} and {.field effect}."
  )
}

#' @export
as.data.frame.cumau_simulation <- function(x, ...) {
  tidy(x, ...)
}
