#' Simulate a design's operating characteristics
#'
#' Gives the power, the false claims, the expected patients and months of a design, and each
#' method's coverage, width and bias. Every trial is analysed by the same code as in [cumau_ci()].
#' Trials follow every rule and boundary, and have no overrun.
#'
#' With `draw = "patients"`, they arrive and are allocated as [recruitment()] describes. Each look
#' estimates from them as [look_estimates()] would without covariates, and applies the design's
#' guarded test. Measurements are normal. A trial that the real analysis would refuse, as for an arm
#' without events, counts as a failure, and so does one whose patients run out before its events.
#' Without a `recruitment`, a time to an event has a steady one that gives all its events in about
#' twice the median. With `draw = "estimates"`, each subgroup's stage-wise estimates are normal,
#' with the design's standard errors.
#'
#' A **claim** is a success by the design's own boundaries and cases (`test = "design"`, if it can
#' succeed), or a method's interval for the selected population that lies wholly on the beneficial
#' side of `null`. It is true if that population's effect is on that side, of the design's own
#' `null` for the design's test. A design with `claims` can make several, and
#' `power` and `false_claim` are then the chances of at least one. Other trials that stop for
#' futility make none.
#' For the power of a
#' contrast, name it in `population` and read `rejection`.
#'
#' Results follow [set.seed()], and depend neither on the number of threads nor on where the
#' scenarios run. Several scenarios are spread over your [future::plan()] if you have set one;
#' each worker needs `cumau` installed, and uses `threads` threads. Long runs show a progress bar
#' and can be interrupted. That stops the workers on this machine too; those on others finish their
#' batch. Memory does not grow with `nsim`.
#'
#' Beyond the paper's Theorem 1, limits and estimates are computed on a coarser grid than in
#' [cumau_ci()]. They are right to 1e-4 standard errors, or to that share of their distance from the
#' naive estimate if that is more.
#'
#' @inheritParams cumau_ci
#' @inheritParams conditional_ci
#' @param design An [enrichment_design()] with `endpoint` or `sigma`, and either `sizes` or `n1` and
#'   `n2`.
#' @param effect One true effect per subgroup, or a matrix or data frame with a row per scenario.
#'   Names, if there are any, must be those of the subgroups. A ratio is given as its logarithm.
#' @param nsim Trials per scenario, at most 100 million.
#' @param null The effect whose rejection by the intervals is counted; by default the design's.
#' @param seed A seed for this call alone, which leaves your random stream as it was and means the
#'   same under any [RNGkind()].
#' @param draw `"patients"`, the default if the design has an `endpoint`, or `"estimates"`.
#' @param truth A list of any of `prevalence`, `endpoint` and `recruitment`, as they turn out. The
#'   design stays as it was planned, and so does the weight of each subgroup in a population.
#' @return A `cumau_simulation`, which prints, has a short `summary()`,
#'   [plots][plot.cumau_simulation()], and renders as headings and tables in R Markdown or Quarto.
#'   Shares run from 0 to 1. Its elements are:
#'
#'   * `power`: for each `scenario` and `test`, the shares of all trials with a true claim (`power`)
#'     and with a `false_claim`.
#'   * `targeting`: for the same rows, the `target`, which is the largest population that the design
#'     can claim and whose subgroups all benefit (`NA` if none). `on_target` is the share of all
#'     trials with a claim there, and `overreach` that with a claim in a population that holds a
#'     subgroup without benefit. `power` counts such a claim if the population's mean has a benefit.
#'   * `claims`: the `probability` of a claim in each `population`, with its true `effect`.
#'   * `looks`: the `probability` of ending at each `look`; and `patients`, the expected
#'     number as `sizes` count them.
#'   * With patients, each scenario's shares of trials that were `refused`, and whose patients were
#'     `exhausted`; and any `cautions`.
#'   * With a `recruitment`, each scenario's expected patients `enrolled`, those without an outcome
#'     included, and `months` to the end. `calendar` has for each `scenario`, `look` and the
#'     `population` enrolled in the stage before it the `probability` of that look, and its mean
#'     `month` and `enrolled`.
#'
#'   `tidy()` and `as.data.frame()` give these columns:
#'
#'   * `scenario`: the row of `effect`.
#'   * `decision`: how the trial ended. It is the last selected population's label, such as
#'     `"full"`; `"success: full"`; `"full (n = 400)"` if the last decision resized; `"stop"`, in
#'     one row without population or method unless `population` is named; `"failed"`, likewise,
#'     if any were refused or exhausted; or `"overall"`, for all
#'     trials but those. With `by = "selection"` it is the population alone, and includes the trials
#'     that stopped for futility after it was settled. The sequential interval's promise is for
#'     these groups.
#'   * `population`: the selected one and, if it has several subgroups, each of them; or those
#'     named. For `"overall"`, `"selected"` is whichever was selected.
#'   * `method`.
#'   * `n`, `probability`: the number and share of trials with this decision. If it never
#'     occurred, the later columns are `NA`. They are over the trials that have the method's result.
#'   * `coverage`, `coverage_se`: the share of intervals that held the true effect, and its Monte
#'     Carlo standard error.
#'   * `width_ratio`: the mean width over the naive mean width; `NA` for one-sided bounds.
#'   * `rejection`: the share of intervals that excluded `null`.
#'   * `bias`, `rmse`: the mean and root mean squared error of the method's estimate.
#' @seealso [sample_size()], [worst_case()] and `vignette("planning")`. The R Markdown template
#'   `"simulation"` builds a report around it.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(1), n1 = 244, n2 = 244, sigma = 8)
#' simulation <- simulate_trials(design, effect = c(1.8, 0), seed = 1)
#' simulation
#' simulation$power
#' head(tidy(simulation))
#'
#' design <- enrichment_design(
#'   c(positive = 0.5, negative = 0.5), rule_each(-0.5), sizes = c(100, 300),
#'   efficacy = -c(3.7, 2.2), endpoint = endpoint_time(median = 12),
#'   recruitment = recruitment(rate = 20, patients = 500)
#' )
#' slower <- list(recruitment = recruitment(rate = 15, patients = 500))
#' simulate_trials(design, log(c(0.6, 1)), 1000, method = "naive", truth = slower)$calendar
#' @export
simulate_trials <- function(
  design,
  effect,
  nsim = 10000,
  ...,
  level = 0.95,
  method = NULL,
  alternative = "two.sided",
  null = NULL,
  adjust = "none",
  seed = NULL,
  threads = getOption("cumau.threads", 2),
  conditioning = "stagewise",
  population = NULL,
  draw = NULL,
  truth = NULL
) {
  check_call()
  design <- check_design(design)
  draw <- check_draw(draw, design, truth)
  truth <- if (draw == "patients") read_truth(truth, design)
  effect <- check_effect(effect, design)
  nsim <- check_whole(nsim, "nsim", most = 1e8)
  threads <- check_whole(threads, "threads")
  method <- method %||% simulated_by_default(design)
  null <- null %||% design$null
  analysis <- check_analysis(level, method, alternative, null, adjust, conditioning)
  named <- if (!is.null(population)) read_populations(population, design)
  seeds <- scenario_seeds(nrow(effect), seed)
  lapply(analysis$method, check_method, design, analysis, NULL, population)
  simulation <- with_cautions({
    check_logged_effects(effect, design)
    check_logged_null(null, design)
    run_simulation(design, effect, nsim, analysis, named, truth, seeds, threads)
  })
  # As in every simulation of an earlier format.
  if (length(simulation$cautions) == 0L) {
    simulation$cautions <- NULL
  }
  simulation
}

