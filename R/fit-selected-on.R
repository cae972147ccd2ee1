# Trials whose rules saw one endpoint, and which report another.

follow_selected_on <- function(design, selected_on, overrun, departure) {
  readers <- selected_on_readers(selected_on, subgroup_names(design))
  tables <- given_tables(looks = selected_on, arg = "selected_on")
  decide_so_far(design, readers, overrun, tables, departure = departure)
}

saw_another_measure <- function(selected_on, design) {
  tables <- given_tables(NULL, looks = selected_on, arg = "selected_on")
  any(unlist(lapply(tables, attr, "measure", exact = TRUE)) != design$endpoint$measure)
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

# The law needs a reported endpoint whose every interim estimate is the final word on the patients
# that the rule saw. `seen` is the decision on what it saw, or `NULL` without `selected_on`.
check_selected_on <- function(seen, course, endpoint) {
  if (!is.null(seen)) {
    check_not_calendar_cut(seen, course, endpoint)
    if (is.null(seen$endpoint$counts) || is.null(endpoint$counts)) {
      check_same_growth(seen, course)
    } else {
      check_same_patients(seen$endpoint$counts, endpoint$counts, course)
    }
  }
}

# Estimated variances seldom move a share of information by this factor.
tolerated_growth <- 2

# Without counts, other patients still show: the reported endpoint's information then grows unlike
# that of the rules' own, or unlike the plan.
check_same_growth <- function(seen, course) {
  design <- with_sigma(course$design)
  looks <- looks_before_overrun(seen, course$looks)
  expected <- if (length(seen$looks) >= length(looks)) {
    look_matrix(seen$looks[looks], "best_se")
  } else if (!anyNA(design$stage_sizes) && is.null(seen$departed)) {
    planned_by_look(design, course$interims, looks)
  } else {
    look_matrix(seen$looks, "best_se")
  }
  multiple <- (expected / look_matrix(course$looks[seq_len(ncol(expected))], "best_se"))^2
  factors <- apply(multiple, 1L, spread)
  if (max(factors) > tolerated_growth) {
    warn_cumau(
      "In {.val {subgroup_names(design)[[which.max(factors)]]}}, the reported endpoint's information
       grows unlike what the rules saw or the design planned, by a factor of
       {sprintf('%.1f', max(factors))}.",
      i = "The intervals are wrong unless each interim look reports the eventual results of just the
           patients that the rule saw."
    )
  }
}

# Later follow-up of the same patients is correlated with what the rule saw of them.
check_not_calendar_cut <- function(seen, course, endpoint, refuse = abort_cumau) {
  interims <- seq_along(course$interims)
  estimates <- function(looks) look_matrix(looks[interims], "estimate")
  is_cumulative <- length(course$looks) > 1L && !last_look(course$looks)$is_increment
  is_another <- !identical(estimates(seen$looks), estimates(course$looks))
  if (is_timed(endpoint) && is_cumulative && is_another) {
    # Only `look_estimates()` and `rpact_estimates()` give `df`, and both follow the calendar.
    is_certain <- !all(is.na(last_look(course$looks)$df))
    report <- if (is_certain) refuse else warn_cumau
    report(
      "With {.arg selected_on}, hazard ratios from calendar cuts{if (is_certain) '' else ', as these
       may be,'} give no valid interval: later looks follow up the patients whom the rule saw.",
      i = "Follow each stage's patients for a time that was fixed in advance, fit them apart with
           {.fn stage_estimates}, and give those as {.arg stage1} and {.arg stage2}."
    )
  }
}

# A late endpoint usually lacks a few of the patients, which moves the correlation only a little.
tolerated_mismatch <- 0.05

check_same_patients <- function(seen, reported, course) {
  subgroups <- subgroup_names(course$design)
  by_arm <- function(counts) matrix(counts$patients, 2L)
  key <- function(counts) paste(counts$look, count_positions(counts, subgroups))[c(TRUE, FALSE)]
  seen <- seen[seen$look <= length(course$interims), ]
  saw <- by_arm(seen)
  has <- by_arm(reported)[, match(key(seen), key(reported)), drop = FALSE]
  mismatch <- colSums(abs(saw - has)) / colSums(saw)
  worst <- which.max(mismatch)
  if (isTRUE(mismatch[worst] > 0)) {
    report <- if (mismatch[[worst]] > tolerated_mismatch) abort_cumau else warn_cumau
    report(
      "At look {seen$look[[2L * worst]]}, {.arg selected_on} has {saw[1L, worst]} control and
       {saw[2L, worst]} treated patients in {.val {seen$subgroup[[2L * worst]]}}, but the reported
       endpoint has {has[1L, worst]} and {has[2L, worst]}.",
      i = "At each interim look, report the eventual results of the patients that the rule saw."
    )
  }
}
