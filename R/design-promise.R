# What a design promises, and what that rests on, in words.

format_calibration <- function(design) {
  if (!is_calibrated(design)) {
    return(NULL)
  }
  c(
    paste0(
      "The ",
      if (!is.null(design$shape)) paste0(shapes[[design$shape]]$label, " "),
      "boundaries for success are calibrated by a numerical search, at the planned sizes",
      if (!is.null(design$endpoint)) {
        " and endpoint"
      } else if (needs_sigma(design)) {
        " and SD"
      },
      ": whatever the effects, at most ",
      format_constant(100 * design$alpha),
      "% of trials ",
      if (is.null(design$claims)) "succeed" else "make any claim",
      " in a population without benefit."
    ),
    if (!is.null(design$rule)) {
      "The rule binds, its stop included: the promise is void if the committee overrules it."
    },
    if (!is.null(design$futility)) "The boundaries for futility do not bind, and may be overruled."
  )
}

format_proof <- function(design) {
  if (is.null(design$closed)) {
    return(NULL)
  }
  c(
    paste0(
      "With these ",
      if (!is.null(design$shape)) paste0(shapes[[design$shape]]$label, " "),
      "boundaries, at most ",
      format_constant(signif(100 * closed_level(design), 3L)),
      "% of trials make any claim in a population without benefit. This level is proved. It holds ",
      "whatever the effects, whatever the committee selects, resizes or overrules, and however ",
      "the sizes turn out."
    ),
    if (is.null(design$endpoint) || is_timed(design$endpoint)) {
      paste(
        "For a time to an event, the committee must see nothing but these estimates: another",
        "endpoint of patients who are still followed breaks the proof."
      )
    }
  )
}

# A closed test's earlier stages must be held fixed together, which leaves no order among them.
has_sequential <- function(design) {
  if (is.null(design$closed)) {
    return(TRUE)
  }
  later <- seq_len(interim_count(design))[-1L]
  can_narrow <- later %in% selecting_looks(design) & length(design$claims) > 1L
  !any(is.finite(design$efficacy[later]) | can_narrow & is.finite(design$efficacy[[1L]]))
}

notes_on_inference <- function(design) {
  if (!can_succeed(design)) {
    return(NULL)
  }
  c(
    if (!is.null(design$closed)) {
      NULL
    } else if (is.null(design$alpha)) {
      paste(
        "The design can succeed but was not calibrated: worst_case() gives its chance of a false",
        "claim. The overall interval and the verdict can disagree."
      )
    } else {
      note_on_agreement(design)
    },
    note_on_floor(design)
  )
}

note_on_agreement <- function(design) {
  margins <- searched_margins(design, "overstates", design$alpha)$margins
  needed <- max(margins / abs(least_efficacy(design)), na.rm = TRUE)
  if (needed > 1) {
    paste0(
      "The overall interval and the verdict can disagree after a narrow success: to exclude the ",
      "null effect, the interval needs up to ",
      sprintf("%.3f", needed),
      " times the boundary."
    )
  }
}

# Near a tail of 2.5%, a trial's own floor can be on either side of it.
notable_floor <- 0.02

note_on_floor <- function(design) {
  if (!can_succeed(design) || !is.null(search_obstacle(design)) || !has_sequential(design)) {
    return(NULL)
  }
  floor <- highest_floor(design)
  if (floor$share > notable_floor) {
    paste0(
      "The sequential interval has a floor. Among trials without an effect that settle on ",
      population_in_words(floor, design),
      ", about ",
      format_constant(signif(100 * floor$share, 2L)),
      "% succeed early, and they rank above any final result. So no final result there has a much ",
      "lower one-sided p-value. C-UMAU has no such floor."
    )
  }
}
