# The measures of effect.
#
# - `models` names the function that fits each kind of outcome; see `outcome_kinds()`.
# - `terms` are the special terms of a formula that its models honour.
# - `summaries` are the columns from which `summary_estimates()` computes it.
# - `arguments` are those that no other measure takes.
measures <- list(
  mean_difference = list(
    label = "mean difference",
    is_ratio = FALSE,
    outcome = "numeric",
    models = c(number = "fit_means"),
    terms = c("strata", "offset"),
    summaries = c("mean", "sd"),
    arguments = c("sigma", "variance")
  ),
  risk_difference = list(
    label = "risk difference",
    is_ratio = FALSE,
    outcome = "logical or 0/1",
    models = c(binary = "fit_risks"),
    terms = "strata",
    summaries = "events"
  ),
  log_risk_ratio = list(
    label = "risk ratio",
    is_ratio = TRUE,
    outcome = "logical or 0/1",
    models = c(binary = "fit_risks"),
    terms = "strata",
    summaries = "events"
  ),
  log_odds_ratio = list(
    label = "odds ratio",
    is_ratio = TRUE,
    outcome = "logical or 0/1, or an ordered factor",
    models = c(binary = "fit_odds", ordered = "fit_proportional_odds"),
    terms = c("strata", "offset"),
    summaries = "events"
  ),
  log_rate_ratio = list(
    label = "rate ratio",
    is_ratio = TRUE,
    outcome = "a count of events",
    models = c(count = "fit_rates"),
    terms = c("strata", "offset")
  ),
  log_hazard_ratio = list(
    label = "hazard ratio",
    is_ratio = TRUE,
    outcome = "a right-censored Surv()",
    models = c(time = "fit_hazards"),
    terms = c("strata", "offset", "cluster", "penalty"),
    arguments = "ties"
  )
)

# What an estimate is, in words.
estimate_label <- function(measure) {
  paste0(if (measures[[measure]]$is_ratio) "log ", measures[[measure]]$label)
}

# What the model for each `kind` of outcome takes for granted.
model_assumptions <- function(analysis, outcome = NULL) {
  switch(
    analysis$kind,
    number = if (identical(analysis$variance, "robust")) {
      "Each arm has its own variance."
    } else if (is.null(analysis$sigma)) {
      "The variance is the same in both arms."
    } else {
      "The variance is known, and the same in both arms."
    },
    binary = character(),
    ordered = c(
      paste0("The levels are ", format_levels(droplevels(outcome)), "."),
      "The odds of a higher level are proportional between the arms."
    ),
    count = "Counts are negative binomial, with the same dispersion in both arms.",
    time = "The hazards are proportional between the arms."
  )
}

# Summaries come only from a measure's first kind of outcome.
summary_assumptions <- function(measure) {
  model_assumptions(list(kind = names(measures[[measure]]$models)[[1L]]))
}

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

measures_with <- function(field, values) {
  names(Filter(function(measure) any(values %in% measure[[field]]), measures))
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
