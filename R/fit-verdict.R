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

# What the test saw at the look that ended the trial, of the endpoint that the rules saw, or what
# another `statistic` would have seen. It is `NULL` if that look is yet to come.
ending_seen <- function(decision, statistic = NULL, analysis = list(conditioning = "stagewise")) {
  look <- ending_look(decision)
  if (length(decision$looks) < look) {
    return(NULL)
  }
  latest <- latest_decision(decision)
  if (!goes_on(latest)) {
    data <- decision$looks[[look]]
    return(if (is.null(statistic)) latest else replace(latest, guard_fields, data[guard_fields]))
  }
  final_seen(decision, latest$members, statistic %||% decision$design$statistic, analysis)
}

# What a `statistic` sees of a population at the final analysis.
final_seen <- function(decision, members, statistic, analysis) {
  look <- ending_look(decision)
  data <- decision$looks[[look]]
  weights <- population_weights(list(members), decision$design)
  # Every subgroup stands in for the population, whose naive result may pool the stages instead.
  target <- derive_targets(weights, decision$looks[seq_len(look)], analysis)
  scale <- target$se / weighted_sum(weights, data$estimate, data$model_se)[["se"]]
  seen <- list(look = look, enrolled = members, estimate = 0 * data$estimate + target$estimate)
  seen <- c(seen, list(se = scale * data$model_se, look_df = data$df))
  if (statistic == "guarded") {
    seen[guard_fields] <- list(scale * data$null_se, pmin(data$df, data$look_df, na.rm = TRUE))
  }
  seen
}

has_succeeded <- function(decision, analysis, claims) {
  if (!is.null(claims)) {
    is_untested <- is.null(decision$design$closed) && is.null(ending_seen(decision))
    return(any(claims$claimed) || if (is_untested) NA else FALSE)
  }
  if (!goes_on(decision)) {
    return(decision$action == "success")
  }
  seen <- if (!is.null(decision$design$efficacy)) ending_seen(decision, analysis = analysis)
  if (is.null(seen)) NA else ask_core(seen, decision$design)$action == "success"
}

format_outcome <- function(fit) {
  decision <- fit$decision
  design <- decision$design
  latest <- latest_decision(decision)
  population <- population_in_words(latest, design)
  when <- format_look(ending_look(decision), design)
  stopped <- paste(if (is.null(latest$planned)) "stopped for futility" else "was stopped", when)
  made <- if (!is.null(design$claims)) format_claims_made(fit$claims, design)
  if (!is.null(made)) {
    paste(c(made, if (latest$action == "stop") stopped), collapse = ", and ")
  } else if (latest$action == "stop") {
    stopped
  } else if (is.na(fit$success)) {
    paste("ran to its end in", population)
  } else if (!is.null(design$claims)) {
    "ran to its end, and did not succeed in any population"
  } else {
    paste(if (fit$success) "succeeded in" else "did not succeed in", population, when)
  }
}

# With `is_brief`, for a plot's title.
format_verdict <- function(fit, is_brief = FALSE) {
  decision <- fit$decision
  design <- decision$design
  is_tested <- isTRUE(fit$success) || !is.na(fit$success) && decision$action != "stop"
  against <- if (is_tested && (design$null != 0 || fit$analysis$null != 0)) {
    paste0(", with ", name_effect(design$null, decision$endpoint), " as its null")
  }
  paste0("The trial ", format_outcome(fit), against, if (!is_brief) paste0(format_test(fit), "."))
}

# Whether each interval of some results lies wholly on the beneficial side of a null effect.
beats_null <- function(results, design, null = design$null) {
  nearest <- if (design$benefit == "higher") results$conf.low else results$conf.high
  distance <- beyond_null(nearest, design, null)
  # A duality limit is often the null effect itself, which it then excludes.
  distance > 0 | distance == 0 & (results[["method"]] %||% "") == "duality"
}

check_same_null <- function(fit) {
  design <- fit$decision$design
  null <- fit$analysis$null
  if (is.na(fit$success) || length(fit$selected) == 0L || null == design$null) {
    return()
  }
  is_selected <- fit$results$population %in% fit$targets$population[is_selected_target(fit)]
  if (any(beats_null(fit$results[is_selected, ], design, null) != has_claimed_selection(fit))) {
    warn_cumau(
      "The verdict and the p-values answer different questions. The verdict's null is
       {name_effect(design$null, fit$decision$endpoint)}, and theirs
       {name_effect(null, fit$endpoint)}.",
      i = "A margin that the trial was to beat belongs in the design, as its {.arg null}."
    )
  }
}

format_test <- function(fit) {
  design <- fit$decision$design
  has_one_test <- !is.null(design$efficacy) && is.null(design$claims)
  if (!has_one_test || is.na(fit$success) || length(fit$selected) == 0L) {
    return(NULL)
  }
  seen <- ending_seen(fit$decision, analysis = fit$analysis)
  paste0(
    ": ",
    format_tested_z(seen, latest_decision(fit$decision)$members, design),
    if (!is.null(fit$correlation)) " for the endpoint that the rules saw",
    ", against a boundary of ",
    sub("^-$", "none", format_z(design$efficacy[[ending_look(fit$decision)]]))
  )
}

# The final analysis allows for estimated variances whatever the design's `statistic`.
format_tested_z <- function(seen, members, design) {
  z <- format_z(tested_z(seen, members, design))
  wald <- format_z(tested_z(unguarded(seen), members, design))
  if (z == wald || design$statistic == "wald") {
    paste("z =", z)
  } else {
    paste0("the guarded z = ", z, " (Wald's is ", wald, ")")
  }
}
