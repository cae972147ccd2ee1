# Data that contradict the decisions. Intervals for any other decisions would be wrong.

# The report, with the subgroups that it `is_reported` for and that it `is_new` for, or `NULL` if
# it makes no look.
admit_report <- function(report, course, look, overrun) {
  subgroups <- subgroup_names(course$design)
  report$is_reported <- report$is_new <- !is.na(report$estimate)
  if (look == 1L) {
    return(check_first_report(report, subgroups))
  }
  latest <- latest_decision(course)
  is_due <- goes_on(latest) && look == latest$look + 1L
  is_enrolled <- is_due & seq_along(subgroups) %in% latest$members
  before <- c(last_look(course$looks), list(n = course[["n"]]))
  report$is_new <- report$is_reported & !is_repeat(report, before, is_enrolled)
  if (isTRUE(report$omits_dropped) && !overrun) {
    report <- set_aside(report, !is_enrolled, subgroups)
  }
  is_surplus <- report$is_new & !is_enrolled
  if (any(is_surplus) && (!overrun || look > latest$look + 1L)) {
    abort_surplus_data(report, subgroups[is_surplus], course, look)
  }
  if (any(report$is_new | is_enrolled & (report$is_reported | isTRUE(report$took_place)))) report
}

check_first_report <- function(report, subgroups) {
  if (!all(report$is_reported)) {
    abort_cumau(
      "{report$source} has no estimate for {.val {subgroups[!report$is_reported]}}.",
      i = "The rule needs every subgroup's estimate at the first look."
    )
  }
  report
}

# Without standard errors, an enrolled subgroup's estimate may be the same by chance. With events
# to count, so may both, and only `n` or `model_se` shows the new patients.
is_repeat <- function(report, before, is_enrolled) {
  is_same <- function(name) abs(report[[name]] - before[[name]]) <= 1e-12 * abs(before[[name]])
  is_unchanged <- is_same("estimate") & if (is.null(report$se)) !is_enrolled else is_same("se")
  is_repeated <- !isTRUE(report$is_increment) & is_unchanged %in% TRUE
  if (any(is_repeated)) is_repeated & !has_grown(report, before, is_enrolled) else is_repeated
}

has_grown <- function(report, before, is_enrolled) {
  ratio <- function(name) (report[[name]] %||% NA) / (before[[name]] %||% NA)
  # A user's own `n` may count the whole trial.
  is_own_count <- is_enrolled | lengths(report$origin %||% list(NULL)) > 0L
  (ratio("n") > 1 & is_own_count | ratio("model_se") < 1 - 1e-6) %in% TRUE
}

set_aside <- function(report, is_dropped, subgroups) {
  unused <- subgroups[is_dropped & report$is_reported]
  if (length(unused) > 0L) {
    inform_cumau(
      "Setting aside {report$source} for {.val {unused}}, which the rule did not continue.",
      i = "To use data from patients who were enrolled already, set {.code overrun = TRUE}. If the
           committee went on against the rule, give {.code departed = 1}."
    )
  }
  report$is_new <- report$is_new & !is_dropped
  report
}

abort_surplus_data <- function(report, surplus, course, look) {
  latest <- latest_decision(course)
  if (look > latest$look + 1L) {
    abort_contradiction(
      course,
      latest,
      "{report$source} has data, but the trial can have none after look {latest$look + 1L}.",
      i = if (goes_on(latest)) {
        "That look is the final analysis."
      } else {
        "Overrun after an early end is one more look. Give only its last estimates, as look
         {latest$look + 1L}; with calendar cuts, leave out those in between."
      },
      i = if (!goes_on(latest)) {
        "If the committee overruled the rule and went on, give {.code departed = {latest$look}}."
      }
    )
  }
  position <- match(surplus[[1L]], subgroup_names(course$design))
  dropping <- Find(function(interim) !position %in% interim$members, course$interims) %||% latest
  abort_contradiction(
    course,
    dropping,
    "{report$source} has data for {.val {surplus}},
     {if (goes_on(dropping)) 'which the rule did not select' else 'after the trial ended'}.",
    i = "If the committee overruled the rule and went on enrolling, give
         {.code departed = {dropping$look}}.",
    i = "Only if they all come from patients who were enrolled already, set {.code overrun = TRUE}."
  )
}

# A subgroup that the rule continued, but whose new data end there, may in fact have been dropped.
# It is `"absent"` from the later looks or only `"repeated"` in them. Those of the two that are
# `refused` are errors.
check_data_end <- function(course, refused = NULL, readers = list()) {
  last_with <- function(field) {
    last <- integer(length(course$design$prevalence))
    for (look in seq_along(course$looks)) {
      last[course$looks[[look]][[field]]] <- look
    }
    last
  }
  last_reported <- last_with("is_reported")
  last_new <- last_with("is_new")
  for (interim in Filter(goes_on, course$interims)) {
    lacking <- function(last) interim$members[last[interim$members] <= interim$look]
    absent <- lacking(last_reported)
    if (length(absent) > 0L && "absent" %in% refused) {
      abort_absent(course, interim, absent, source_of(interim$look + 1L, readers, interim$members))
    }
    ended <- subgroup_names(course$design)[lacking(last_new)]
    if (length(ended) == 0L || interim$look == length(course$looks)) {
      next
    }
    if ("repeated" %in% refused) {
      abort_contradiction(
        course,
        interim,
        "{.arg looks} only repeats {.val {ended}} from look {interim$look + 1L} on, though the rule
         selected it to continue.",
        i = "If it did continue but gained no data, name what to report in {.arg population}.",
        i = advice_on_dropping
      )
    }
    warn_cumau(
      "The rule continued with {.val {ended}} at look {interim$look}, but no new data followed.",
      i = "If enrolment stopped there, the trial did not follow this rule, and intervals that assume
           it did are wrong."
    )
  }
}

advice_on_dropping <- "If the committee ended enrolment against the rule, give
  {.code departed = {interim$look}}. If the trial is still running, use {.fn interim_decision}."

source_of <- function(look, readers, enrolled) {
  if (look > length(readers)) paste("The trial's look", look) else readers[[look]](enrolled)$source
}

abort_absent <- function(course, interim, absent, source) {
  abort_contradiction(
    course,
    interim,
    "{source} has no estimate for {.val {subgroup_names(course$design)[absent]}}, which the rule
     selected to continue.",
    i = if (length(absent) < length(interim$members)) {
      "If a subgroup continued but gained no data, repeat its cumulative estimate and standard
       error, and name what to report in {.arg population}."
    },
    i = advice_on_dropping
  )
}

abort_contradiction <- function(course, decision, ..., envir = parent.frame()) {
  abort_cumau(
    ...,
    i = "{decision_text}",
    i = "{reason_text}",
    i = "Otherwise check the data, and that the design states the rule that the trial followed:
         intervals for any other decision would be wrong.",
    envir = rlang::env(
      envir,
      decision_text = format_decision(decision, course$design),
      reason_text = format_reason(decision, course$design)
    )
  )
}
