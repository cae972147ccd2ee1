# What the search sees: the cost and the constraints, from quick figures and their known errors.
#
# A model has the function to `appraise` with, the `worst` effects so far, those `errors`, and the
# `leeway` in its guards. It `is_settled` if the last measurement hardly changed it.

# Beyond this share of the events that the patients can give, the last ones take years.
most_use <- 0.85

has_power <- function(goal) {
  lengths(goal$populations) > 0L
}

first_model <- function(space, goal) {
  design <- space$design
  worst <- with_worst(if (is_calibrated(design)) rbind(0 * design$prevalence), design)
  appraise <- appraiser(design, goal, worst)
  list(
    appraise = appraise,
    worst = worst,
    errors = list(power = 0, false_claim = 0, cost = 1),
    leeway = pmax(guards(design, appraise(design)), 0)
  )
}

# `found` is a design with its measured `figures`. `noise` is their error, on the probit scale.
corrected_model <- function(model, found, goal, noise) {
  design <- found$design
  worst <- with_worst(model$worst, design)
  appraise <- appraiser(design, goal, worst)
  quick <- appraise(design)
  errors <- list(
    power = probit(found$figures$power) - probit(quick$power),
    false_claim = if (is_calibrated(design)) {
      qnorm(design$alpha) - probit(max(quick$false_claim))
    } else {
      0
    },
    cost = found$figures$cost / quick$cost
  )
  # A power that is far above its target binds nothing.
  is_near <- which(probit(found$figures$power) < qnorm(goal$target) + 0.3)
  change <- c(
    (errors$power - model$errors$power)[is_near],
    errors$false_claim - model$errors$false_claim
  )
  is_settled <- max(abs(change)) < 0.015 + 2 * noise && NROW(worst) == NROW(model$worst)
  list(
    appraise = appraise,
    worst = worst,
    errors = errors,
    leeway = model$leeway,
    is_settled = is_settled
  )
}

# Adds the effects at which calibration found the most false claims, unless it has such already.
with_worst <- function(worst, design) {
  if (is.null(design$calibration)) {
    return(worst)
  }
  found <- (design$calibration$effect - design$null) / planned_se(design, 1L)
  is_known <- colSums(abs(t(worst) - found) > 0.3 + 0.25 * abs(found)) == 0L
  if (any(is_known)) worst else rbind(worst, found)
}

# See `tuning-search.R`. The powers come first, and the false claims last, as they grow in number.
scorer <- function(space, goal, model, margin) {
  errors <- model$errors
  remembering(function(values) {
    design <- draft_design(space, values)
    quick <- model$appraise(design)
    c(
      log(sum(goal$weights * errors$cost * quick$cost)),
      (qnorm(goal$target) + margin - errors$power - probit(quick$power))[has_power(goal)],
      2 * (guards(design, quick) - model$leeway),
      max(5 * log(largest_size(design) / goal$max_size), -9),
      if (is_calibrated(design)) {
        probit(quick$false_claim) + errors$false_claim - qnorm(design$alpha)
      }
    )
  })
}

# What no clinician would accept, as numbers above 0. A design that is given so may stay so.
guards <- function(design, quick) {
  stages <- design$stage_sizes
  log(c(
    least_first_look(design) / stages[[1L]],
    least_stage * mean(stages) / stages,
    max(quick$use, 0.1) / most_use,
    # A lower boundary takes credit for the rule's stops.
    if (is_calibrated(design)) qnorm(1 - design$alpha) / finite_efficacy(design)
  ))
}

# Each subgroup's smaller arm then expects 10 outcomes or events, and 5 of the rarer of yes and no.
least_first_look <- function(design) {
  control <- design$endpoint$control %||% 0.5
  shares <- if (is.null(design$event_shares)) design$prevalence else design$event_shares[, 1L]
  max(5 / pmin(control, 1 - control) / shares) / smaller_arm(design)
}
