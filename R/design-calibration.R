# Scaling `efficacy` so that false claims are as rare as `alpha`.

check_alpha <- function(alpha, efficacy) {
  if (is.null(alpha)) {
    return(if (any(vapply(as.list(efficacy), is.character, NA))) 0.025)
  }
  if (is.null(efficacy)) {
    abort_cumau("{.arg alpha} calibrates {.arg efficacy}, which is missing.")
  }
  if (!is_number(alpha) || alpha < 1e-8 || alpha > 0.4) {
    abort_argument("alpha", "a one-sided error rate from 1e-8 to 0.4", alpha)
  }
  as.double(alpha)
}

scale_efficacy <- function(design, operator, by) {
  own <- design$efficacy
  design$efficacy <- if (is.list(own)) lapply(own, operator, by) else operator(own, by)
  design
}

scale_closed <- function(design) {
  scale_efficacy(design, `*`, scale_for(design$alpha, design))
}

# Whether the design's promise rests on a search.
is_calibrated <- function(design) {
  !is.null(design$alpha) && is.null(design$closed)
}

# The design must not have its `futility` yet.
calibrate <- function(design) {
  check_searchable(
    design,
    "Calibrating `efficacy`",
    "Give {.arg efficacy} as numbers without {.arg alpha}, and check its false claims in the
     scenarios that matter with {.fn simulate_trials}. Or take a {.arg closed} test, which needs no
     search."
  )
  design <- scale_efficacy(design, `/`, min(abs(least_efficacy(design))))
  # A boundary this low is no test at all.
  floor <- 0.05
  found <- search_design(
    design,
    event = "false_claim",
    chance = design$alpha,
    floor = floor,
    precision = 0.0015
  )
  if (found$value <= floor) {
    abort_cumau(
      "No least {.arg efficacy} exists: the rule alone keeps false claims below {.arg alpha},
       {design$alpha}.",
      i = "Let more trials go on, or give {.arg efficacy} as numbers without {.arg alpha}.",
      class = "cumau_no_least_boundary"
    )
  }
  design <- scale_efficacy(design, `*`, safe_constant(found))
  design$calibration <- found
  with_cautions(check_against_plain(design), own_cautions)
}

# A rule that stops many trials earns a lower boundary, which only that stop makes safe.
check_against_plain <- function(design) {
  boundaries <- abs(least_efficacy(design))
  if (is.null(design$rule) || sum(pnorm(-boundaries)) <= design$alpha) {
    return(design)
  }
  least <- min(boundaries)
  plain <- enrichment_design(1, sizes = cumsum(design$stage_sizes), efficacy = boundaries / least)
  usual <- search_design(
    plain,
    event = "false_claim",
    chance = design$alpha,
    floor = 0.05,
    precision = 0.002
  )$value
  if (least < usual - 0.01) {
    warn_cumau(
      "Calibration has put the boundary for success at {format_z(benefit_sign(design) * least)},
       {if (design$benefit == 'higher') 'below' else 'nearer to 0 than'} the
       {sprintf('%.2f', benefit_sign(design) * usual)} of a plain group sequential trial.",
      i = "It takes credit for the trials that the rule stops. False claims exceed the promise if
           that stop is overruled{if (needs_sigma(design)) ', or if the SD is larger or the trial
           smaller than planned' else ''}.",
      i = "A stop that is given as `futility` earns no such credit, and does not bind."
    )
  }
  design
}
