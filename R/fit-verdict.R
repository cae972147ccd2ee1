# Whether a trial succeeded.

# The look that ended the trial. Any later one is overrun.
ending_look <- function(decision) {
  length(decision$interims) + goes_on(decision)
}

looks_before_overrun <- function(decision, looks) {
  seq_len(min(ending_look(decision), length(looks)))
}

# The selected population's naive `estimate`, `se` and `df` at the look that ended the trial.
ending_target <- function(decision, looks, analysis) {
  weights <- population_weights(list(latest_decision(decision)$members), decision$design)
  derive_targets(weights, looks[seq_len(ending_look(decision))], analysis)
}

# The value that has, with `df` degrees of freedom, the tail that `z` has in a normal law.
t_for <- function(z, df) {
  if (df == Inf) z else -sign(z) * stats::qt(pnorm(-abs(z), log.p = TRUE), df, log.p = TRUE)
}

# The z statistic of the final test, which is of the endpoint that the rules saw.
final_z <- function(decision, analysis) {
  if (!goes_on(decision) || length(decision$looks) < ending_look(decision)) {
    return(NA_real_)
  }
  target <- ending_target(decision, decision$looks, analysis)
  t <- target$estimate / target$se
  log_tail <- stats::pt(-abs(t), target$df, log.p = TRUE)
  if (target$df == Inf) t else -sign(t) * qnorm(log_tail, log.p = TRUE)
}

has_succeeded <- function(decision, analysis) {
  if (!goes_on(decision)) {
    return(decision$action == "success")
  }
  look <- ending_look(decision)
  z <- final_z(decision, analysis)
  if (is.null(decision$design$efficacy) || is.na(z)) {
    return(NA)
  }
  members <- latest_decision(decision)$members
  weights <- mean_weights(members, decision$design$prevalence)
  # Estimates that give the population this z.
  final <- list(look = look, enrolled = members, se = 0 * weights + 1)
  final$estimate <- final$se * z * sqrt(sum(weights^2))
  ask_core(final, decision$design)$action == "success"
}

# With `is_brief`, for a plot's title.
format_verdict <- function(fit, is_brief = FALSE) {
  decision <- fit$decision
  design <- decision$design
  latest <- latest_decision(decision)
  population <- population_in_words(latest, design)
  when <- if (goes_on(latest)) {
    "at the final analysis"
  } else {
    paste("at look", latest$look, "of", length(design$stage_sizes))
  }
  outcome <- if (latest$action == "stop") {
    paste(if (is.null(latest$planned)) "stopped for futility" else "was stopped", when)
  } else if (is.na(fit$success)) {
    paste("ran to its end in", population)
  } else {
    paste(if (fit$success) "succeeded in" else "did not succeed in", population, when)
  }
  paste0("The trial ", outcome, if (!is_brief) paste0(format_test(fit), "."))
}

format_test <- function(fit) {
  design <- fit$decision$design
  if (is.null(design$efficacy) || is.na(fit$success) || length(fit$selected) == 0L) {
    return(NULL)
  }
  latest <- latest_decision(fit$decision)
  z <- if (goes_on(latest)) final_z(fit$decision, fit$analysis) else selected_z(latest, design)
  paste0(
    ": z = ",
    format_z(z),
    if (!is.null(fit$correlation)) " for the endpoint that the rules saw",
    ", against a boundary of ",
    sub("^-$", "none", format_z(design$efficacy[[ending_look(fit$decision)]]))
  )
}
