# The fixed trials that a sized design is compared with, like for like.

with_fixed_trials <- function(design, seeds) {
  sizing <- design$sizing
  targeting <- targeting_table(sizing$made)
  targeting <- new_table(lapply(targeting, `[`, targeting$test == sizing$test))
  errors <- false_claims_of(design, sizing, seeds[[1L]])
  # A simulation cannot tell a power from 1 that is nearer to it than this.
  power <- pmin(sizing$power, 1 - 0.5 / sizing$nsim)
  z <- pmax(qnorm(errors$false_claim, lower.tail = FALSE) + qnorm(power), 0)
  patients_in <- function(sets) {
    one <- function(i) fixed_trial_size(design, sets[[i]], sizing$effect[i, ], z[[i]])
    vapply(seq_along(z), one, 0)
  }
  everyone <- rep(as_bits(seq_along(design$prevalence)), length(z))
  design$sizing <- c(
    sizing[setdiff(names(sizing), c("made", "counted"))],
    errors,
    list(
      targeting = targeting,
      fixed = patients_in(everyone),
      fixed_target = patients_in(claimable_sets(design, sizing$test)[targeting$target])
    )
  )
  design
}

# The patients of a population with which its z has this mean, or `NA` if it has no benefit.
fixed_trial_size <- function(design, bits, effect, z) {
  if (is.na(bits)) {
    return(NA_real_)
  }
  weights <- mean_weights(from_bits(bits, length(effect)), design$prevalence)
  benefit <- beyond_null(sum(weights * effect), design)
  if (benefit <= 1e-12 * sum(abs(weights * effect))) {
    return(NA_real_)
  }
  ceiling(z^2 * sum(weights * unit_se(design)^2) / benefit^2)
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
    search_design(design, event = "false_claim", constant = 1, precision = 0.002)$value
  }
  no_effect <- list(effect = 0 * goal$effect[1L, , drop = FALSE] + design$null, test = goal$test)
  simulated <- function() {
    power <- with_claim_totals(power_curve(design, no_effect, seed)(1, goal$nsim)$made)$power
    power$false_claim[power$test == goal$test]
  }
  chance <- worst %||% simulated()
  list(false_claim = max(chance, 1e-8), is_worst = !is.null(worst))
}
