# When outcomes are expected, in a trial that enrols the same subgroups throughout.
#
# A `truth` is how patients come and fare: the `prevalence`, `endpoint`, `recruitment` and
# `allocation`. A design is its own plan of those.

# With no recruitment, the plan is completed by a steady one that gives all `size` events, without
# an effect, in about twice the median.
with_calendar <- function(truth, size) {
  if (!is.null(truth$recruitment)) {
    return(truth)
  }
  truth$recruitment <- recruitment(1)
  if (!is_timed(truth$endpoint)) {
    truth$endpoint$delay <- 0
    return(truth)
  }
  truth$endpoint$median <- truth$endpoint$median %||% rep(12, length(truth$prevalence))
  months <- 2 * sum(truth$prevalence * truth$endpoint$median)
  truth$recruitment$rate <- size / sum(expected_outcomes(truth, 0 * truth$prevalence, months))
  truth
}

# The patients who are expected by these months, if a `share` of all is enrolled.
expected_entries <- function(recruitment, months, share) {
  lengths <- diff(c(recruitment$from, Inf))
  open <- pmin(pmax(outer(-recruitment$from, months, `+`), 0), lengths)
  pmin(share * colSums(recruitment$rate * open), recruitment$patients %||% Inf)
}

# Each subgroup's outcomes or events by a month.
expected_outcomes <- function(truth, effect, month, members = seq_along(effect)) {
  endpoint <- truth$endpoint
  share <- sum(truth$prevalence[members])
  entered <- function(before) expected_entries(truth$recruitment, month - before, share)
  in_arm <- function(median, ratio) {
    scale <- median / (log(2) * ratio)^(1 / endpoint$shape)
    # The midpoint rule, over the quantiles of the times that can have passed.
    passed <- stats::pweibull(month, endpoint$shape, scale)
    times <- stats::qweibull(passed * (seq_len(200L) - 0.5) / 200, endpoint$shape, scale)
    passed * mean((1 - endpoint$dropout)^(times / 12) * entered(times))
  }
  in_subgroup <- function(i) {
    if (!is_timed(endpoint)) {
      return((1 - endpoint$dropout) * entered(endpoint$delay))
    }
    arms <- c(in_arm(endpoint$median[[i]], 1), in_arm(endpoint$median[[i]], exp(effect[[i]])))
    stats::weighted.mean(arms, c(1, truth$allocation))
  }
  outcomes <- vapply(members, in_subgroup, 0) * truth$prevalence[members] / share
  replace(0 * effect, members, outcomes)
}

# Later than any trial.
last_month <- 1e9

# The `month` in which `size` outcomes are expected, the patients `enrolled` by then, and each
# subgroup's `outcomes`. If they never come, it has all that do, and no month.
expected_look <- function(truth, effect, size, members = seq_along(effect)) {
  outcomes <- function(month) expected_outcomes(truth, effect, month, members)
  excess <- function(log_month) sum(outcomes(exp(log_month))) - size
  is_reached <- excess(log(last_month)) > 0
  month <- last_month
  if (is_reached) {
    month <- exp(uniroot(excess, c(-40, log(last_month)), tol = 1e-8)$root)
  }
  enrolled <- if (is_timed(truth$endpoint)) {
    expected_entries(truth$recruitment, month, sum(truth$prevalence[members]))
  } else {
    size / (1 - truth$endpoint$dropout)
  }
  list(month = if (is_reached) month else NA_real_, enrolled = enrolled, outcomes = outcomes(month))
}

# Each subgroup's share of each stage's events, with a column a stage. It is `NULL` where the shares
# are the prevalences.
planned_event_shares <- function(design, effect) {
  if (length(unique(design$endpoint$median)) <= 1L) {
    return(NULL)
  }
  # Without sizes, the stages count as equal.
  sizes <- if (anyNA(design$stage_sizes)) seq_along(design$stage_sizes) else planned_totals(design)
  plan <- with_calendar(design, max(sizes))
  events <- vapply(sizes, function(size) expected_look(plan, effect, size)$outcomes, effect)
  gains <- pmax(events - cbind(0, events[, -length(sizes), drop = FALSE]), 1e-6 * design$prevalence)
  unname(signif(prop.table(gains, 2L), 6L))
}

advice_on_events <- "Enrol more patients, or plan fewer events."

# `signal` is called if a trial in the full population cannot expect its last look.
check_enough_events <- function(truth, effect, size, signal) {
  if (is.null(truth$recruitment$patients) || is.na(size)) {
    return()
  }
  most <- sum(expected_outcomes(truth, effect, last_month))
  if (most <= size) {
    signal(
      "The {format_count(truth$recruitment$patients)} {.arg patients} can give about
       {format_count(round(most))} events however long they are followed, and the design needs
       {format_count(size)}.",
      i = advice_on_events,
      i = "For the last event to come in time, it takes well over
           {format_count(ceiling(size * truth$recruitment$patients / most))} patients."
    )
  }
}
