#' The chance of each claim, for a trial that goes on
#'
#' Tells a monitoring committee its chances if the trial goes on and follows its rules from here,
#' `futility` included. With a closed test the committee is free, so there are rows for every
#' population that it could go on with.
#'
#' Each later stage has its planned size, or the one that the rule gave it. Its estimates are
#' normal, with variances that are taken for known. They are those seen so far if the estimates come
#' with their patients or events, or if the design has no `sigma`; and otherwise the design's.
#' Trials are simulated until each standard error is at most 0.002.
#'
#' @inheritParams simulate_trials
#' @param decision A result of [interim_decision()] that goes on, for a design that has sizes and
#'   can succeed.
#' @param effect Optionally more effects to assume: one per subgroup, or a matrix or data frame with
#'   a row per assumption.
#' @return A data frame with these columns:
#'
#'   * `assumption`: `"trend"`, that the estimates so far are the true effects; `"predictive"`,
#'     averaged over their uncertainty, with a flat prior; or a row of `effect`, by its name or
#'     number.
#'   * `continue_with`: the population that the next stage enrols, and `by_rule`: whether the rule
#'     chose it.
#'   * `population`, and the `probability` that it is claimed in the end, with its Monte Carlo
#'     standard error `probability_se`. A claim that was made already has 1.
#' @examples
#' design <- enrichment_design(
#'   c(0.5, 0.5), rule_cases(z(S2) > 0 ~ full, TRUE ~ S1), sizes = c(200, 400), sigma = 1,
#'   efficacy = "obrien_fleming", closed = "simes"
#' )
#' conditional_power(interim_decision(design, c(0.4, 0.1)), effect = c(0.3, 0.3), seed = 1)
#' @export
conditional_power <- function(decision, effect = NULL, ..., seed = NULL) {
  check_call()
  decision <- check_object(decision, "cumau_decision", "decision")
  check_goes_on(decision)
  design <- with_seen_spread(decision)
  latest <- latest_decision(decision)
  assumptions <- outlook_assumptions(effect, latest, design)
  options <- ways_on(decision)
  request <- c(
    core_design(
      design,
      rep(list(enrollable_sets(design, options, latest$look)), interim_count(design))
    ),
    latest[c("estimate", "se")],
    list(
      latest = as.double(latest$look),
      claimed = latest[["claims"]] %||% 0,
      stages = lapply(closed_stages(decision$looks), core_look),
      populations = open_claims(design, latest),
      seed = scenario_seeds(1L, seed)
    )
  )
  rows <- expand.grid(option = seq_along(options$selected), assumption = seq_along(assumptions))
  outlook <- function(option, assumption) {
    way <- pick_decisions(options, option)
    chances <- simulate_outlook(c(request, way, assumptions[[assumption]]))
    columns <- list(
      assumption = names(assumptions)[[assumption]],
      continue_with = selected_labels(way, design),
      by_rule = way$selected == latest$selected,
      population = names(request$populations)
    )
    c(lapply(columns, rep_len, length(request$populations)), chances)
  }
  new_table(bind_columns(Map(outlook, rows$option, rows$assumption)))
}

simulate_outlook <- function(request) {
  request$nsim <- 8000
  count <- 0
  for (batch in 1:8) {
    count <- count + from_rust(rust_outlook(request))$count
    share <- count / (batch * request$nsim)
    se <- share_se(share, batch * request$nsim)
    if (all(se <= 0.002)) {
      break
    }
    request$seed <- request$seed + 1
    allow_interrupt()
  }
  list(probability = share, probability_se = se)
}

check_goes_on <- function(decision) {
  design <- decision$design
  if (!can_succeed(design)) {
    abort_cumau(
      "The design of {.arg decision} has no test, so it can make no claim.",
      i = "Give {.fn enrichment_design} its {.arg efficacy}."
    )
  }
  if (!goes_on(decision) || length(decision$looks) > length(decision$interims)) {
    abort_cumau(
      "{.arg decision} must be of a trial that goes on, but this one has
       {if (goes_on(decision)) 'reached its final analysis' else 'ended at its last look'}.",
      i = "{.fn cumau_ci} gives its results."
    )
  }
  if (anyNA(design$stage_sizes)) {
    abort_cumau("The design of {.arg decision} needs its {.arg sizes}, for the stages to come.")
  }
  if (anyNA(latest_decision(decision)$se)) {
    abort_cumau(
      "The estimates of {.arg decision} have no standard errors.",
      i = "Give them in a column {.field se}, or give the design its {.arg sigma}."
    )
  }
}

# The design, with the `sigma` that the stages to come are taken to have.
with_seen_spread <- function(decision) {
  design <- decision$design
  latest <- latest_decision(decision)
  counted <- counted_sizes(decision, latest$look)
  if (anyNA(counted) && !is.null(design$sigma)) {
    return(design)
  }
  design$sigma <- rep(1, length(design$prevalence))
  planned <- planned_after(design, decision$interims[-latest$look])
  design$sigma <- latest$se / if (anyNA(counted)) planned else unit_se(design) / sqrt(counted)
  design
}

# Each with the mean `effect`, and its `spread`.
outlook_assumptions <- function(effect, latest, design) {
  known <- function(effect) list(effect = as.double(effect), spread = 0 * latest$se)
  seen <- list(
    trend = known(latest$estimate),
    predictive = list(effect = latest$estimate, spread = latest$se)
  )
  if (is.null(effect)) {
    return(seen)
  }
  values <- check_effect(effect, design)
  check_logged_effects(values, design)
  numbers <- as.character(seq_len(nrow(values)))
  labels <- rownames(effect) %||% numbers
  labels <- ifelse(is.na(labels) | !nzchar(labels), numbers, labels)
  if (anyDuplicated(c(names(seen), labels)) > 0L) {
    abort_cumau(
      "The rows of {.arg effect} need names that differ from each other and from
       {.val {names(seen)}}, not {describe(labels)}."
    )
  }
  c(seen, stats::setNames(lapply(seq_along(labels), function(i) known(values[i, ])), labels))
}

# The decisions by which the trial can go on, the rule's first. Another population has the planned
# size.
ways_on <- function(decision) {
  design <- decision$design
  latest <- latest_decision(decision)
  others <- if (!is.null(design$closed)) {
    setdiff(
      c(as_bits(latest$enrolled), design$claims[are_within(design, latest$enrolled)]),
      latest$selected
    )
  }
  list(
    selected = c(latest$selected, others),
    action = c(latest$action, rep("continue", length(others))),
    size = c(latest$size, NA * others)
  )
}

# A committee's own choice can leave sets enrolled that the design's rules would not.
enrollable_sets <- function(design, options, after) {
  sets <- options$selected
  for (look in setdiff(selecting_looks(design), seq_len(after))) {
    listed <- lapply(sets, listed_selections, design = design, look = look)
    sets <- setdiff(union(sets, unlist(lapply(listed, `[[`, "selected"))), 0)
  }
  sets
}

# The design's claims or, without them, the populations in which this trial can still succeed.
open_claims <- function(design, latest) {
  if (!is.null(design$claims)) {
    return(design$claims)
  }
  if (is_settled(design, latest$look, latest$selected)) {
    return(labelled_sets(latest$selected, design))
  }
  sets <- claimable_sets(design, "design")
  sets[bitwAnd(sets, latest$selected) == sets]
}
