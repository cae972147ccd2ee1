# Simulated patients: what the core needs to draw them, and what their trials took.

check_draw <- function(draw, design, truth) {
  draw <- draw %||% if (is.null(design$endpoint)) "estimates" else "patients"
  draw <- check_choice(draw, "draw", c("patients", "estimates"))
  if (is.null(design$endpoint) && (draw == "patients" || !is.null(truth))) {
    abort_cumau(
      "{.arg {if (is.null(truth)) 'draw' else 'truth'}} asks for simulated patients, and those need
       the design's {.arg endpoint}.",
      i = "In place of {.arg sigma}, give one such as {.code endpoint_mean(sd = 1)}."
    )
  }
  if (draw == "estimates" && !is.null(truth)) {
    abort_cumau("{.arg truth} is about patients, so it needs {.code draw = \"patients\"}.")
  }
  draw
}

truth_fields <- c("prevalence", "endpoint", "recruitment")

# The design's plan, with what the user says turns out otherwise.
read_truth <- function(truth, design) {
  is_valid <- is.null(truth) ||
    is.list(truth) && !is.object(truth) && all(rlang::names2(truth) %in% truth_fields)
  if (!is_valid || anyDuplicated(names(truth)) > 0L) {
    abort_argument(
      "truth",
      paste("a list that names any of", describe(truth_fields), "once"),
      if (is.object(truth)) truth else names(truth) %||% truth
    )
  }
  subgroups <- subgroup_names(design)
  real <- list(prevalence = design$prevalence, endpoint = design$endpoint)
  if (!is.null(truth$prevalence)) {
    order <- subgroup_order(names(truth$prevalence), length(truth$prevalence), subgroups, "truth")
    real$prevalence <- check_prevalence(stats::setNames(truth$prevalence[order], subgroups))
  }
  if (!is.null(truth$endpoint)) {
    real$endpoint <- check_endpoint(truth$endpoint, subgroups, "truth$endpoint")
    check_planned_measure(list(`truth$endpoint` = real$endpoint$measure), design$endpoint)
  }
  recruitment <- truth$recruitment %||% design$recruitment
  if (!is.null(recruitment)) {
    real$recruitment <- check_recruitment(recruitment, real$endpoint, "truth$recruitment")
  }
  c(real, design["allocation"])
}

# `NULL` for a design that cannot draw patients.
planned_truth <- function(design) {
  if (!is.null(design$endpoint)) read_truth(NULL, design)
}

check_scenarios <- function(effect, design, truth) {
  for (scenario in seq_len(nrow(effect))) {
    check_treated_risks(effect[scenario, ], truth$endpoint, "effect")
    if (is_ratio(truth$endpoint) && max(abs(effect[scenario, ])) > log(1e6)) {
      abort_cumau(
        "No trial can measure the {.arg effect} of
         {name_effects(effect, scenario, truth$endpoint)}.",
        i = advice_on_logarithm
      )
    }
    check_enough_events(truth, effect[scenario, ], sum(design$stage_sizes), abort_cumau)
  }
}

# All sizes are `scale` times the design's.
core_patients <- function(design, truth, effect, scale = 1) {
  size <- scale * sum(design$stage_sizes)
  truth$recruitment <- rescale_recruitment(truth$recruitment, scale)
  truth <- with_calendar(truth, size)
  one_by_one <- if (is_timed(truth$endpoint)) {
    expected_looks(truth, apply(effect, 2L, min), size)$enrolled
  } else {
    min(size, truth$endpoint$delay * max(truth$recruitment$rate))
  }
  core_truth(truth, design$statistic, scale, one_by_one)
}

tally_means <- function(tallies, field, nsim) {
  vapply(tallies, `[[`, 0, field, USE.NAMES = FALSE) / nsim
}

# For each scenario: the shares of trials that failed and, with a recruitment, what they took.
patient_totals <- function(tallies, truth, nsim) {
  fields <- c("refused", "exhausted", if (!is.null(truth$recruitment)) c("enrolled", "months"))
  lapply(stats::setNames(nm = fields), tally_means, tallies = tallies, nsim = nsim)
}

# The calendar, and then for its plot: each population as a set, the month of the `last_entry`
# before the look, and the `outcomes` so far.
calendar_table <- function(tallies, design, nsim) {
  of_scenario <- function(tally, scenario) {
    sums <- tally$calendar
    columns <- c(
      list(
        scenario = rep(scenario, length(sums$look)),
        look = sums$look,
        population = as.character(selected_labels(sums, design)),
        probability = sums$trials / nsim
      ),
      lapply(sums[c("month", "enrolled", "last_entry", "outcomes")], `/`, sums$trials),
      sums["selected"]
    )
    lapply(columns, `[`, order(sums$look, -sums$selected))
  }
  new_table(bind_columns(Map(of_scenario, tallies, seq_along(tallies))))
}

with_patients <- function(simulation, tallies, truth) {
  totals <- patient_totals(tallies, truth, simulation$nsim)
  simulation[c("truth", names(totals))] <- c(list(truth), totals)
  if (!is.null(truth$recruitment)) {
    calendar <- calendar_table(tallies, simulation$design, simulation$nsim)
    simulation[c("calendar", "paths")] <- list(calendar[1:6], calendar[-(1:6)])
  }
  check_failures(tallies, simulation$effect, truth, simulation$nsim)
  simulation
}

# Fewer failures than this are only reported.
notable_failures <- 0.01

check_failures <- function(tallies, effect, truth, nsim) {
  refused <- tally_means(tallies, "refused", nsim)
  if (max(refused) >= notable_failures) {
    warn_cumau(
      "With {name_effects(effect, which.max(refused), truth$endpoint)}, the analysis would refuse
       {format_share(signif(max(refused), 2L))} of trials, chiefly as a subgroup's arm has no
       {if (is.null(truth$endpoint$sd)) 'events' else 'patients'} at a look. They count as
       failures.",
      i = "A later first look helps most."
    )
  }
  tell_of_exhaustion(tallies, effect, truth, nsim, notable_failures, warn_cumau)
}

tell_of_exhaustion <- function(tallies, effect, truth, nsim, least, signal) {
  worst <- which.max(tally_means(tallies, "exhausted", nsim))
  tally <- tallies[[worst]]
  if (tally$exhausted >= least * nsim) {
    signal(
      "With {name_effects(effect, worst, truth$endpoint)}, the {.arg patients} run out in
       {format_share(signif(tally$exhausted / nsim, 2L))} of trials, which count as failures. They
       can give about {format_count(round(tally$had / tally$exhausted))} events that count, of the
       {format_count(round((tally$had + tally$lacking) / tally$exhausted))} needed.",
      i = advice_on_events,
      i = "An earlier first look leaves more patients for the subgroups that go on."
    )
  }
}
