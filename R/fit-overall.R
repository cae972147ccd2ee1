# The overall interval: the naive one, widened until it covers over all trials whatever the effects.

check_overall <- function(design, analysis, trial, population) {
  instead <- "{.code method = \"sequential\"} has no such limit."
  if (!is.null(trial) && length(trial$decision$selected) == 0L) {
    return()
  }
  check_searchable(design, "The overall interval", instead)
  if (is.null(trial)) {
    return()
  }
  selected <- population_weights(list(latest_decision(trial$course)$members), design)
  is_named <- function() any(is_population(read_populations(population, design), selected))
  scope <- if (!is.null(trial$correlation)) {
    "the endpoint that the rules saw"
  } else if (!is.null(population) && !is_named()) {
    paste("the selected population,", describe(colnames(selected)))
  } else if (!only_overruled_futility(trial$decision)) {
    "trials that followed their rules, or only went on past `futility`"
  }
  if (!is.null(scope)) {
    abort_cumau("The overall interval is only for {scope}.", i = instead)
  }
}

overall_procedure <- function(method, fit, alpha, laws) {
  design <- fit$decision$design
  tail <- tail_of(alpha, fit$analysis)
  margins <- fit$overall
  if (!identical(margins$tail, tail)) {
    margins <- overall_margins(design, fit$analysis, tail)
  }
  target <- ending_target(fit$decision, fit$looks, fit$analysis)
  t <- stats::qt(tail, target$df, lower.tail = FALSE)
  at_end <- lapply(margins[c("below", "above")], `[[`, ending_look(fit$decision))
  distances <- lapply(at_end, function(z) target$se * t_for(z, target$df))
  # The verdict rests on what the test saw, so the limit on the side of benefit must too.
  side <- if (design$benefit == "higher") "below" else "above"
  seen <- ending_seen(fit$decision, analysis = fit$analysis)
  tested <- tested_target(seen, latest_decision(fit$decision)$members, design)
  distances[[side]] <- max(tested$se * t_for(at_end[[side]], tested$df), t * target$se)
  estimate <- rep(target$estimate, length(fit$targets$population))
  stretched_procedure(
    estimate,
    lapply(distances, `/`, t),
    target$df,
    tail,
    fit$analysis$alternative
  )
}

check_agreement <- function(fit) {
  design <- fit$decision$design
  margins <- fit$overall
  if (any(is.null(margins$k), !can_succeed(design), is.na(fit$success))) {
    return()
  }
  row <- fit$results[fit$results$method == "overall", ]
  excludes <- beats_null(row, design)
  if (excludes != fit$success || !is.null(design$efficacy) && margins$k != 1) {
    warn_cumau(
      "The overall interval and the trial's verdict can disagree in this design, and here they
       {if (excludes == fit$success) 'do not' else 'do'}.",
      i = if (is.null(design$efficacy)) {
        "The rule's own successes are not calibrated to this level."
      } else if (margins$k != 1) {
        "At this level, its limit needs {sprintf('%.3f', margins$k)} times `efficacy`."
      } else {
        "Its limit is never nearer than the naive one, which is further out than the boundary."
      }
    )
  }
}
