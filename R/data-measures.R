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

can_be_binary <- function(measure) {
  "binary" %in% names(measures[[measure]]$models)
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

measures_with <- function(field, values) {
  names(Filter(function(measure) any(values %in% measure[[field]]), measures))
}
