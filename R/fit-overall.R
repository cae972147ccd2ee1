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
  look <- ending_look(fit$decision)
  target <- ending_target(fit$decision, fit$looks, fit$analysis)
  # The verdict rests on what the test saw, so the limit on the side of benefit must too.
  seen <- ending_seen(fit$decision, analysis = fit$analysis)
  tested <- tested_target(seen, latest_decision(fit$decision)$members, design)
  sides <- limit_sides(design)
  judged <- stats::setNames(list(tested, target), sides)
  outward <- c(below = -1, above = 1)
  estimate <- rep(target$estimate, length(fit$targets$population))
  limits <- function() {
    margins <- fit$overall
    if (!identical(margins$tail, tail)) {
      margins <- overall_margins(design, fit$analysis, tail)
    }
    naive <- target$se * stats::qt(tail, target$df, lower.tail = FALSE)
    lapply(names(outward), function(side) {
      distance <- judged[[side]]$se * t_for(margins[[side]][[look]], judged[[side]]$df)
      estimate + outward[[side]] * max(distance, naive)
    })
  }
  # The least tail at which one side's limit reaches `null`.
  tail_on <- function(side, null) {
    distance <- outward[[side]] * (null - target$estimate)
    z <- z_for(distance / judged[[side]]$se, judged[[side]]$df)
    naive <- stats::pt(-distance / target$se, target$df)
    max(tail_at_margin(z, design, names(sides)[sides == side], look), naive)
  }
  p_value <- function(null) {
    switch(
      fit$analysis$alternative,
      two.sided = min(2 * tail_on(if (null < target$estimate) "below" else "above", null), 1),
      greater = tail_on("below", null),
      less = tail_on("above", null)
    )
  }
  list(
    estimate = function() estimate,
    limits = limits,
    p_value = function(null) vapply(null, p_value, 0) + 0 * estimate
  )
}

check_agreement <- function(fit) {
  design <- fit$decision$design
  k <- fit$overall[["k"]]
  if (any(is.null(k), !can_succeed(design), is.na(fit$success))) {
    return()
  }
  row <- fit$results[fit$results$method == "overall", ]
  if (beats_null(row, design) != has_claimed_selection(fit)) {
    warn_cumau(
      "The overall interval and the trial's verdict can disagree in this design, and here they do.",
      i = if (is.null(design$efficacy)) {
        "The rule's own successes are not calibrated to this level."
      } else if (k == 1 && !is.null(design$claims)) {
        "Its limit goes by the lowest boundary of the last look alone."
      } else if (k != 1) {
        "At this level, its limit needs {sprintf('%.3f', k)} times `efficacy`."
      } else {
        "Its limit is never nearer than the naive one, which is further out than the boundary."
      }
    )
  }
}
