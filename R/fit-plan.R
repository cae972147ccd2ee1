# A trial's information against its design's plan.

# Beyond these factors, a search at the planned sizes no longer describes the trial.
share_slack <- 1.3
size_slack <- 2
# Beyond this factor, false claims are too many.
alpha_slack <- 1.1

# Every subgroup's planned cumulative standard error at the look after these interim looks.
planned_after <- function(design, interims) {
  after <- function(interim) planned_se(design, interim$look + 1L, interim$members, interim$size)
  Reduce(function(se, interim) pool_se(se, after(interim)), interims, planned_se(design, 1L))
}

# The same at each of these `looks`, as a matrix with a row a subgroup.
planned_by_look <- function(design, interims, looks) {
  at_look <- function(look) planned_after(design, interims[seq_len(look - 1L)])
  do.call(cbind, lapply(looks, at_look))
}

spread <- function(x) {
  max(x) / min(x)
}

# How the information differs from the plan, in words, if it does so by much.
format_deviation <- function(decision) {
  design <- with_sigma(decision$design)
  latest <- latest_decision(decision)
  weights <- mean_weights(
    if (length(latest$members) > 0L) latest$members else latest$enrolled,
    design$prevalence
  )
  looks <- looks_before_overrun(decision, decision$looks)
  planned <- planned_by_look(design, decision$interims, looks)
  actual <- look_matrix(decision$looks[looks], "best_se")
  population_se <- function(se) weighted_sum(weights, 0 * se, se)[["se"]]
  # Information, as a multiple of what was planned.
  by_look <- (apply(planned, 2L, population_se) / apply(actual, 2L, population_se))^2
  by_subgroup <- (planned[, 1L] / actual[, 1L])^2
  if (spread(by_look) > share_slack) {
    sprintf(
      "The looks' shares of information differ from the plan by a factor of %.1f",
      spread(by_look)
    )
  } else if (spread(by_subgroup) > share_slack * size_slack) {
    sprintf(
      "The subgroups' shares of information differ from the plan by a factor of %.1f",
      spread(by_subgroup)
    )
  } else if (spread(c(1, by_look[[1L]])) > size_slack && needs_sigma(design)) {
    sprintf("The first look has %.2g times the planned information", by_look[[1L]])
  }
}

check_as_planned <- function(decision, has_overall = FALSE) {
  alpha <- decision$design$alpha
  chance <- if (is_calibrated(decision$design)) real_false_claims(decision)
  is_broken <- isTRUE(chance > alpha_slack * alpha)
  how <- if (is_broken || has_overall) format_deviation(decision)
  if (!is_broken && is.null(how)) {
    return()
  }
  warn_cumau(
    if (is_broken) {
      "At the information that this trial really had, its chance of a false claim is about
       {format_constant(signif(100 * chance, 2L))}%, not the {format_constant(100 * alpha)}% that
       was promised at the planned sizes."
    },
    if (!is.null(how)) "{how}.",
    i = if (is_broken && is.null(ending_seen(decision))) {
      "That takes the later looks as planned. To restore the promise, calibrate the design again
       with the `sizes` and `sigma` that are now expected."
    },
    i = if (has_overall) {
      "The overall interval rests on a search at the planned sizes, so its error rates may be off.
       The sequential interval does not."
    }
  )
}

# Whether what came after a look is about as much as its planned next stage, or `NA` without sizes.
fills_stage <- function(course, look) {
  interim <- course$interims[[look]]
  if (anyNA(course$design$stage_sizes)) {
    return(NA)
  }
  design <- with_sigma(course$design)
  members <- if (goes_on(interim)) interim$members else interim$enrolled
  before <- planned_by_look(design, course$interims, look)
  planned <- (before / planned_se(design, look + 1L, members, interim$size))^2
  gained <- (course$looks[[look]]$best_se / course$looks[[look + 1L]]$stage_se)^2
  sum(gained[members]) > 0.8 * sum(planned[members])
}

# Patients who were enrolled already seldom fill a whole stage.
check_overrun <- function(course) {
  latest <- latest_decision(course)
  look <- latest$look
  if (latest$action == "stop" && length(course$looks) > look && isTRUE(fills_stage(course, look))) {
    warn_cumau(
      "The overrun after the stop at look {look} is about as large as the planned next stage, or
       larger.",
      i = "If the committee went on despite the rule, this analysis is wrong: give
           {.code departed = {look}} instead of {.code overrun = TRUE}."
    )
  }
}
