# A trial's course: its `looks`, and the decision at each of its `interims`.

# The trial's `course` on the reported `endpoint`, the `decision` on what the rules saw, and the
# `response` of each of those estimates to the reported one, with a column an interim look.
read_trial <- function(
  design,
  readers,
  endpoint,
  overrun,
  selected_on = NULL,
  correlation = NULL,
  departure = NULL
) {
  correlation <- check_correlation(correlation, selected_on, subgroup_names(design))
  if (!is.null(selected_on) && !is.null(design$closed)) {
    design <- tested_at_end(design)
  }
  seen <- if (!is.null(selected_on)) follow_selected_on(design, selected_on, overrun, departure)
  course <- follow_trial(design, readers, overrun, interims = seen$interims, departure = departure)
  if (is.null(design$claims)) {
    course <- ended_by_wald(course, overrun)
  } else if (is.null(seen)) {
    follow <- function(design) follow_trial(design, readers, overrun, departure = departure)
    course <- claimed_by_wald(course, follow)
  }
  if (!is.null(seen)) {
    seen <- new_decision(replace(seen, "interims", course["interims"]), seen$endpoint)
  }
  check_selected_on(seen, course, endpoint)
  list(
    course = course,
    endpoint = endpoint,
    decision = seen %||% new_decision(course, endpoint),
    response = if (is.null(seen)) {
      matrix(1, length(design$prevalence), length(course$interims))
    } else {
      correlation * se_ratios(seen, course)
    },
    correlation = correlation
  )
}

# Reads each look in the light of the decision before it. With `interims`, the decisions were
# made on other data.
follow_trial <- function(
  design,
  readers,
  overrun,
  needs_se = TRUE,
  interims = NULL,
  departure = NULL
) {
  course <- list(design = design, looks = list(), interims = list(), departed = departure$look)
  for (look in seq_along(readers)) {
    latest <- latest_decision(course)
    report <- readers[[look]](if (goes_on(latest)) latest$members else integer())
    report <- admit_report(report, course, look, overrun)
    if (is.null(report)) {
      next
    }
    report$se <- report$se %||% report_se(report, course, needs_se)
    course <- add_look(course, report, look)
    if (is.null(interims)) check_scale(report, course)
    if (look <= interim_count(design) && goes_on(latest)) {
      course$interims[[look]] <- if (is.null(interims)) {
        seen <- course$looks[[look]]
        seen$claimed <- if (!is.null(design$claims)) claimed_before_test(course)
        as_done(decide(design, look, latest$members, seen), departure, overrun)
      } else {
        recorded_decision(interims, look)
      }
    }
  }
  check_departure_reached(course)
  course
}

add_look <- function(course, report, look) {
  design <- course$design
  latest <- latest_decision(course)
  if (look == 1L) {
    check_guard_at_null(report, design)
  }
  report <- with_guard(report, design$null)
  if (!is.null(report[["n"]])) {
    course$n <- ifelse(report$is_new, report[["n"]], course[["n"]] %||% NA)
  }
  before <- if (look > 1L) course$looks[[look - 1L]]
  course$looks[[look]] <- accrue(report, before)
  if (!is.null(design$closed) && goes_on(latest)) {
    course$looks[[look]]$alone <- stage_alone(report, before, look, latest$members, design)
  }
  course
}

# Before the first look, the trial enrols everyone.
latest_decision <- function(course) {
  if (length(course$interims) == 0L) {
    return(list(members = seq_along(course$design$prevalence), action = "continue", size = NA))
  }
  course$interims[[length(course$interims)]]
}

# The design's standard errors, for a report without its own.
report_se <- function(report, course, needs_se) {
  design <- course$design
  latest <- latest_decision(course)
  if (!needs_se) {
    return(report$estimate * NA)
  }
  check_planned_size(latest)
  is_overrun <- report$is_new & !(goes_on(latest) & seq_along(report$is_new) %in% latest$members)
  if (any(is_overrun)) {
    abort_cumau(
      "{report$source} has no standard error for the overrun in
       {.val {subgroup_names(design)[is_overrun]}}, which the design does not plan.",
      i = "Give a data frame with columns {.field subgroup}, {.field estimate} and {.field se}."
    )
  }
  if (isTRUE(report$is_increment)) {
    return(planned_se(design, latest$look + 1L, latest$members, latest$size))
  }
  planned_after(design, course$interims)
}

# The course on the reported endpoint.
fit_course <- function(fit) {
  c(fit$decision[c("design", "interims", "departed")], fit["looks"])
}
