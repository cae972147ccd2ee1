#' The sample size for a power
#'
#' Scales all of a design's sizes, resized ones too, to the least whole numbers that give the power.
#' The most `patients` of its [recruitment()] are scaled too. The rate of recruitment and the rule's
#' thresholds stay as they are, and calibrated boundaries are calibrated again.
#'
#' Power is the chance of a true claim, as in [simulate_trials()], with `futility` followed. With an
#' `endpoint` it is that of simulated patients. With `sigma` alone it is that of normal estimates,
#' which can overstate it: `vignette("planning")` says when. It is simulated on 200,000 trials, or
#' on 50,000 for a time to an event, or for a conditional or sequential interval after several
#' looks. So the sizes are right to about 0.5%, or 1%. A method's claim is by its two-sided 95%
#' interval.
#'
#' @inheritParams simulate_trials
#' @param effect One true effect per subgroup, or a matrix or data frame with a row per scenario.
#'   Each scenario gets the power.
#' @param power The least chance of a true claim.
#' @param test `"design"`, for the design's own boundaries and cases, or a method of [cumau_ci()].
#'   By default it is `"design"` if the design has `efficacy`, and otherwise `"ctost"`.
#' @param population Count only claims in this population, or in a list of them.
#' @param claim Which true claims count. `"any"` includes those in a population of which only a part
#'   benefits. `"target"` counts only those in each scenario's target: the largest population that
#'   the design can claim and whose subgroups all benefit. A list names a population for each
#'   scenario.
#' @return The design, with its new sizes. Printing shows its `$sizing`, which has for each
#'   scenario:
#'
#'   * `power`, the expected `patients`, and `targeting` as in [simulate_trials()];
#'   * `fixed` and `fixed_target`: the patients of a fixed trial in the full population, and in the
#'     target alone. They have the power that the design has in that scenario, and its
#'     `false_claim`. That is `alpha`, or what [worst_case()] finds, or 2.5% for an adjusted
#'     interval. Where none of these can be had, it is simulated without any effect.
#'   * with an `endpoint`, `refused` and `exhausted`; and with a `recruitment`, `enrolled` and
#'     `months`, and those of the fixed trials in `fixed_calendar`.
#'
#'   A power that no size reaches is an error, which says what the most is. So is a size at which
#'   the patients run out before their events in 5% of trials or more.
#' @examples
#' design <- enrichment_design(
#'   c(0.5, 0.5), rule_each(0.5), sizes = c(1, 2), sigma = 1, efficacy = c(3.154, 2.230)
#' )
#' sample_size(design, effect = c(0.4, 0), power = 0.9, seed = 1)
#' @export
sample_size <- function(
  design,
  effect,
  power = 0.8,
  ...,
  test = NULL,
  population = NULL,
  seed = NULL,
  claim = "any"
) {
  check_call()
  design <- check_design(design)
  effect <- check_effect(effect, design)
  goal <- list(effect = effect, target = check_power(power), test = check_test(test, design))
  goal$population <- if (!is.null(population)) claimed_populations(population, design)
  goal$claim <- check_claim(claim, goal, design)
  seeds <- scenario_seeds(nrow(effect), seed)
  goal$nsim <- trials_for_power(design, goal$test)
  with_cautions(find_size(design, goal, seeds), own_cautions)
}

check_power <- function(power) {
  check_range(check_number(power, "power"), "power", "between 0.05 and 0.999", 0.05, 0.999)
}

trials_for_power <- function(design, test) {
  is_costly <- interim_count(design) > 1L && length(methods_with(test, "law")) > 0L
  if (is_costly || is_timed(design$endpoint)) 5e4 else 2e5
}

find_size <- function(design, goal, seeds) {
  truth <- planned_truth(design)
  check_logged_effects(goal$effect, design)
  goal$counted <- counted_populations(goal, design)
  if (!is.null(truth)) {
    check_scenarios(goal$effect, design, truth)
  }
  start <- rough_scale(power_curve(design, goal, seeds), design, goal)
  if (is.null(truth)) {
    return(check_enough_patients(with_fixed_trials(
      least_design(design, goal, seeds, start),
      seeds
    )))
  }
  sized <- least_design(design, goal, seeds, scale_for_patients(design, goal, seeds, start))
  tallies <- sized$sizing$tallies
  check_not_exhausted(tallies, goal, truth, goal$nsim)
  check_failures(tallies, goal$effect, truth, goal$nsim)
  sized$sizing <- c(sized$sizing, patient_totals(tallies, truth, goal$nsim))
  with_fixed_trials(sized, seeds)
}

# With fewer patients in an arm, a subgroup's variance cannot be taken as known.
least_planned_arm <- 5

check_enough_patients <- function(design) {
  if (design$stage_sizes[[1L]] * min(design$prevalence) * smaller_arm(design) < least_planned_arm) {
    warn_cumau(
      "The first look has fewer than {least_planned_arm} patients in a subgroup's arm. The planned
       power assumes known variances, so such a trial would have less."
    )
  }
  design
}

check_test <- function(test, design) {
  test <- test %||% if (is.null(design$efficacy)) "ctost" else "design"
  if (identical(test, "design") && !can_succeed(design)) {
    abort_cumau(
      "{.code test = \"design\"} needs a design that can succeed.",
      i = "Give it {.arg efficacy}, or name a method such as {.val ctost} as the {.arg test}."
    )
  }
  check_choice(test, "test", c("design", names(method_table)))
}

claimed_populations <- function(population, design, arg = "population") {
  named <- colnames(read_populations(population, design))
  endings <- survey_design(design)$endings
  selectable <- union(
    selected_labels(endings, design)[endings$action != "stop"],
    names(design$claims)
  )
  if (!all(named %in% selectable)) {
    abort_cumau(
      "The design never selects the {.arg {arg}} {.val {setdiff(named, selectable)}}, so it
       makes no claim there.",
      i = "It can select {.val {selectable}}."
    )
  }
  named
}

check_claim <- function(claim, goal, design) {
  if (!is.list(claim)) {
    claim <- check_choice(claim, "claim", c("any", "target"))
  } else if (length(claim) == nrow(goal$effect)) {
    claim <- lapply(unname(claim), function(one) claimed_populations(list(one), design, "claim"))
  } else {
    abort_cumau(
      "{.arg claim} must name a population for each of the {nrow(goal$effect)} scenario{?s}, not
       for {length(claim)}."
    )
  }
  if (!identical(claim, "any") && !is.null(goal$population)) {
    abort_cumau("Give either {.arg claim} or {.arg population}, not both.")
  }
  claim
}

# The one population whose claims count in each scenario, or `NULL` if there may be several.
counted_populations <- function(goal, design) {
  if (!identical(goal$claim, "target")) {
    return(if (is.list(goal$claim)) unlist(goal$claim))
  }
  sets <- claimable_sets(design, goal$test)
  targets <- apply(goal$effect, 1L, target_label, sets = sets, design = design, null = design$null)
  if (anyNA(targets)) {
    abort_cumau(
      "The effects {format_effects(goal$effect, which.max(is.na(targets)), design$endpoint)} have
       no target: the design can claim no population whose subgroups all benefit.",
      i = "It can claim {.val {names(sets)}}. Leave out that scenario, or check the design's
           {.arg benefit}."
    )
  }
  targets
}
