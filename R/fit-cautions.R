# What users are told when their results are valid, but poorer than they need be.

# Everything that is said of a trial's data. `...` are for `check_data_end()`.
review_course <- function(course, endpoint, ...) {
  check_data_end(course, ...)
  check_growth(course)
  check_overrun(course)
  check_cumulative(endpoint, course$looks, subgroup_names(course$design))
}

# Everything that is said of its results.
review_results <- function(fit, laws) {
  if (length(laws) > 0L) {
    check_edges(laws, fit)
    tell_lost_information(laws[[1L]], fit)
    tell_of_small_arms(fit$endpoint, fit$looks)
  }
  check_guarded_success(fit$decision, fit$success, analysis = fit$analysis)
  check_subgroups(claimed_subgroups(fit))
  check_overrun_results(fit)
  check_misleading(fit, laws)
  check_floor(fit, laws)
  check_agreement(fit)
  check_closed_agreement(fit)
  check_same_null(fit)
  check_as_planned(fit$decision, has_overall = !is.null(fit$overall))
}

# What was said before the fit, while its design and its tables were made.
earlier_cautions <- function(fit) {
  c(decision_cautions(fit$decision), fit$endpoint$cautions)
}

decision_cautions <- function(decision) {
  c(decision$design$cautions, decision$endpoint$cautions)
}

tell_lost_information <- function(laws, fit) {
  if (fit$analysis$conditioning != "stagewise" || !is.null(fit$decision$departed)) {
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
