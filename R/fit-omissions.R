# What a method leaves out, or cannot show.

# The selected population's naive results at the look that ended the trial, and with its overrun.
# It is `NULL` if that population had none.
overrun_targets <- function(decision, looks, analysis) {
  members <- latest_decision(decision)$members
  if (length(looks) > ending_look(decision) && any(last_look(looks)$is_new[members])) {
    weights <- population_weights(list(members), decision$design)
    list(
      before = ending_target(decision, looks, analysis),
      after = derive_targets(weights, looks, analysis)
    )
  }
}

format_overrun <- function(targets, endpoint) {
  estimates <- c(targets$before$estimate, targets$after$estimate)
  estimates <- format_reported(estimates, list(endpoint = endpoint, targets = targets$before))
  paste("takes the naive estimate from", estimates[[1L]], "to", estimates[[2L]])
}

check_overrun_results <- function(fit) {
  design <- fit$decision$design
  # The verdict is on the endpoint that the rules saw.
  is_claimed <- isTRUE(has_claimed_selection(fit))
  seen <- if (is_claimed) overrun_targets(fit$decision, fit$decision$looks, fit$analysis)
  if (!is.null(seen)) {
    z <- z_for((seen$after$estimate - design$null) / seen$after$se, seen$after$df)
    boundary <- benefit_sign(design) * min(abs(least_efficacy(design) %||% qnorm(0.975)))
    if (z / boundary <= 1) {
      warn_cumau(
        "The overrun does not bear out the success: it
         {format_overrun(seen, fit$decision$endpoint)}. With it z is {format_z(z)}, which would not
         pass {format_z(boundary)} at a final analysis.",
        i = "The verdict leaves the overrun out, and the sequential interval still ranks the trial
             as an early success. Report this beside them."
      )
    }
  }
  at_end <- intersect(fit$analysis$method, c("overall", "repeated", "duality"))
  reported <- if (length(at_end) > 0L) overrun_targets(fit$decision, fit$looks, fit$analysis)
  if (!is.null(reported)) {
    inform_cumau(
      "The {at_end} result{?s} leave{?s/} out the overrun, which
       {format_overrun(reported, fit$endpoint)}."
    )
  }
}

# `lacking(method)` gives the populations that were asked for, and that it is not for.
tell_of_scope <- function(methods, lacking, when = "") {
  scopes <- c(
    selected_only = "the selected population",
    claims_only = "the claims that were enrolled to the end"
  )
  for (scope in names(scopes)) {
    own <- methods_with(methods, scope)
    populations <- if (length(own) > 0L) lacking(own[[1L]])
    if (length(populations) > 0L) {
      inform_cumau(
        "There is no {method_labels[own]} result for {.val {populations}}{when}: it is only for
         {scopes[[scope]]}.",
        i = "The conditional and sequential methods give other populations too."
      )
    }
  }
}

# The sequential ordering ranks an early success above any later result, however strong.
check_floor <- function(fit, laws) {
  is_held_back <- held_back_by_sequential(fit)
  if (!any(is_held_back)) {
    return()
  }
  tail <- tail_of(adjusted_alpha(fit$analysis, length(is_held_back)), fit$analysis)
  floor <- sequential_floor(fit, laws, tail)
  is_bound <- is_held_back & floor > tail
  if (any(is_bound)) {
    least <- as_reported(floor, fit$analysis)
    warn_floor(format_floor(fit$targets$population[is_bound], length(fit$looks), least[is_bound]))
  }
}

format_floor <- function(populations, look, p) {
  sprintf(
    "The sequential result for %s is held back by its floor: no result at look %d, however strong,
     could have given a p-value below %s.",
    and_list(encodeString(populations, quote = "\"")),
    look,
    and_list(format_p_value(p))
  )
}

# Many fits have this, and a template's layout would take longer than they do.
warn_floor <- function(finding) {
  warn_cumau(
    "{finding}",
    i = "Given this selection, that many trials without an effect succeed earlier, and all of them
         rank higher. So it is no evidence against a benefit.",
    i = "C-UMAU, `method = \"cumau\"`, has no such floor."
  )
}

# One-sided p-values for every population, as an analysis would report them.
as_reported <- function(p, analysis) {
  adjusted_p(pmin(p / tail_of(1, analysis), 1), analysis, length(p))
}

# The populations whose naive interval shows a benefit, and whose sequential one does not.
held_back_by_sequential <- function(fit) {
  design <- fit$decision$design
  if (!"sequential" %in% fit$analysis$method || !can_succeed(design)) {
    return(FALSE)
  }
  alpha <- adjusted_alpha(fit$analysis, length(fit$targets$population))
  naive <- stats::setNames(
    normal_procedure("naive", fit, alpha)$limits(),
    c("conf.low", "conf.high")
  )
  beats <- function(results) beats_null(results, design, fit$analysis$null)
  is_mean <- colSums(fit$targets$weights < 0) == 0L
  is_mean & beats(naive) & !beats(fit$results)[fit$results$method == "sequential"]
}

# Each population's one-sided p-value, had the last look been overwhelming.
sequential_floor <- function(fit, laws, tail) {
  if (fit$engine != "rust") {
    laws <- needed_laws(replace(fit, "engine", "rust"))
  }
  fit$analysis$alternative <- if (fit$decision$design$benefit == "higher") "greater" else "less"
  law_procedure("sequential", fit, tail, laws)$p_value(fit$analysis$null, "floor")
}
