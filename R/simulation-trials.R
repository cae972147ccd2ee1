#' Simulate a design's operating characteristics
#'
#' Draws each subgroup's stage-wise estimates from their normal laws, with the design's standard
#' errors, and analyses every trial by the same code as [cumau_ci()].
#'
#' Results follow [set.seed()], and depend neither on the number of threads nor on where the
#' scenarios run. Several scenarios are spread over your [future::plan()] if you have set one;
#' each worker needs `cumau` installed, and uses `threads` threads. Long runs show a progress bar
#' and can be interrupted. That stops the workers on this machine too; those on others finish their
#' batch. Memory does not grow with `nsim`.
#'
#' @inheritParams cumau_ci
#' @inheritParams conditional_ci
#' @param design An [enrichment_design()] with `sigma`, and either `sizes` or `n1` and `n2`.
#' @param effect One true effect per subgroup, or a matrix or data frame with a row per scenario.
#'   Names, if there are any, must be those of the subgroups.
#' @param nsim Trials per scenario, at most 100 million.
#' @param null The effect whose rejection is counted.
#' @param seed A seed for this call alone, which leaves your random stream as it was and means the
#'   same under any [RNGkind()].
#' @return A `cumau_simulation`, which prints as the paper's tables read and can be
#'   [plotted][plot.cumau_simulation()]. `tidy()` and `as.data.frame()` give these columns, with
#'   shares from 0 to 1:
#'
#'   * `scenario`: the row of `effect`.
#'   * `decision`: how the trial ended. It is the last selected population's label, such as
#'     `"full"`; `"success: full"`; `"full (n = 400)"` if the last decision resized; `"stop"`, in
#'     one row without population or method, if a rule can stop; or `"overall"`, for all trials
#'     that did not stop for futility.
#'   * `population`: the selected one and, if it has several subgroups, each of them. It is
#'     `"selected"` for `"overall"`.
#'   * `method`.
#'   * `n`, `probability`: the number and share of trials with this decision. If it never
#'     occurred, the later columns are `NA`.
#'   * `coverage`, `coverage_se`: the share of intervals that held the true effect, and its Monte
#'     Carlo standard error.
#'   * `width_ratio`: the mean width over the naive mean width; `NA` for one-sided bounds.
#'   * `rejection`: the share of intervals that excluded `null`.
#'   * `bias`, `rmse`: the mean and root mean squared error of the method's estimate.
#'
#'   Its `$looks` gives the `probability` of ending at each `look` in each `scenario`, and
#'   `$patients` each scenario's expected number of patients. Trials have no overrun. In R Markdown
#'   or Quarto, a simulation renders as headings and tables.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(1), n1 = 244, n2 = 244, sigma = 8)
#' simulation <- simulate_trials(design, effect = c(0, 0), seed = 1)
#' simulation
#' head(tidy(simulation))
#' @export
simulate_trials <- function(
  design,
  effect,
  nsim = 10000,
  ...,
  level = 0.95,
  method = c("cumau", "ctost", "naive"),
  alternative = "two.sided",
  null = 0,
  adjust = "none",
  seed = NULL,
  threads = getOption("cumau.threads", 2),
  conditioning = "stagewise"
) {
  check_call()
  design <- check_design(design)
  effect <- check_effect(effect, design)
  nsim <- check_whole(nsim, "nsim", most = 1e8)
  threads <- check_whole(threads, "threads")
  analysis <- check_analysis(level, method, alternative, null, adjust, conditioning)
  plan <- simulation_plan(design, analysis)
  tallies <- run_scenarios(plan, effect, scenario_seeds(nrow(effect), seed), nsim, threads)
  results <- summarise_tallies(tallies, plan, analysis, nsim)
  new_simulation(design, effect, nsim, analysis, results, tallies)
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
    patients = vapply(tallies, `[[`, 0, "patients", USE.NAMES = FALSE) / nsim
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
