# The claims of a design that has several.

# The stages that a closed test saw. Overrun is not among them.
closed_stages <- function(looks) {
  Filter(length, lapply(looks, `[[`, "alone"))
}

# See `rust_closed()`.
ask_closed <- function(design, stages, task = list(), engine = "rust") {
  if (engine == "R") {
    return(closed_in_r(design, stages, task))
  }
  request <- c(core_test(design), list(stages = lapply(stages, core_look)), task)
  from_rust(rust_closed(request), "the closed test")
}

# What stands when the test comes to the latest look of a course: see `ask_core()`.
claimed_before_test <- function(course) {
  if (is.null(course$design$closed)) {
    latest_decision(course)[["claims"]] %||% 0
  } else {
    last_look(ask_closed(course$design, closed_stages(course$looks))$claimed)
  }
}

# With `selected_on`, the test is of results that come later than the looks.
tested_at_end <- function(design) {
  early <- seq_len(interim_count(design))
  if (any(is.finite(design$efficacy[early]))) {
    inform_cumau(
      "With {.arg selected_on}, the closed test is of the reported endpoint, and cannot succeed
       early. Only its final boundary is used."
    )
  }
  design$planned_efficacy <- design$efficacy
  design$efficacy[early] <- benefit_sign(design) * Inf
  if (!any(is.finite(design$efficacy))) {
    abort_cumau("With {.arg selected_on}, a closed test needs a boundary at the final analysis.")
  }
  design
}

# The claims that stood after each interim look and, given an `analysis`, after the final one.
claimed_by_look <- function(course, analysis = NULL) {
  design <- course$design
  claimed <- vapply(course$interims, `[[`, 0, "claims")
  if (is.null(analysis) || length(course$looks) < ending_look(course) || !has_final(course)) {
    return(claimed)
  }
  passes <- function(members, claim) {
    seen <- final_seen(course, members, design$statistic, analysis)
    are_among(design, ask_core(seen, design)$claims)[[claim]]
  }
  tested <- which(are_within(design, latest_decision(course)$members))
  made <- tested[unlist(Map(passes, claim_members(design)[tested], tested))]
  c(claimed, bitwOr(last_look(claimed), as_bits(made)))
}

has_final <- function(course) {
  goes_on(latest_decision(course)) && length(course$interims) == interim_count(course$design)
}

# A row for each claim. `stages` are those of a closed test, and `...` for `claimed_by_look()`.
claims_table <- function(course, stages, engine = "rust", ...) {
  design <- course$design
  if (is.null(design$claims)) {
    return(NULL)
  }
  evidence <- if (!is.null(design$closed)) ask_closed(design, stages, engine = engine)
  claimed <- evidence$claimed %||% claimed_by_look(course, ...)
  stands <- matrix(
    vapply(claimed, are_among, design$claims > 0, design = design),
    ncol = length(claimed)
  )
  look <- apply(stands, 1L, match, x = TRUE)
  p <- if (!is.null(evidence)) pmin(closed_levels(evidence$reach, design, engine), 0.5)
  new_table(list(
    population = names(design$claims),
    claimed = !is.na(look),
    look = look,
    p.value = p %||% rep(NA_real_, length(look))
  ))
}

closed_levels <- function(reach, design, engine) {
  (if (engine == "R") level_in_r else level_at)(reach, design)
}

# The subgroups of each population that a fit or a decision has claimed.
claimed_members <- function(x) {
  decision <- if (inherits(x, "cumau_fit")) x$decision else x
  if (!is.null(x[["claims"]])) {
    claim_members(decision$design)[x$claims$claimed]
  } else if (isTRUE(x[["success"]] %||% (x$action == "success"))) {
    list(latest_decision(decision)$members)
  }
}

# Whether the trial succeeded in the population that it selected, or `NA` if that was not tested.
has_claimed_selection <- function(fit) {
  members <- latest_decision(fit$decision)$members
  if (is.na(fit$success)) NA else any(vapply(claimed_members(fit), identical, NA, members))
}

# The subgroups that were enrolled up to the look that ended the trial.
enrolled_to_end <- function(decision) {
  latest <- latest_decision(decision)
  if (goes_on(latest)) latest$members else latest$enrolled
}
