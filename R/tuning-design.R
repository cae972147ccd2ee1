#' Find a good design
#'
#' Moves a design's sizes, thresholds and boundaries to the least expected cost that gives each
#' scenario its power, at the design's `alpha`. The result has the same form, and is an ordinary
#' design. It is never worse than the one given.
#'
#' The design is only as good as its scenarios. Include every one in which the trial should succeed,
#' and one without any effect, or nothing is gained by stopping early.
#'
#' @section What can vary:
#' * `"size"`: the total, and each `resize()`. The most `patients` of a [recruitment()] keep their
#'   ratio to the total.
#' * `"rule"`: a built-in rule's threshold at each look, or one for all if `select_at` names only
#'   some looks. In cases, every number that is one whole side of a comparison with a statistic. A
#'   variable stays one number, wherever it stands.
#' * `"timing"`: the looks' shares of the size.
#' * `"efficacy"`: the boundaries' shape.
#' * `"futility"`: a bound at each interim look, which never binds. One that gains nothing is left
#'   as it was.
#'
#' Infinite thresholds and boundaries for success stay as they are. Unless the given design does
#' worse, the search also keeps to these limits:
#'
#' * The first look expects 10 outcomes in each subgroup's arms, and 5 of the rarer of yes and no.
#' * Every stage has 30% of an even share.
#' * No stage needs over 85% of the events that its patients can give.
#' * No calibrated boundary is below that of a single test. If the rule is then too strict to spend
#'   all of `alpha`, the boundaries come as numbers without it, and a caution gives the false
#'   claims.
#'
#' @section How it is found:
#' [stats::nlminb()] searches on 8,192 quasi-random trials a scenario, which run on
#' `getOption("cumau.threads", 2)` threads. Its answer is rounded, and calibrated if the test is not
#' closed. Its power is then measured on fresh trials, as in [sample_size()], and so on patients if
#' it has an `endpoint`. That is repeated until the power is right. It is a local search and no
#' proof: `vignette("validation")` says how near it comes to the best.
#'
#' @inheritParams sample_size
#' @param design An [enrichment_design()] with sizes, and `endpoint` or `sigma`. Boundaries without
#'   `alpha` keep the chance of a false claim that they have.
#' @param effect One true effect per subgroup, or a matrix or data frame with a row per scenario. A
#'   scenario in which no subgroup benefits counts only for the cost.
#' @param vary What may change; see below.
#' @param weights Each scenario's weight in the cost. By default they are equal.
#' @param cost `"patients"`, or with a [recruitment()] `"months"`. With a recruitment, the patients
#'   are all who are enrolled; without one, they are what the `sizes` count.
#' @param max_size The most outcomes or events, as the `sizes` count them, that any trial may have.
#' @param claim Which true claims count, as in [sample_size()]. With `"any"`, the best design often
#'   never enrols some subgroup again.
#' @param test `"design"`, for the design's own boundaries, or an adjusted method of [cumau_ci()].
#'   A design without `efficacy` must name one. After several looks, a conditional method can take
#'   many minutes.
#' @return The tuned design. Its `$tuning` has a row for each `scenario`:
#'
#'   * its `weight`, and the `target` population or populations whose claims count;
#'   * `power_before`, `power_after`, `cost_before` and `cost_after`. Before is the given design, at
#'     the size that it needs if the size may vary and one can be found;
#'   * of the tuned design, `false_claim`, and `power_smaller` at four fifths of the effects.
#'
#'   Printing shows that, what changed, and the effect on the intervals' widths. It keeps a caution
#'   for a small first look, a subgroup that is hardly ever enrolled again, a largest trial far
#'   above the expected one, or a power that falls fast at smaller effects.
#' @examples
#' \donttest{
#' guess <- enrichment_design(
#'   c(positive = 0.5, negative = 0.5),
#'   rule_cases(z(negative) > 0.5 & z(full) > 0.5 ~ full, z(positive) > 0.5 ~ positive),
#'   sizes = c(330, 660), sigma = 1, efficacy = "obrien_fleming", closed = "dunnett"
#' )
#' tune_design(guess, rbind(c(0.3, 0), c(0.3, 0.3), c(0, 0)), seed = 1)
#' }
#' @export
tune_design <- function(
  design,
  effect,
  power = 0.8,
  ...,
  vary = c("size", "rule", "timing", "efficacy", "futility"),
  weights = NULL,
  cost = "patients",
  max_size = Inf,
  claim = "target",
  test = NULL,
  seed = NULL
) {
  check_call()
  design <- check_design(design)
  lapply(seq_along(design$stage_sizes), planned_se, design = design)
  effect <- check_effect(effect, design)
  goal <- list(
    effect = effect,
    target = check_power(power),
    test = check_tuned_test(test, design),
    vary = check_vary(vary, design),
    weights = check_scenario_weights(weights, nrow(effect)),
    cost = check_cost(cost, design)
  )
  goal$max_size <- check_max_size(max_size, design, goal$vary)
  goal$populations <- tuned_populations(claim, goal, design)
  goal$nsim <- measuring_trials(design, goal$test)
  goal$seeds <- scenario_seeds(nrow(effect), seed)
  goal$report <- progress_bar("Tuning the design")
  with_cautions(find_design(design, goal), own_cautions)
}

