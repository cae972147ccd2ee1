# Which analysis a call asks for, and whether the outcome and the formula allow it.

default_measure <- function(outcome) {
  if (inherits(outcome, "Surv")) {
    "log_hazard_ratio"
  } else if (is.ordered(outcome)) {
    "log_odds_ratio"
  } else if (is.logical(outcome)) {
    "risk_difference"
  } else {
    "mean_difference"
  }
}

# The analysis that a call asks for: its `measure`, the `kind` of outcome, and its own arguments.
choose_analysis <- function(patients, measure, sigma, ties, variance) {
  if (is.null(measure)) {
    check_not_a_rate(patients)
    measure <- default_measure(patients$outcome)
  }
  measure <- check_choice(measure, "measure", names(measures))
  kind <- check_outcome_kind(patients$outcome, patients$outcome_name, measure)
  check_special_terms(patients$covariates, measure)
  check_own_arguments(list(sigma = sigma, ties = ties, variance = variance), measure)
  if (kind == "count") {
    lapply(offsets_of(patients), check_logged_exposure, patients)
  }
  list(
    measure = measure,
    kind = kind,
    sigma = if (!is.null(sigma)) check_known_sigma(sigma, patients),
    ties = check_ties(ties %||% "efron", patients$outcome),
    variance = check_variance(variance %||% "pooled", sigma)
  )
}

# Counts with an exposure are numbers too, but lm() would subtract its logarithm from them.
check_not_a_rate <- function(patients) {
  for (offset in offsets_of(patients)) {
    names <- all.names(offset$expression)
    is_count <- is.numeric(patients$outcome) && "count" %in% outcome_kinds(patients$outcome)
    if (is_count && ("log" %in% names || any(offset$value %% 1 != 0))) {
      report <- if (names_logarithm(offset)) abort_cumau else warn_cumau
      report(
        "{.field {patients$outcome_name}} with {.code {offset$name}} looks like a rate, but the
         default for numbers is a mean difference.",
        i = "Give {.code measure = \"log_rate_ratio\"}, or {.code measure = \"mean_difference\"}."
      )
    }
  }
}

check_special_terms <- function(covariates, measure) {
  for (covariate in covariates) {
    if (!covariate$role %in% c("plain", measures[[measure]]$terms)) {
      abort_cumau(
        "The model for the {measures[[measure]]$label} cannot take {.code {covariate$name}}.",
        i = "It is for {.arg measure} {describe(measures_with('terms', covariate$role))}.",
        i = own_model_advice
      )
    }
  }
}

check_own_arguments <- function(arguments, measure) {
  given <- names(Filter(Negate(is.null), arguments))
  for (name in setdiff(given, measures[[measure]]$arguments)) {
    abort_cumau(
      "{.arg {name}} is only for a {measures[[measures_with('arguments', name)]]$label}, not
       {.val {measure}}."
    )
  }
}

check_known_sigma <- function(sigma, patients) {
  subgroups <- levels(patients$subgroup)
  if (length(sigma) > 1L && is.null(names(sigma)) && !patients$has_subgroup_order) {
    abort_cumau("{.arg sigma} needs names, as the subgroups {.val {subgroups}} have no set order.")
  }
  stats::setNames(check_sigma(sigma, subgroups), subgroups)
}

check_variance <- function(variance, sigma) {
  variance <- check_choice(variance, "variance", c("pooled", "robust"))
  if (variance == "robust" && !is.null(sigma)) {
    abort_cumau(
      "{.code variance = \"robust\"} estimates each arm's variance, but {.arg sigma} gives one for
       both.",
      i = "Leave one of them out."
    )
  }
  variance
}

check_ties <- function(ties, outcome) {
  ties <- check_choice(ties, "ties", c("efron", "breslow", "exact"))
  # There survival enumerates every subset of the tied patients, and cannot be interrupted.
  if (ties == "exact" && identical(attr(outcome, "type"), "counting")) {
    abort_cumau(
      "{.code ties = \"exact\"} cannot be used with start and stop times.",
      i = "Use {.code ties = \"efron\"}."
    )
  }
  ties
}
