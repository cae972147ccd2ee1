# The one way into this layer: `check_object()` calls it for an object of an older format. What was
# said when the object was made is kept this time, but not said again.
migrate <- function(x, class) {
  silently(switch(
    class,
    cumau_rule = replace(x, "format_version", list(format_version)),
    cumau_design = remake_design(x),
    cumau_fit_summary = summary(migrate(x$fit, "cumau_fit")),
    cumau_decision = with_cautions(review_decision(from_format(x)$decision(x)), decision_cautions),
    cumau_fit = with_cautions(review_fit(from_format(x)$fit(x)), earlier_cautions),
    cumau_simulation = from_format(x)$simulation(x)
  ))
}

from_format <- function(x) {
  switch(
    x$format_version,
    list(
      decision = decision_from_format_1,
      fit = fit_from_format_1,
      simulation = simulation_from_format_1
    ),
    list(
      decision = decision_from_format_2,
      fit = fit_from_format_2,
      simulation = simulation_from_format_2
    )
  )
}

remake_design <- function(x) {
  enrichment_design(
    x$prevalence,
    x$rule,
    x[["n1"]],
    x[["n2"]],
    x$sigma,
    allocation = x$allocation,
    benefit = x$benefit,
    sizes = x[["sizes"]]
  )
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
