# The search for the least sizes that give a `goal`: see `sample_size()`.

# A function that gives each scenario's `power`, its `patients`, the claims `made` and the
# `tallies`, with the sizes times `scale`. The boundaries stay as they are. Without a `truth` it
# draws estimates, which have the same errors at every scale.
power_curve <- function(design, goal, seeds, truth = NULL) {
  analysis <- goal_analysis(design, goal)
  check_method(analysis$method, design, analysis, NULL, NULL)
  plan <- simulation_plan(design, analysis, claims_only = TRUE)
  cells <- plan_cells(plan, design)
  threads <- chosen_threads()
  function(scale, nsim) {
    plan$unit_se <- plan$unit_se / sqrt(scale)
    plan$patients <- if (!is.null(truth)) core_patients(design, truth, goal$effect, scale)
    tallies <- run_scenarios(plan, goal$effect, seeds, nsim, threads)
    claims <- claim_table(tallies, plan, cells, design, goal$effect, analysis, nsim)
    made <- list(design = design, analysis = analysis, effect = goal$effect, claims = claims)
    made$claim_sets <- claim_set_shares(tallies, design, nsim)
    is_counted <- claims$population %in% (goal$population %||% claims$population)
    if (!is.null(goal$counted)) {
      is_counted <- claims$population == goal$counted[claims$scenario]
    }
    power <- chance_of_any(made, is_counted & is_true_claim(claims, design, analysis))
    list(
      power = power[scenario_rows(made)$test == goal$test],
      patients = tally_means(tallies, "patients", nsim) * if (is.null(truth)) scale else 1,
      made = made,
      tallies = tallies
    )
  }
}

# On this scale, chances are nearly linear in the root of the size, and in a design's other numbers.
probit <- function(chance) {
  qnorm(pmin(pmax(chance, 1e-6), 1 - 1e-5))
}

shortfall <- function(power, goal) {
  qnorm(goal$target) - probit(min(power))
}

# The simulation's standard error, on that scale.
power_noise <- function(goal) {
  share_se(goal$target, goal$nsim) / dnorm(qnorm(goal$target))
}

# About the least `scale` that gives the power, and the `slope` of that in the scale's logarithm.
# Power need not rise with the size, so the sizes are tried from the smallest up.
rough_scale <- function(curve, design, goal) {
  smallest <- smallest_step(design)
  steps <- seq(smallest, max(log(1e8 / sum(design$stage_sizes)), smallest + 1), by = log(2))
  lack <- function(step, nsim = goal$nsim / 10) shortfall(curve(exp(step), nsim)$power, goal)
  lacks <- double()
  for (step in steps) {
    lacks <- c(lacks, lack(step, 1000))
    if (lacks[[length(lacks)]] < 0.2 && lack(step) <= 0) {
      return(scale_below(lack, step, smallest))
    }
  }
  peak <- stats::optimize(lack, steps[[which.min(lacks)]] + c(-1, 1) * log(2), tol = 0.05)
  if (peak$objective > 0) {
    abort_unreachable(curve(exp(peak$minimum), goal$nsim / 10)$power, goal, design)
  }
  scale_below(lack, peak$minimum, smallest)
}

# The same for patients, from the `start` that estimates gave. They seldom need many times more.
scale_for_patients <- function(design, goal, seeds, start) {
  truth <- planned_truth(design)
  curve <- power_curve(design, goal, seeds, truth)
  nsim <- goal$nsim / 10
  lack <- function(step) shortfall(curve(exp(step), nsim)$power, goal)
  for (step in log(start$scale) + log(1.3) * c(1, 2, 4, 7, 12)) {
    reached <- curve(exp(step), nsim)
    if (min(reached$power) >= goal$target) {
      return(scale_below(lack, step, smallest_step(design), tolerance = 0.03))
    }
  }
  check_not_exhausted(curve(start$scale, nsim)$tallies, goal, truth, nsim)
  abort_unreachable(reached$power, goal, design)
}

# A size whose trials so often have no end is no answer.
check_not_exhausted <- function(tallies, goal, truth, nsim) {
  tell_of_exhaustion(tallies, goal$effect, truth, nsim, 0.05, abort_cumau)
}

smallest_step <- function(design) {
  log(length(design$prevalence) / min(design$stage_sizes))
}

scale_below <- function(lack, enough, smallest, tolerance = 0.01) {
  short <- enough
  repeat {
    short <- max(short - log(2), smallest)
    lacking <- lack(short)
    if (lacking > 0 || short == smallest) {
      break
    }
  }
  step <- if (lacking > 0) {
    uniroot(lack, c(short, enough), f.lower = lacking, tol = tolerance)$root
  } else {
    short
  }
  list(scale = exp(step), slope = max((lack(step - 0.1) - lack(step + 0.1)) / 0.2, 0.05))
}

abort_unreachable <- function(power, goal, design) {
  abort_cumau(
    "No size gives a {.arg power} of {goal$target}: the most is about {sprintf('%.2f', min(power))},
     for the effects {format_effects(goal$effect, which.min(power), design$endpoint)}.",
    i = if (min(power) == 0) {
      "No population that counts is selected and has a benefit there. Check {.arg effect} against
       the design's {.arg benefit}."
    } else {
      "At any size, the rule stops or selects another population too often. Loosen its thresholds,
       or ask for less."
    }
  )
}

# Rounding and calibration move the power a little, so each design is measured as it stands.
least_design <- function(design, goal, seeds, start) {
  scale <- start$scale
  best <- NULL
  # Patients are drawn afresh at each size, so the simulation's error is all that can be told.
  noise <- power_noise(goal) / start$slope
  margin <- if (is.null(design$endpoint)) 0.001 else noise
  for (attempt in seq_len(20L)) {
    sized <- rescale_design(design, scale)
    if (identical(sized$stage_sizes, best$stage_sizes)) {
      break
    }
    reached <- power_curve(sized, goal, seeds, planned_truth(sized))(1, goal$nsim)
    change <- min(max(shortfall(reached$power, goal) / start$slope, -0.5), 0.5)
    patient <- 1 / sum(sized$stage_sizes)
    if (change <= 0) {
      best <- sized
      best$sizing <- c(goal, reached)
    }
    scale <- scale * exp(max(change + margin, if (change > 0) patient / 2))
    # Within the simulation's error, or a patient.
    is_close <- change <= 0 & -change < max(3 * margin, patient)
    if (is_close || scale * sum(design$stage_sizes) > sum(best$stage_sizes %||% Inf)) {
      break
    }
  }
  best %||% abort_unreachable(reached$power, goal, design)
}

goal_analysis <- function(design, goal) {
  method <- if (goal$test == "design") "naive" else goal$test
  check_analysis(0.95, method, "two.sided", design$null, "none", "stagewise")
}
