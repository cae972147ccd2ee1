# Which methods and populations a trial can report.

# Those of the methods asked for that it can, with naive results standing in for the rest.
available_methods <- function(trial, analysis, population, is_default) {
  asked <- analysis$method
  passes <- function(method) {
    check_method(method, trial$course$design, analysis, trial, population)
    TRUE
  }
  # Only what the user chose is an error.
  passes_if_wanted <- function(method) {
    tryCatch(passes(method), cumau_error = function(refusal) {
      inform_cumau("There is no {method_labels[[method]]} result. {refusal$message}")
      FALSE
    })
  }
  is_closed <- !is.null(trial$course$design$closed)
  optional <- if (is_default) c(methods_with(asked, "selected_only"), if (is_closed) asked)
  methods <- Filter(
    function(name) if (name %in% optional) passes_if_wanted(name) else passes(name),
    asked
  )
  without_unreachable(methods, trial$decision, !is.null(population))
}

# After a stop, adjusted results come only on request, or given a selection that preceded it.
without_unreachable <- function(methods, decision, is_named) {
  if (length(decision$selected) > 0L) {
    return(methods)
  }
  is_lost <- lacks_later_data(decision)
  given <- if (is_named) {
    c("decisions", "selection")
  } else if (!is.na(fit_settling(decision))) {
    "selection"
  }
  reachable <- c(
    "naive",
    methods_with(methods, "claims_only"),
    if (!is_lost && !is.null(given)) methods_with(methods, "law", given)
  )
  missing <- setdiff(methods, reachable)
  if (length(missing) == 0L) {
    return(methods)
  }
  inform_cumau(
    "{if (is_lost) 'No data followed the departure' else 'The trial stopped for futility'}, so naive
     results stand in for {method_labels[missing]}.",
    i = if (length(methods_with(methods, "claims_only")) > 0L) {
      "They are unadjusted. The closed test's own intervals hold after a stop too."
    } else {
      "They are unadjusted. Counting such trials, the intervals reported do not cover at their
       level over all trials."
    },
    i = if (!is_lost && length(methods_with(missing, "law")) > 0L) {
      "For conditional results after a stop, name a {.arg population}."
    }
  )
  union(intersect(methods, reachable), "naive")
}

# The selected population and its subgroups. A stop has none, unless one was settled before it.
default_populations <- function(decision, methods) {
  latest <- latest_decision(decision)
  members <- if (length(latest$members) > 0L) {
    latest$members
  } else if (identical(methods, "naive")) {
    seq_along(decision$design$prevalence)
  } else {
    latest$enrolled
  }
  design <- decision$design
  claims <- claims_among(design, enrolled_to_end(decision))
  populations <- if (identical(methods, "overall")) {
    list(members)
  } else if (identical(methods, methods_with(methods, "claims_only")) && length(claims) > 0L) {
    claims
  } else {
    unique(c(with_subgroups(members), claims))
  }
  population_weights(populations, design)
}
