# The design's test, for the R engine.

# Where a population's z is beyond a boundary, and where it is not.
beyond_boundary <- function(z, seen, bits, design, motion) {
  members <- from_bits(bits, nrow(motion))
  tested <- tested_target(seen, members, design)
  form <- c(-design$null, mean_weights(members, design$prevalence)) / tested$se
  form[[1L]] <- form[[1L]] - t_for(z, tested$df)
  half_spaces(benefit_sign(design) * form, seen$estimate, motion)
}

# Where a population is claimed by the end of a look. A closed test may have left its own answer.
claimed_where <- function(bits, interim, design, motion) {
  claim <- match(bits, design$claims)
  boundary <- look_boundaries(design, interim$look, bits)$efficacy
  never <- list(true = list(), false = whole_space(motion))
  if (!is.null(design$claims) && is.na(claim)) {
    never
  } else if (!is.null(interim$claim_sides)) {
    interim$claim_sides(claim)
  } else if (isTRUE(are_among(design, interim[["claimed"]])[claim])) {
    opposite(never)
  } else if (is.null(boundary) || !is.null(design$closed)) {
    never
  } else {
    beyond_boundary(boundary, interim, bits, design, motion)
  }
}

# The decisions that the test makes of a selection, each with the region `where` it does.
test_outcomes <- function(selection, interim, design, motion) {
  if (!goes_on(selection)) {
    return(list(c(selection, list(where = whole_space(motion)))))
  }
  passes <- claimed_where(selection$selected, interim, design, motion)
  futility <- look_boundaries(design, interim$look)$futility
  promises <- if (is.null(futility)) {
    list(true = whole_space(motion), false = list())
  } else {
    beyond_boundary(futility, unguarded(interim), selection$selected, design, motion)
  }
  stops <- meet(passes$false, promises$false)
  list(
    list(selected = selection$selected, action = "success", size = NA_real_, where = passes$true),
    c(selection, list(where = meet(passes$false, promises$true))),
    list(selected = 0, action = "stop", size = NA_real_, where = stops)
  )
}

# The claims on which a look's decision can turn: its selection or, after a stop, any that it had.
candidate_claims <- function(interim, design) {
  sets <- if (interim$action == "stop") interim$cases$selected else interim$selected
  design$claims[design$claims %in% sets & are_within(design, interim$enrolled)]
}

# Where a look's decision is the same, and so are the claims on which later ones turn.
same_course_region <- function(interims, look, design, motion, ...) {
  interim <- interims[[look]]
  region <- decision_region(interim, design, motion, ...)
  later <- unlist(lapply(interims[-seq_len(look)], candidate_claims, design))
  for (bits in if (is.null(design$closed)) setdiff(later, interim$selected)) {
    was_claimed <- are_among(design, interim$claims)[design$claims == bits]
    sides <- claimed_where(bits, interim, design, motion)
    region <- meet(region, if (was_claimed) sides$true else sides$false)
  }
  region
}

turns_on_closed_test <- function(interim, design) {
  if (is.null(design$closed)) {
    return(FALSE)
  }
  enrolled <- as_bits(interim$enrolled)
  any(can_succeed_at(
    design,
    interim$look,
    c(enrolled, candidate_claims(interim, design)),
    enrolled
  ))
}
