# What a design gives and costs in the scenarios of a goal.

# On so many evenly spread trials, a power is right to about 0.2 points.
search_trials <- 8192

# A function that runs one scenario in designs of the same form as the `reference`. It returns the
# tally, and in it the `chance()` of a claim in any of some populations. Given `parts`, it puts
# those in its plan.
trial_runner <- function(reference, goal) {
  analysis <- goal_analysis(reference, goal)
  plan <- simulation_plan(reference, analysis, claims_only = TRUE)
  cells <- as.list(plan_cells(plan, reference))
  plan$endings <- lapply(plan$endings, replace, "size", NaN)
  threads <- chosen_threads()
  function(parts, effect, seed, nsim) {
    plan[names(parts)] <- parts
    tally <- run_scenario(list(effect = effect, seed = seed), plan, nsim, threads, goal$report)
    tally$chance <- function(populations, test = goal$test) {
      trials_claiming(populations, test, tally, cells, reference) / nsim
    }
    tally
  }
}

# Each scenario's figures on fresh trials: of patients if the design has an endpoint, and otherwise
# from another sequence of even errors.
measure_design <- function(design, goal, nsim = goal$nsim) {
  run <- trial_runner(design, goal)
  parts <- if (is.null(design$endpoint)) {
    list(is_even = TRUE)
  } else {
    list(patients = core_patients(design, planned_truth(design), goal$effect))
  }
  scenarios <- seq_len(nrow(goal$effect))
  seeds <- goal$seeds + 2^24 * is.null(design$endpoint)
  tallies <- lapply(scenarios, function(i) run(parts, goal$effect[i, ], seeds[[i]], nsim))
  mistaken <- function(i) tallies[[i]]$chance(without_benefit(goal$effect[i, ], design, goal$test))
  fields <- c(size = "patients", enrolled = "enrolled", months = "months")
  figures <- lapply(fields, tally_means, tallies = tallies, nsim = nsim)
  figures$cost <- figures[[cost_field(design, goal)]]
  figures$false_claim <- vapply(scenarios, mistaken, 0)
  c(figures, list(power = powers(tallies, goal), tallies = tallies))
}

# Even errors do best in powers of two.
measuring_trials <- function(design, test) {
  trials <- trials_for_power(design, test)
  if (is.null(design$endpoint)) 2^floor(log2(trials)) else trials
}

# The standard error of a measured power, on the probit scale.
measuring_noise <- function(design, goal) {
  power_noise(goal) * if (is.null(design$endpoint)) 0.4 else 1
}

cost_field <- function(design, goal) {
  if (goal$cost == "months") {
    "months"
  } else if (is.null(design$recruitment)) {
    "size"
  } else {
    "enrolled"
  }
}

powers <- function(tallies, goal) {
  power <- function(tally, counted) if (is.null(counted)) NA_real_ else tally$chance(counted)
  unlist(Map(power, tallies, goal$populations))
}

# The populations that a test can claim, and that have none. Effects that a search found carry the
# rounding of the largest among them.
without_benefit <- function(effect, design, test) {
  benefit <- design$prevalence * beyond_null(effect, design)
  lacks <- function(bits) {
    own <- benefit[from_bits(bits, length(effect))]
    sum(own) <= 1e-9 * max(abs(benefit))
  }
  names(Filter(lacks, claimable_sets(design, test)))
}

# A function that gives a design's figures quickly, and as smoothly as can be: from normal
# estimates, with the same errors every time, and at the patients' mean pace. Each row of `worst`
# has effects at which to count false claims, in standard errors of the first stage.
appraiser <- function(reference, goal, worst) {
  run <- trial_runner(reference, goal)
  enrolled <- survey_design(reference)$enrolled
  scenarios <- seq_len(nrow(goal$effect))
  information <- lapply(scenarios, function(i) scenario_information(reference, goal$effect[i, ]))
  at_worst <- function(design, i) design$null + worst[i, ] * planned_se(design, 1L)
  mistakes <- lapply(seq_len(NROW(worst)), function(i) {
    without_benefit(at_worst(reference, i), reference, "design")
  })
  rare_trials <- search_trials *
    2^min(max(ceiling(log2(0.05 / (reference$alpha %||% 0.025))), 1), 4)
  function(design) {
    core <- c(core_design(design, enrolled), is_even = TRUE)
    tallies <- lapply(scenarios, function(i) {
      parts <- replace(core, names(information[[i]]), information[[i]])
      run(parts, goal$effect[i, ], goal$seeds[[i]], search_trials)
    })
    core$futility <- double()
    false_claim <- function(i) {
      tally <- run(core, at_worst(design, i), goal$seeds[[1L]], rare_trials)
      tally$chance(mistakes[[i]], "design")
    }
    paced <- lapply(scenarios, function(i) paced_cost(tallies[[i]], design, goal$effect[i, ]))
    list(
      power = powers(tallies, goal),
      false_claim = vapply(seq_along(mistakes), false_claim, 0),
      cost = vapply(paced, `[[`, 0, cost_field(design, goal)),
      use = max(vapply(paced, `[[`, 0, "use")),
      paths = lapply(tallies, `[[`, "paths")
    )
  }
}

# An effect changes the variance of a risk, and the subgroups' shares of the events.
scenario_information <- function(design, effect) {
  if (is_timed(design$endpoint)) {
    list(shares = event_shares(design, effect))
  } else if (!is.null(design$endpoint)) {
    list(unit_se = unit_se(replace(design, "sigma", list(endpoint_sigma(design, effect)))))
  }
}

# The mean `size`, patients `enrolled` and `months` of a tally's trials, and the largest share of
# the events that its patients can give which a stage must `use`.
paced_cost <- function(tally, design, effect) {
  size <- tally$patients / tally$done
  if (is.null(design$recruitment)) {
    return(c(size = size, use = 0))
  }
  later <- sum(design$stage_sizes) - cumsum(design$stage_sizes)
  of_path <- function(path) {
    stages <- seq_along(path$size)
    sizes <- ifelse(is.na(path$size), design$stage_sizes[stages], path$size)
    looks <- expected_looks(design, effect, sizes, path$selected, later[stages])
    share <- path$trials / tally$done
    is_limited <- !is.null(design$recruitment$patients) && share > notable_failures / 2
    c(
      share * c(max(looks$enrolled), max(looks$month)),
      is_limited * min(max(sizes / looks$supply), 9)
    )
  }
  paths <- vapply(tally$paths, of_path, double(3L))
  c(size = size, enrolled = sum(paths[1L, ]), months = sum(paths[2L, ]), use = max(paths[3L, ]))
}

# That of a fixed trial in everyone, which has each scenario's power in a population that counts,
# with no allowance for several claims.
fixed_size <- function(design, goal) {
  sets <- claimable_sets(design, goal$test)
  z <- qnorm(c(1 - (design$alpha %||% 0.025), max(goal$target, 0.5)))
  needed <- function(i) {
    in_everyone <- function(bits) {
      share <- sum(design$prevalence[from_bits(bits, length(design$prevalence))])
      fixed_trial(design, NULL, bits, goal$effect[i, ], z)$size / share
    }
    min(vapply(sets[goal$populations[[i]]], in_everyone, 0))
  }
  max(vapply(which(has_power(goal)), needed, 0))
}
