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

measures_with <- function(field, values) {
  names(Filter(function(measure) any(values %in% measure[[field]]), measures))
}

is_ratio <- function(endpoint) {
  !is.null(endpoint$measure) && measures[[endpoint$measure]]$is_ratio
}

effect_name <- function(endpoint) {
  if (is.null(endpoint$measure)) "effect" else measures[[endpoint$measure]]$label
}

# Such as "an odds ratio".
an_effect <- function(endpoint) {
  name <- effect_name(endpoint)
  paste(if (grepl("^[aeiou]", name)) "an" else "a", name)
}

# The scale on which a measure is a difference.
risk_scale <- function(measure) {
  switch(
    measure,
    risk_difference = list(link = identity, inverse = identity, slope = function(risk) {
      1 + 0 * risk
    }),
    log_risk_ratio = list(link = log, inverse = exp, slope = function(risk) 1 / risk),
    log_odds_ratio = list(
      link = stats::qlogis,
      inverse = stats::plogis,
      slope = function(risk) 1 / (risk * (1 - risk))
    )
  )
}

patient_variance <- function(risk, measure) {
  risk_scale(measure)$slope(risk)^2 * risk * (1 - risk)
}
