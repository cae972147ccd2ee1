# What the models take for granted.

# That of the model for an analysis's `kind` of outcome.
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
