# The one way into this layer: `check_object()` calls it for an object of an older format. What was
# said when the object was made is kept this time, but not said again.
migrate <- function(x, class) {
  silently(switch(
    class,
    cumau_rule = updated(x),
    cumau_design = remake_design(x),
    cumau_fit_summary = summary(migrate(x$fit, "cumau_fit"), sections = x[["sections"]]),
    cumau_decision = from_format(x)$decision(x),
    cumau_fit = from_format(x)$fit(x),
    cumau_simulation = from_format(x)$simulation(x)
  ))
}

from_format <- function(x) {
  switch(
    x$format_version,
    reviewed(decision_from_format_1, fit_from_format_1, simulation_from_format_1),
    reviewed(decision_from_format_2, fit_from_format_2, simulation_from_format_3),
    list(
      decision = decision_from_format_3,
      fit = fit_from_format_3,
      simulation = simulation_from_format_3
    )
  )
}

# The steps from a format that kept no cautions, which are therefore found again.
reviewed <- function(decision, fit, simulation) {
  list(
    decision = function(x) with_cautions(review_decision(decision(x)), decision_cautions),
    fit = function(x) with_cautions(review_fit(fit(x)), earlier_cautions),
    simulation = simulation
  )
}

# The object in the current format, with these fields replaced.
updated <- function(x, ...) {
  fields <- list(format_version = format_version, ...)
  replace(x, names(fields), fields)
}

# Its boundaries stay as they were: nothing is calibrated again.
remake_design <- function(x) {
  design <- enrichment_design(
    x$prevalence,
    x$rule,
    x[["n1"]],
    x[["n2"]],
    x$sigma,
    allocation = x$allocation,
    benefit = x$benefit,
    sizes = x[["sizes"]],
    select_at = x[["select_at"]],
    efficacy = x[["efficacy"]],
    futility = x[["futility"]],
    statistic = "wald"
  )
  kept <- intersect(c("shape", "alpha", "calibration", "cautions", "sizing"), names(x))
  design <- replace(design, kept, x[kept])
  if (is.null(design$alpha)) {
    return(design)
  }
  with_cautions(check_against_plain(design), own_cautions)
}

review_decision <- function(decision) {
  check_data_end(decision)
  decision
}

review_fit <- function(fit) {
  # What is refused today must still open. Format 2 did not count what the rules saw by look.
  if (!is.null(fit$correlation)) {
    check_not_calendar_cut(fit$decision, fit_course(fit), fit$endpoint, refuse = warn_cumau)
    check_same_growth(fit$decision, fit_course(fit))
  }
  review_course(fit_course(fit), fit$endpoint)
  without_unreachable(fit$asked, fit$decision, fit$named_populations)
  review_results(fit, needed_laws(replace(fit, "engine", "rust")))
  fit
}

# A fit in the current format, with the `results` that were saved.
remake_fit <- function(x, trial, weights, analysis) {
  # Older formats did not record which methods the naive one stood in for.
  has_stand_in <- length(x$selected) == 0L && !x$named_populations
  asked <- if (has_stand_in) c("cumau", "ctost", "naive") else analysis$method
  fit <- new_fit(trial, weights, analysis, asked, x$named_populations, x$engine)
  fit$results <- x$results
  fit
}
