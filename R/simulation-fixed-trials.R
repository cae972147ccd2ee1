# The fixed trials that a sized design is compared with, like for like.

with_fixed_trials <- function(design, seeds) {
  sizing <- design$sizing
  targeting <- targeting_table(sizing$made)
  targeting <- new_table(lapply(targeting, `[`, targeting$test == sizing$test))
  errors <- false_claims_of(design, sizing, seeds[[1L]])
  goal <- c(sizing[c("effect", "power", "nsim")], errors["false_claim"])
  fixed <- fixed_trials(design, planned_truth(design), goal, targeting$target, sizing$test)
  design$sizing <- c(
    sizing[setdiff(names(sizing), c("made", "counted", "tallies"))],
    errors,
    list(targeting = targeting, fixed = fixed$full$size, fixed_target = fixed$target$size)
  )
  design$sizing$fixed_calendar <- if (!is.null(design$recruitment)) fixed
  design
}

# For the `full` population and for the `target` alone, each scenario's `size`, patients `enrolled`
# and `months`. The `goal` has their `effect`, `power` and `false_claim`. Without a `truth`, the
# design's standard errors hold.
fixed_trials <- function(design, truth, goal, targets, test) {
  # A simulation cannot tell a power from 1 that is nearer to it than this.
  power <- pmin(goal$power, 1 - 0.5 / goal$nsim)
  in_each <- function(sets) {
    one <- function(i) {
      z <- qnorm(c(1 - goal$false_claim, power[[i]]))
      fixed_trial(design, truth, sets[[i]], goal$effect[i, ], z)
    }
    bind_columns(lapply(seq_along(power), one))
  }
  list(
    full = in_each(rep(as_bits(seq_along(design$prevalence)), length(power))),
    target = in_each(claimable_sets(design, test)[targets])
  )
}

# By the normal approximation. `z` has the quantiles of its level and its power. A population
# without benefit has none.
fixed_trial <- function(design, truth, bits, effect, z) {
  trial <- list(size = NA_real_, enrolled = NA_real_, months = NA_real_)
  if (is.na(bits)) {
    return(trial)
  }
  members <- from_bits(bits, length(effect))
  weights <- mean_weights(members, design$prevalence)
  benefit <- beyond_null(sum(weights * effect), design)
  if (benefit <= 1e-12 * sum(abs(weights * effect))) {
    return(trial)
  }
  spread <- function(se) sqrt(sum((weights * se)[members]^2))
  spreads <- vapply(unit_errors(design, truth, members, effect), spread, 0)
  trial$size <- ceiling(max(z[[1L]] * max(spreads) + z[[2L]] * spreads[[1L]], 0)^2 / benefit^2)
  if (!is.null(truth$recruitment) && trial$size > 0) {
    truth$recruitment <- rescale_recruitment(
      truth$recruitment,
      trial$size / sum(design$stage_sizes)
    )
    end <- expected_looks(truth, effect, trial$size, bits)
    trial$enrolled <- end$enrolled
    trial$months <- if (end$supply > trial$size) end$month else NA_real_
  }
  trial
}

# Each subgroup's standard error in a trial of size 1 and, for a risk, the guarded test's.
unit_errors <- function(design, truth, members, effect) {
  if (is.null(truth)) {
    return(list(planned_se(design, 1L, members, size = 1)))
  }
  size <- sum(design$stage_sizes)
  outcomes <- expected_looks(with_calendar(truth, size), effect, size, as_bits(members))$gains[, 1L]
  errors <- function(sigma) {
    unit_se(c(truth["allocation"], list(sigma = sigma))) / sqrt(prop.table(outcomes))
  }
  endpoint <- truth$endpoint
  pooled <- if (!is.null(endpoint$control) && design$null == 0 && design$statistic == "guarded") {
    risk <- (endpoint$control + truth$allocation * treated_risks(endpoint, effect)) /
      (1 + truth$allocation)
    list(sqrt(patient_variance(risk, endpoint$measure)))
  }
  lapply(c(list(endpoint_sigma(truth, effect)), pooled), errors)
}

# The test's chance of a `false_claim`, and whether that `is_worst` or only the one without effects.
false_claims_of <- function(design, goal, seed) {
  worst <- if (goal$test != "design") {
    if (goal$test != "naive") 0.025
  } else if (!is.null(design$closed)) {
    closed_level(design)
  } else if (!is.null(design$alpha)) {
    design$alpha
  } else if (is.null(search_obstacle(design))) {
    worst_false_claims(design)
  }
  no_effect <- list(effect = 0 * goal$effect[1L, , drop = FALSE] + design$null, test = goal$test)
  simulated <- function() {
    power <- with_claim_totals(power_curve(design, no_effect, seed)(1, goal$nsim)$made)$power
    power$false_claim[power$test == goal$test]
  }
  chance <- worst %||% simulated()
  list(false_claim = max(chance, 1e-8), is_worst = !is.null(worst))
}
