# The design's test, for the R engine.

# The decisions that the boundaries make of a selection, each with the region `where` they do.
test_outcomes <- function(selection, interim, design, motion) {
  boundaries <- if (goes_on(selection)) look_boundaries(design, interim$look)
  members <- from_bits(selection$selected, nrow(motion))
  beyond <- function(z, seen) {
    tested <- tested_target(seen, members, design)
    form <- c(-design$null, mean_weights(members, design$prevalence)) / tested$se
    form[[1L]] <- form[[1L]] - t_for(z, tested$df)
    half_spaces(benefit_sign(design) * form, interim$estimate, motion)
  }
  never <- list(true = list(), false = whole_space(motion))
  passes <- if (is.null(boundaries$efficacy)) never else beyond(boundaries$efficacy, interim)
  promises <- if (is.null(boundaries$futility)) {
    opposite(never)
  } else {
    beyond(boundaries$futility, unguarded(interim))
  }
  list(
    list(selected = selection$selected, action = "success", size = NA_real_, where = passes$true),
    c(selection, list(where = meet(passes$false, promises$true))),
    list(selected = 0, action = "stop", size = NA_real_, where = promises$false)
  )
}
