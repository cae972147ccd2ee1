# What users are told when their results are valid, but poorer than they need be.

# Everything that is said of a trial's data. `...` are for `check_data_end()`.
review_course <- function(course, endpoint, ...) {
  check_data_end(course, ...)
  check_growth(course)
  check_cumulative(endpoint, course$looks, subgroup_names(course$design))
}

# Everything that is said of its results.
review_results <- function(fit, laws) {
  if (!is.null(laws)) {
    check_edges(laws, fit)
    tell_lost_information(laws, fit)
    tell_of_small_arms(fit$endpoint, fit$looks)
  }
}

# In standard errors.
near_edge <- 0.5

# Warns of estimates that came close to changing a decision, with no later data to soften that.
check_edges <- function(laws, fit) {
  if (length(methods_with(fit$analysis$method, "promise", "decisions")) > 0L) {
    check_conditional_edges(laws, fit$targets$population)
  }
  if ("hybrid" %in% fit$analysis$method) {
    check_hybrid_edges(laws, fit$results[fit$results$method == "hybrid", ])
  }
}

check_hybrid_edges <- function(laws, results) {
  is_aside <- laws$estimate < results$conf.low | laws$estimate > results$conf.high
  is_shrunk <- laws$edge < near_edge & is_aside
  if (any(is_shrunk)) {
    warn_cumau(
      "The estimate for {.val {results$population[is_shrunk]}} is so near the edge
       of its window that the hybrid interval has shrunk away from it.",
      i = "That happens in few trials, so the hybrid promise holds. But such an interval is short
           because of the close decision, and is no evidence that the effect lies there."
    )
  }
  if (any(laws$edge == 0)) {
    warn_cumau(
      "The estimate for {.val {results$population[laws$edge == 0]}} is exactly on the edge of its
       window, so the hybrid interval is as wide as it can be, and has no estimate."
    )
  }
}

check_conditional_edges <- function(laws, populations) {
  if (any(laws$on_edge)) {
    warn_on_edge(describe(populations[laws$on_edge]))
  }
  near <- populations[laws$edge < near_edge & !laws$on_edge]
  if (length(near) > 0L) {
    warn_cumau(
      "The estimate for {.val {near}} is near the edge of its window: a slightly different value
       would have changed a decision.",
      i = "With no later data to soften that, the conditional results are valid, but can be very
           wide and far from the data.",
      i = "The remedies are {.code overrun = TRUE}, if more data came from patients already
           enrolled, and {.code method = \"hybrid\"}."
    )
  }
}

tell_lost_information <- function(laws, fit) {
  if (fit$analysis$conditioning != "stagewise") {
    return()
  }
  last <- last_look(fit$looks)
  lost <- 1 - colSums((fit$targets$weights * last$best_se / rep(laws$se, each = length(last$se)))^2)
  costly <- lost > 0.1
  if (any(costly)) {
    inform_cumau(
      "Stagewise conditioning loses {sprintf('%.0f%%', 100 * lost[costly])} of the information on
       {.val {fit$targets$population[costly]}}, as the subgroups' information grew at different
       rates.",
      i = "{.code conditioning = \"cumulative\"} uses all of it.",
      i = if (length(fit$decision$interims) > 1L) {
        "With several interim looks that holds more fixed, so its interval may still be wider."
      }
    )
  }
}

# Whether each population gained nothing after the last interim look.
lacks_later_data <- function(fit) {
  interim <- fit$looks[[length(fit$decision$interims)]]
  has_grown <- last_look(fit$looks)$best_se < interim$best_se
  colSums(fit$targets$weights != 0 & has_grown) == 0L
}

note_on_later_data <- function(fit) {
  lone <- fit$targets$population[lacks_later_data(fit)]
  results <- fit$results[fit$results$population %in% lone, ]
  results <- results[results$method %in% methods_with(results$method, "promise", "decisions"), ]
  if (nrow(results) == 0L) {
    return(NULL)
  }
  se <- fit$targets$se[match(results$population, fit$targets$population)]
  z <- qnorm(1 - adjusted_alpha(fit$analysis, length(fit$targets$population)) / 2)
  ratio <- max((results$conf.high - results$conf.low) / (2 * z * se))
  paste0(
    "No new information on ",
    toString(lone),
    " followed the last decision. Conditional results can then be very wide and far from the ",
    "data, above all when a decision was a close one",
    if (is.finite(ratio)) sprintf(": here up to %.1f times the naive width", ratio),
    ". The remedies are overrun = TRUE, if more data came from patients already enrolled, and ",
    "method = \"hybrid\"."
  )
}

# Below this, weighting the stages by their own variances costs half a point of coverage or more.
small_arm <- 30L

tell_of_small_arms <- function(endpoint, looks) {
  is_corrected <- any(look_matrix(looks, "model_se") != look_matrix(looks, "se")) ||
    !all(is.na(last_look(looks)$df))
  if (!is_corrected && min(endpoint$counts$patients, Inf) < small_arm) {
    inform_cumau(
      "With only {min(endpoint$counts$patients)} patients in one subgroup's arm, coverage can fall
       short of the level.",
      i = "{.fn look_estimates} corrects for this. Give it all the patients in one table, and its
           result to {.fn cumau_ci} as {.arg looks}."
    )
  }
}
