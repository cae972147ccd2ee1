# Successes that the guarded test did not give.

# A trial whose data end at a success that only Wald's z gives was run by Wald's test.
ended_by_wald <- function(course, overrun) {
  if (all(is.na(unlist(lapply(course$interims, `[`, guard_fields))))) {
    return(course)
  }
  by_wald <- function(interim) {
    decide(course$design, interim$look, interim$enrolled, unguarded(interim))
  }
  is_end <- function(interim) {
    goes_on(interim) &&
      is.null(interim$planned) &&
      could_have_ended(course, interim$look, overrun) &&
      by_wald(interim)$action == "success"
  }
  end <- Find(is_end, course$interims)
  if (is.null(end)) {
    return(course)
  }
  # A look that went on past Wald's boundary was guarded, whatever the last one was.
  as_run <- function(interim) {
    wald <- by_wald(interim)
    if (is.null(interim$planned) && goes_on(wald)) wald else interim
  }
  course$interims <- c(lapply(course$interims[seq_len(end$look - 1L)], as_run), list(by_wald(end)))
  course$looks <- course$looks[seq_len(max(end$look, last_new_look(course)))]
  course
}

# The same for a design with claims. Those carry from look to look, so it must `follow()` them all.
claimed_by_wald <- function(course, follow) {
  is_unfinished <- goes_on(latest_decision(course)) &&
    last_new_look(course) <= length(course$interims)
  if (course$design$statistic == "wald" || !is_unfinished) {
    return(course)
  }
  design <- replace(course$design, "statistic", "wald")
  wald <- tryCatch(silently(follow(design)), cumau_error = function(contradiction) course)
  if (latest_decision(wald)$action != "success") {
    return(course)
  }
  warn_cumau(
    "This success rests on Wald's z. The guarded test, which allows for the estimated variances,
     would not have passed.",
    i = advice_on_wald,
    i = advice_on_ending
  )
  wald
}

advice_on_wald <- "Wald's test makes too many false claims in small samples, and with rare events in
                   unequal arms."
advice_on_ending <- "The data end here, so the trial is analysed by Wald's test. By its design it
                     should go on."

last_new_look <- function(course) {
  max(which(colSums(look_matrix(course$looks, "is_new")) > 0L))
}

# Whether nothing follows an interim look, or only what must be overrun.
could_have_ended <- function(course, look, overrun) {
  later <- last_new_look(course) - look
  is_unfinished <- goes_on(last_look(course$interims)) && length(course$interims) > look
  later == 0L || later == 1L && overrun && (is_unfinished || isFALSE(fills_stage(course, look)))
}

# `...` are for `ending_seen()`.
check_guarded_success <- function(decision, success = decision$action == "success", ...) {
  if (!isTRUE(success)) {
    return()
  }
  design <- decision$design
  if (!is.null(design$claims)) {
    return(tell_of_lacking_counts(decision, decision$looks[[1L]], seq_along(design$prevalence)))
  }
  seen <- ending_seen(decision, ...)
  guarded <- ending_seen(decision, "guarded", ...)
  members <- latest_decision(decision)$members
  is_own <- is.null(design$efficacy)
  z <- vapply(list(if (is_own) unguarded(seen) else seen, guarded), tested_z, 0, members, design)
  # A rule's own `success()` sees the guard as larger standard errors.
  if (is_own && isTRUE(z[[2L]] != 0)) {
    guarded$se <- guarded$se * z[[1L]] / z[[2L]]
  }
  if (ask_core(guarded, design)$action != "success") {
    warn_cumau(
      "This success rests on Wald's z of {format_z(z[[1L]])}. The guarded test, which allows for the
       estimated variances, has z = {format_z(z[[2L]])} and would not have passed.",
      i = advice_on_wald,
      i = if (design$statistic == "guarded" && !is_own) advice_on_ending
    )
  } else {
    tell_of_lacking_counts(decision, guarded, members)
  }
}

tell_of_lacking_counts <- function(decision, seen, members) {
  if (lacks_counts(decision, seen, members)) {
    inform_cumau(
      "The estimates come without the arms' events, so the test could not use the standard error
       without an effect. With rare events and unequal arms it then succeeds too often.",
      i = "Make them with {.fn look_estimates} or {.fn summary_estimates}, or add a column
           {.field null_se}."
    )
  }
}

lacks_counts <- function(decision, seen, members) {
  # An odds ratio may be of an ordinal outcome.
  is_binary <- isTRUE(decision$endpoint$measure %in% c("risk_difference", "log_risk_ratio"))
  is_guarded <- decision$design$statistic == "guarded" && !is.null(decision$design$efficacy)
  is_binary && is_guarded && anyNA(seen$null_se[members])
}