# Without a `truth` it draws estimates.
run_simulation <- function(design, effect, nsim, analysis, named, truth, seeds, threads) {
  plan <- simulation_plan(design, analysis, named)
  if (!is.null(truth)) {
    check_scenarios(effect, design, truth)
    plan$patients <- core_patients(design, truth, effect)
  }
  cells <- plan_cells(plan, design)
  is_lacking <- plan$is_named & cells$is_shown & !cells$is_in_scope
  lacking <- function(method) unique(cells$population[is_lacking & cells$method == method])
  tell_of_scope(analysis$method, lacking, " in some trials")
  tallies <- run_scenarios(plan, effect, seeds, nsim, threads)
  results <- function(by) summarise_tallies(tallies, plan, cells, analysis, nsim, by)
  simulation <- new_simulation(design, effect, nsim, analysis, results("decision"), tallies)
  simulation$by_selection <- results("selection")
  simulation$claims <- claim_table(tallies, plan, cells, design, effect, analysis, nsim)
  simulation[c("power", "is_named")] <- list(NULL, plan$is_named)
  simulation$claim_sets <- claim_set_shares(tallies, design, nsim)
  simulation <- with_claim_totals(simulation)
  if (is.null(truth)) simulation else with_patients(simulation, tallies, truth)
}

simulated_by_default <- function(design) {
  methods <- default_methods(design)
  obstacle <- if ("overall" %in% methods) search_obstacle(design)
  if (!is.null(obstacle)) {
    inform_cumau("The overall interval is left out: its search {obstacle}.")
  }
  setdiff(methods, if (!is.null(obstacle)) "overall")
}

new_simulation <- function(design, effect, nsim, analysis, results, tallies) {
  looks <- seq_along(design$stage_sizes)
  new_object(
    "cumau_simulation",
    design = design,
    effect = effect,
    nsim = nsim,
    analysis = analysis,
    results = results,
    looks = new_table(list(
      scenario = rep(seq_along(tallies), each = length(looks)),
      look = rep(looks, length(tallies)),
      probability = unlist(lapply(tallies, `[[`, "last_looks"), use.names = FALSE) / nsim
    )),
    patients = tally_means(tallies, "patients", nsim)
  )
}

# A matrix with a row per scenario and a column per subgroup, in the design's order.
check_effect <- function(effect, design) {
  subgroups <- subgroup_names(design)
  values <- if (is.data.frame(effect)) as.matrix(effect) else effect
  if (!is.numeric(values) || length(values) == 0L || length(dim(values)) > 2L) {
    abort_argument(
      "effect",
      "a numeric vector, matrix or data frame with a scenario or more",
      effect
    )
  }
  # Beyond this, rounding would swallow the sampling error.
  is_valid <- is.finite(values) & abs(values) < 1e9 * min(planned_se(design, 1L))
  if (!all(is_valid)) {
    abort_argument("effect", "finite, and within 1e9 standard errors of 0", values[!is_valid])
  }
  if (!is.matrix(values)) {
    values <- t(values)
  }
  columns <- subgroup_order(colnames(values), ncol(values), subgroups, "effect")
  matrix(as.double(values[, columns]), nrow(values), dimnames = list(NULL, subgroups))
}

# Each scenario has its own stream in the Rust core, seeded from R's.
scenario_seeds <- function(count, seed) {
  draw <- function() colSums(matrix(floor(2^26 * stats::runif(2L * count)), 2L) * c(2^26, 1))
  if (is.null(seed)) {
    return(draw())
  }
  seed <- check_whole(seed, "seed", least = -.Machine$integer.max)
  # A seed must mean the same whatever generator the session has chosen.
  withr::with_seed(seed, draw(), .rng_kind = "Mersenne-Twister")
}
