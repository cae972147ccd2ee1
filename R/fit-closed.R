# The intervals that go with a closed test. They are for the claims that were enrolled to the end.

# For each of these populations, its position among the claims within some subgroups, or `NA`.
claim_positions <- function(weights, members, design) {
  position <- rep(NA_real_, ncol(weights))
  for (claim in which(are_within(design, members))) {
    own <- mean_weights(claim_members(design)[[claim]], design$prevalence)
    position[is_population(weights, own)] <- claim
  }
  position
}

check_closed_interval <- function(design, analysis, trial, population) {
  if (is.null(trial) || is.null(population)) {
    return()
  }
  members <- enrolled_to_end(trial$decision)
  if (all(is.na(claim_positions(read_populations(population, design), members, design)))) {
    abort_cumau(
      "A closed test's intervals are only for the claims that were enrolled to the end:
       {describe(names(design$claims)[are_within(design, members)])}."
    )
  }
}

# The multiple of the test's boundaries that has the analysis's level.
closed_scale <- function(design, analysis) {
  tail <- tail_of(1 - analysis$level, analysis)
  if (tail > 0.4) {
    abort_cumau("A closed test's intervals need a {.arg level} that leaves up to 0.4 in each tail.")
  }
  scale <- scale_for(tail, design)
  # At the test's own level, the limits must agree with its claims to the last digit.
  if (abs(scale - 1) < 1e-8 || isTRUE(abs(tail - design$alpha) < 1e-12)) 1 else scale
}

closed_procedure <- function(method, fit, alpha, laws) {
  design <- fit$decision$design
  claims <- claim_positions(fit$targets$weights, enrolled_to_end(fit$decision), design)
  sign <- benefit_sign(design)
  # Each row's values on the sides `below` and `above`. A row that is no claim is never reported.
  ask <- function(claims, ...) {
    task <- list(method = method, claim = replace(claims, is.na(claims), 1), ...)
    found <- ask_closed(design, closed_stages(fit$looks), task, fit$engine)
    stats::setNames(found, limit_sides(design))
  }
  limits <- function() {
    found <- lapply(ask(claims, scale = closed_scale(design, fit$analysis)), `*`, sign)
    list(
      design$null + found$below - if (fit$analysis$alternative == "less") Inf else 0,
      design$null + found$above + if (fit$analysis$alternative == "greater") Inf else 0
    )
  }
  p_value <- function(null) {
    effect <- rep_len(beyond_null(null, design), max(length(null), length(claims)))
    reach <- ask(rep_len(claims, length(effect)), effect = effect)
    level <- function(reach) closed_levels(reach, design, fit$engine)
    switch(
      fit$analysis$alternative,
      two.sided = pmin(2 * level(pmax(reach$below, reach$above)), 1),
      greater = level(reach$below),
      less = level(reach$above)
    )
  }
  ending <- fit$looks[seq_len(ending_look(fit$decision))]
  estimate <- function() {
    weights <- matrix(fit$targets$weights, ncol = length(claims))
    derive_targets(weights, ending, fit$analysis)$estimate
  }
  list(estimate = estimate, limits = limits, p_value = p_value)
}

# Where a closed test could have ended a trial, its laws hold the stages fixed along one line.
closed_law_obstacle <- function(design, analysis, interims, weights) {
  turns <- if (is.null(interims)) {
    !is.null(design$closed) && any(is.finite(design$efficacy[seq_len(interim_count(design))]))
  } else {
    any(vapply(interims, turns_on_closed_test, NA, design))
  }
  if (!turns) {
    NULL
  } else if (analysis$conditioning != "stagewise") {
    "`conditioning = \"stagewise\"`"
  } else if (!is.null(weights) && any(colSums(weights > 0) > 0L & colSums(weights < 0) > 0L)) {
    "a population, and not a contrast"
  }
}

check_closed_law <- function(design, analysis, trial, population) {
  if (is.null(design$closed)) {
    return()
  }
  weights <- if (!is.null(population)) read_populations(population, design)
  interims <- trial$decision$interims
  later <- interims[seq_along(interims) > (trial$decision$departed %||% 0L)]
  obstacle <- closed_law_obstacle(design, analysis, later, weights)
  if (!is.null(obstacle)) {
    abort_cumau(
      "After a look at which a closed test could succeed, conditional results need {obstacle}.",
      i = "This design can also have {.val repeated}, {.val duality} and {.val naive}."
    )
  }
}

check_closed_agreement <- function(fit) {
  if (is.null(fit$decision$design$closed)) {
    return()
  }
  results <- fit$results[fit$results$method %in% methods_with(fit$analysis$method, "claims_only"), ]
  claimed <- fit$claims$claimed[match(results$population, fit$claims$population)]
  differs <- beats_null(results, fit$decision$design) != claimed
  harm_side <- if (fit$decision$design$benefit == "higher") "less" else "greater"
  # Typed boundaries are rounded, which is seldom why a repeated interval disagrees.
  slack <- c(repeated = 0.002, duality = 0)
  for (method in if (fit$analysis$alternative != harm_side) unique(results$method[differs])) {
    inform_cumau(
      "The {method} interval for {.val {results$population[differs & results$method == method]}}
       disagrees with the test on whether there is a benefit. The test's claims stand.",
      i = if (abs(closed_scale(fit$decision$design, fit$analysis) - 1) > slack[[method]]) {
        "Its level is not the test's."
      } else {
        "It can hold the null effect after a narrow claim. {.code method = \"duality\"} cannot."
      }
    )
  }
}