find_design <- function(design, goal) {
  check_logged_effects(goal$effect, design)
  if (!is.null(design$endpoint)) {
    check_scenarios(goal$effect, design, planned_truth(design))
  }
  given <- measured(sized_as_given(design, goal), goal)
  # Sized on other errors, it may seem to lack a little.
  given <- forgiven(given, 3 * power_noise(goal))
  start <- starting_design(with_alpha(given$design), goal)
  found <- tune_in_rounds(design_knobs(start, goal$vary), goal)
  found <- forgiven(found, 1.5 * measuring_noise(design, goal))
  if (largest_size(given$design) <= goal$max_size) {
    found <- better_of(given, found, goal)
  }
  if (found$lack > 0) {
    abort_untunable(found, goal)
  }
  with_tuning(found, given, goal)
}

forgiven <- function(found, noise) {
  replace(found, "lack", found$lack * (found$lack > noise))
}

# At the size that it needs, if that may vary and can be found.
sized_as_given <- function(design, goal) {
  has_benefit <- has_power(goal)
  sizing <- c(goal[c("target", "test")], nsim = trials_for_power(design, goal$test))
  sizing$effect <- goal$effect[has_benefit, , drop = FALSE]
  sizing$claim <- if (any(lengths(goal$populations) > 1L)) "any" else goal$populations[has_benefit]
  if ("size" %in% goal$vary) {
    design <- tryCatch(
      silently(find_size(design, sizing, goal$seeds[has_benefit])),
      cumau_error = function(unreachable) design
    )
  }
  design[c("sizing", "tuning", "tuned")] <- NULL
  design
}

# It is not calibrated yet.
with_alpha <- function(design) {
  if (is.null(design$efficacy) || !is.null(design$alpha)) {
    return(design)
  }
  if (!is.null(design$closed)) {
    design$alpha <- rounded_level(closed_level(design))
    return(design)
  }
  design$alpha <- rounded_level(worst_false_claims(without(design, "futility")))
  inform_cumau(
    "The given boundaries had no {.arg alpha}. They gave up to {format_share(design$alpha)} of false
     claims, and tuning has kept to that."
  )
  design
}

# To two digits, unless that would raise it by more than its own error.
rounded_level <- function(level) {
  signif(level, if (signif(level, 2L) > 1.005 * level) 3L else 2L)
}

# A size that is far off would start the search where no power has a slope.
starting_design <- function(design, goal) {
  if (!"size" %in% goal$vary) {
    return(design)
  }
  ratio <- fixed_size(design, goal) / sum(design$stage_sizes)
  scale <- min(max(1, 0.7 * ratio), 1.5 * ratio)
  # At this size, the rule may be too strict for calibration.
  promise <- c("alpha", "shape")
  scaled <- rescale_design(
    replace(design, promise, list(NULL)),
    min(scale, goal$max_size / largest_size(design))
  )
  replace(scaled, promise, design[promise])
}

abort_untunable <- function(found, goal) {
  worst <- which.min(found$figures$power)
  shown <- list(
    most = sprintf("%.2f", floor(100 * found$figures$power[[worst]]) / 100),
    effects = format_effects(goal$effect, worst, found$design$endpoint)
  )
  fixed <- Filter(function(part) can_vary(found$design, part), setdiff(vary_choices(), goal$vary))
  is_capped <- "size" %in% goal$vary && largest_size(found$design) > 0.9 * goal$max_size
  abort_cumau(
    "No design of this form was found with a {.arg power} of {goal$target}.",
    x = paste0("The most is about ", shown$most, ", for the effects {shown$effects}."),
    i = if (is_capped) "Raise {.arg max_size}, which is {format_count(goal$max_size)}.",
    i = if (length(fixed) > 0L) "Let more {.arg vary}: {.val {fixed}}.",
    i = if (!is_capped && length(fixed) == 0L) {
      "Take a rule that can select the right population in each scenario, or ask for less."
    }
  )
}
