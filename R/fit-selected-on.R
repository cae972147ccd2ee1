# Trials whose rules saw one endpoint, and which report another.

follow_selected_on <- function(design, selected_on, overrun, departure) {
  readers <- selected_on_readers(selected_on, subgroup_names(design))
  tables <- given_tables(looks = selected_on, arg = "selected_on")
  decide_so_far(design, readers, overrun, tables, departure = departure)
}

se_ratios <- function(seen, course) {
  interims <- seq_along(course$interims)
  check_same_looks(seen$looks[interims], course$looks[interims], subgroup_names(course$design))
  planned <- if (has_planned_se(course$design, 1L)) planned_se(course$design, 1L)
  if (identical(seen$looks[[1L]]$se, planned) && identical(course$looks[[1L]]$se, planned)) {
    inform_cumau(
      "Both endpoints take their standard errors from the design's {.arg sigma}.",
      i = "Unless that is right for both, give one of them as a data frame with {.field se}."
    )
  }
  look_matrix(seen$looks[interims], "best_se") / look_matrix(course$looks[interims], "best_se")
}

check_correlation <- function(correlation, selected_on, subgroups) {
  if (is.null(correlation) != is.null(selected_on)) {
    abort_cumau(
      if (is.null(correlation)) {
        "{.arg selected_on} needs {.arg correlation}, between its estimates and the reported ones."
      } else {
        "{.arg correlation} needs {.arg selected_on}, the estimates that the rules saw."
      }
    )
  }
  if (is.null(correlation)) {
    return(NULL)
  }
  if (!is.numeric(correlation) || !isTRUE(all(abs(correlation) <= 1))) {
    abort_argument("correlation", "from -1 to 1", correlation)
  }
  # One name that is a subgroup's would leave the others' correlation unsaid.
  if (
    length(correlation) == 1L && !any(name_key(names(correlation) %||% "") %in% name_key(subgroups))
  ) {
    return(rep(as.double(correlation), length(subgroups)))
  }
  position <- subgroup_order(names(correlation), length(correlation), subgroups, "correlation")
  as.double(correlation)[position]
}

recorded_decision <- function(interims, look) {
  if (look > length(interims)) {
    abort_cumau(
      "{.arg selected_on} has no estimates for look {look}, which the trial reached.",
      i = "Give what the rules saw at every interim look, in the form of {.arg looks}."
    )
  }
  interims[[look]]
}

# The correlation is between estimates from the same patients.
check_same_looks <- function(seen, reported, subgroups) {
  differs <- which(look_matrix(seen, "is_new") != look_matrix(reported, "is_new"), arr.ind = TRUE)
  if (nrow(differs) > 0L) {
    abort_cumau(
      "At look {differs[[1L, 2L]]}, only one of {.arg selected_on} and the reported endpoint has
       new data for {.val {subgroups[[differs[[1L, 1L]]]]}}.",
      i = "At each interim look, report the eventual results of the patients that the rule saw."
    )
  }
}
