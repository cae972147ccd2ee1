#' The sample size for a power
#'
#' Scales all of a design's sizes, resized ones too, to the least whole numbers that give the power.
#' The rule's thresholds stay as they are, and calibrated boundaries are calibrated again.
#'
#' Power is the chance of a true claim, as in [simulate_trials()], with `futility` followed. It is
#' simulated on 200,000 trials, or 50,000 for a conditional or sequential interval after several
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
#' @return The design, with its new sizes. Its `$sizing` has each scenario's `power`, its expected
#'   `patients`, and those that a `fixed` trial in the full population would need for the same power
#'   and one-sided error rate. Printing shows them. A power that no size reaches is an error, which
#'   says what the most is.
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
  seed = NULL
) {
  check_call()
  design <- check_design(design)
  effect <- check_effect(effect, design)
  power <- check_range(check_number(power, "power"), "power", "between 0.05 and 0.999", 0.05, 0.999)
  goal <- list(effect = effect, target = power, test = check_test(test, design))
  goal$population <- if (!is.null(population)) claimed_populations(population, design)
  seeds <- scenario_seeds(nrow(effect), seed)
  is_costly <- interim_count(design) > 1L && length(methods_with(goal$test, "law")) > 0L
  goal$nsim <- if (is_costly) 5e4 else 2e5
  start <- rough_scale(power_curve(design, goal, seeds), design, goal)
  with_cautions(check_enough_patients(least_design(design, goal, seeds, start)), own_cautions)
}

# With fewer patients in an arm, a subgroup's variance cannot be taken as known.
least_planned_arm <- 5

check_enough_patients <- function(design) {
  smaller_arm <- min(1, design$allocation) / (1 + design$allocation)
  if (design$stage_sizes[[1L]] * min(design$prevalence) * smaller_arm < least_planned_arm) {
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

claimed_populations <- function(population, design) {
  named <- colnames(read_populations(population, design))
  endings <- survey_design(design)$endings
  selectable <- unique(selected_labels(endings, design)[endings$action != "stop"])
  if (!all(named %in% selectable)) {
    abort_cumau(
      "The design never selects the {.arg population} {.val {setdiff(named, selectable)}}, so it
       makes no claim there.",
      i = "It can select {.val {selectable}}."
    )
  }
  named
}

fixed_trial_size <- function(design, goal) {
  benefit <- beyond_null(as.vector(goal$effect %*% design$prevalence), design)
  alpha <- if (goal$test == "design") design$alpha %||% 0.025 else 0.025
  z <- qnorm(alpha, lower.tail = FALSE) + qnorm(goal$target)
  patients <- ceiling(z^2 * sum(design$prevalence * unit_se(design)^2) / benefit^2)
  replace(patients, benefit <= 1e-12 * rowSums(abs(goal$effect)), NA)
}
