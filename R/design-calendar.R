# When a trial's looks are expected, at its patients' mean pace.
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
  truth$recruitment$rate <- size / sum(truth$prevalence * truth$endpoint$median)
  truth
}

# See `Patients` in the core.
core_truth <- function(truth, statistic = "guarded", scale = 1, work = 1) {
  c(
    unclass(truth$endpoint),
    truth$recruitment[c("rate", "from")],
    truth[c("prevalence", "allocation")],
    list(most = truth$recruitment$patients %||% Inf, statistic = statistic),
    list(scale = scale, work = work)
  )
}

# For each stage of a path, which enrols the sets `selected`: its look's `month`, the patients
# `enrolled` by then, each subgroup's `gains` in a column, and the `supply` that it could gain.
expected_looks <- function(truth, effect, size, selected = NULL, later_sizes = NULL) {
  path <- list(
    size = size,
    selected = rep_len(selected %||% as_bits(seq_along(effect)), length(size)),
    later_sizes = later_sizes %||% (sum(size) - cumsum(size))
  )
  looks <- from_rust(rust_expect(core_truth(truth), as.double(effect), path), "the months")
  looks$gains <- matrix(looks$gains, length(effect))
  looks
}

# Each subgroup's share of each stage's events, with a column a stage.
event_shares <- function(design, effect) {
  # Without sizes, the stages count as equal.
  sizes <- design$stage_sizes
  if (anyNA(sizes)) {
    sizes[] <- 1
  }
  gains <- expected_looks(with_calendar(design, sum(sizes)), effect, sizes)$gains
  signif(prop.table(pmax(gains, 1e-6 * design$prevalence), 2L), 6L)
}

advice_on_events <- "Enrol more patients, or plan fewer events."

# `signal` is called if a trial in the full population cannot expect its last look.
check_enough_events <- function(truth, effect, size, signal) {
  if (is.null(truth$recruitment$patients) || is.na(size)) {
    return()
  }
  most <- expected_looks(truth, effect, size)$supply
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
