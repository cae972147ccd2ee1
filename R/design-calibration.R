# Scaling `efficacy` so that false claims are as rare as `alpha`.

check_alpha <- function(alpha, efficacy) {
  if (is.null(alpha)) {
    return(if (is.character(efficacy)) 0.025)
  }
  if (is.null(efficacy)) {
    abort_cumau("{.arg alpha} calibrates {.arg efficacy}, which is missing.")
  }
  if (!is_number(alpha) || alpha < 1e-8 || alpha > 0.4) {
    abort_argument("alpha", "a one-sided error rate from 1e-8 to 0.4", alpha)
  }
  as.double(alpha)
}

# The design must not have its `futility` yet.
calibrate <- function(design) {
  check_searchable(
    design,
    "Calibrating `efficacy`",
    "Give {.arg efficacy} as numbers without {.arg alpha}, and check its false claims in the
     scenarios that matter with {.fn simulate_trials}."
  )
  shape <- design$efficacy / min(abs(design$efficacy))
  design$efficacy <- shape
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
      i = "Let more trials go on, or give {.arg efficacy} as numbers without {.arg alpha}."
    )
  }
  design$efficacy <- shape * safe_constant(found)
  design$calibration <- found
  design
}
