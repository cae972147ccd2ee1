# A trial's course: its `looks`, and the decision at each of its `interims`.
#
# A look has, for every subgroup:
# * `estimate`, `se`, `model_se`, `df`: the latest cumulative values;
# * `is_reported`: whether the look gave any, and `is_new`: whether they were not just repeated;
# * `stage_estimate`, `stage_se`: the independent increment, missing and infinite if there is none;
# * `best_estimate`, `best_se`: the cumulative values when the information last grew.
# It also has its `source` for messages, and whether it was given as an increment.

# The trial's `course` on the reported `endpoint`, the `decision` on what the rules saw, and the
# `response` of each of those estimates to the reported one, with a column an interim look.
read_trial <- function(design, readers, endpoint, overrun, selected_on = NULL, correlation = NULL) {
  correlation <- check_correlation(correlation, selected_on, subgroup_names(design))
  seen <- if (!is.null(selected_on)) follow_selected_on(design, selected_on, overrun)
  course <- follow_trial(design, readers, overrun, interims = seen$interims)
  check_continued(course, readers)
  check_cumulative(endpoint, course$looks, subgroup_names(design))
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
follow_trial <- function(design, readers, overrun, needs_se = TRUE, interims = NULL) {
  course <- list(design = design, looks = list(), interims = list())
  for (look in seq_along(readers)) {
    latest <- latest_decision(course)
    report <- readers[[look]](if (goes_on(latest)) latest$members else integer())
    report <- admit_report(report, course, look, overrun)
    if (is.null(report)) {
      next
    }
    report$se <- report$se %||% report_se(report, course, needs_se)
    course$looks[[look]] <- accrue(report, if (look > 1L) course$looks[[look - 1L]])
    if (look <= interim_count(design) && goes_on(latest)) {
      course$interims[[look]] <- if (is.null(interims)) {
        decide(design, look, latest$members, course$looks[[look]])
      } else {
        recorded_decision(interims, look)
      }
    }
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
  is_overrun <- report$is_new & !(goes_on(latest) & seq_along(report$is_new) %in% latest$members)
  if (any(is_overrun)) {
    abort_cumau(
      "{report$source} has no standard error for the overrun in
       {.val {subgroup_names(design)[is_overrun]}}, which the design does not plan.",
      i = "Give a data frame with columns {.field subgroup}, {.field estimate} and {.field se}."
    )
  }
  after <- function(interim) planned_se(design, interim$look + 1L, interim$members, interim$size)
  if (isTRUE(report$is_increment)) {
    return(after(latest))
  }
  Reduce(function(se, interim) pool_se(se, after(interim)), course$interims, planned_se(design, 1L))
}

# The standard error of an inverse-variance mean. `second` may be infinite.
pool_se <- function(first, second) {
  first / sqrt(1 + (first / second)^2)
}

# That mean, of two estimates that each come with a finite `se`.
pool_estimates <- function(first, second) {
  se <- pool_se(first[["se"]], second[["se"]])
  part <- function(one) one[["estimate"]] * (se / one[["se"]])^2
  list(estimate = part(first) + part(second), se = se)
}

# The look that a report makes of the one before it.
accrue <- function(report, before) {
  report$model_se <- report$model_se %||% report$se
  report$df <- report$df %||% (report$estimate * NA)
  stage <- list(estimate = report$estimate, se = report$model_se)
  grew <- report$is_new
  if (isTRUE(report$is_increment)) {
    pooled <- pool_estimates(list(estimate = before$best_estimate, se = before$best_se), stage)
    report$estimate <- pooled$estimate
    report$se <- report$model_se <- pooled$se
  } else if (!is.null(before)) {
    old_share <- (stage$se / before$best_se)^2
    grew <- grew & !is.na(old_share) & old_share < 1 - 1e-10
    stage$estimate <- (stage$estimate - old_share * before$best_estimate) / (1 - old_share)
    stage$se <- stage$se / sqrt(abs(1 - old_share))
  }
  update <- function(name, where, value = report[[name]]) {
    replace(before[[name]] %||% value, where, value[where])
  }
  list(
    estimate = update("estimate", report$is_new),
    se = update("se", report$is_new),
    model_se = update("model_se", report$is_new),
    df = update("df", report$is_new & !is.na(report$df)),
    is_reported = report$is_reported,
    is_new = report$is_new,
    stage_estimate = replace(stage$estimate, !grew, NA),
    stage_se = replace(stage$se, !grew, Inf),
    best_estimate = update("best_estimate", grew, report$estimate),
    best_se = update("best_se", grew, report$model_se),
    source = report$source,
    is_increment = isTRUE(report$is_increment)
  )
}

last_look <- function(looks) {
  looks[[length(looks)]]
}

# One field of every look, as a matrix with a row a subgroup.
look_matrix <- function(looks, field) {
  matrix(unlist(lapply(looks, `[[`, field)), ncol = length(looks))
}
