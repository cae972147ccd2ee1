#' Conditional intervals and tests from a pooled estimate
#'
#' Theorem 1 of the paper by itself, without a design: inference on an effect from two independent
#' normal estimates, given that the first fell between `lower` and `upper`. [cumau_ci()] derives
#' these inputs from a trial's rule and data.
#'
#' All numeric arguments are vectorised, with R's recycling, and `NA` in gives `NA` out.
#'
#' @section Edge cases:
#' No truncation gives the naive interval, and `lower == upper` the interval from stage 2 alone.
#' With `se2 = Inf`, an estimate outside its windows is an error. One exactly on their outermost
#' edge gives the interval `(-Inf, Inf)`, an `NA` estimate and a p-value of 1, with a warning.
#'
#' @param estimate The inverse-variance mean of the two stages' estimates.
#' @param se1,se2 The stages' standard errors. `se2 = Inf` means no second stage.
#' @param lower,upper Bounds on the stage 1 estimate. As matrices, with a row per case and a column
#'   per window, they describe a union of windows, which may be unsorted or overlap. `NA` at both
#'   ends of any window but the first marks it unused.
#' @param method `"cumau"` for the uniformly most powerful unbiased test and its inversion, or
#'   `"ctost"` for two one-sided tests.
#' @param threads The number of threads. It never changes a result.
#' @inheritParams cumau_ci
#' @return `conditional_ci()` gives a data frame with columns `conf.low` and `conf.high`, and
#'   `conditional_pvalue()` a numeric vector.
#' @seealso [conditional_estimate()], [umpu_region()], [dpooled()].
#' @examples
#' # The full population of the ENRICH example
#' conditional_ci(0.0572, se1 = 0.0509, se2 = 0.072, lower = 0.025)
#' conditional_pvalue(0.0572, se1 = 0.0509, se2 = 0.072, lower = 0.025)
#'
#' # Stage 1 was below -1 or above 1
#' conditional_ci(c(0.5, 1.5), 1, 1, lower = cbind(-Inf, 1), upper = cbind(-1, Inf))
#' @export
conditional_ci <- function(
  estimate,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  ...,
  level = 0.95,
  method = "cumau",
  alternative = "two.sided",
  engine = "rust",
  threads = getOption("cumau.threads", 2)
) {
  check_call()
  task <- test_task("interval", method, alternative)
  rows <- check_observed(estimate, 1 - check_levels(level), se1, se2, lower, upper)
  limits <- solve_rows(task, rows, check_engine(engine), threads)
  new_table(list(conf.low = limits[[1L]], conf.high = limits[[2L]]))
}

#' @rdname conditional_ci
#' @export
conditional_pvalue <- function(
  estimate,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  ...,
  null = 0,
  method = "cumau",
  alternative = "two.sided"
) {
  check_call()
  task <- test_task("p_value", method, alternative)
  rows <- check_observed(estimate, check_finite(null, "null"), se1, se2, lower, upper)
  solve_rows(task, rows)[[1L]]
}

#' Point estimates that allow for selection
#'
#' @inheritParams conditional_ci
#' @inheritSection conditional_ci Edge cases
#' @param method One of:
#'
#'   * `"median_unbiased"`: above the effect half the time, given selection. It lies in every
#'     C-TOST interval.
#'   * `"mle"`: the conditional maximum likelihood estimate. It lies in every C-UMAU interval.
#'   * `"umvcue"`: the uniformly minimum variance conditionally unbiased estimate. It is `NA`
#'     without a second stage.
#' @return A numeric vector, recycled as in [conditional_ci()].
#' @examples
#' conditional_estimate(0.0572, se1 = 0.0509, se2 = 0.072, lower = 0.025)
#' conditional_estimate(0.0572, se1 = 0.0509, se2 = 0.072, lower = 0.025, method = "umvcue")
#' @export
conditional_estimate <- function(
  estimate,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  ...,
  method = "median_unbiased"
) {
  check_call()
  task <- list(name = check_choice(method, "method", estimators))
  solve_rows(task, check_observed(estimate, 0, se1, se2, lower, upper))[[1L]]
}

estimators <- c("mle", "median_unbiased", "umvcue")

#' Critical values of the conditional UMPU test
#'
#' The uniformly most powerful unbiased test accepts `effect` when the pooled estimate lies between
#' \eqn{C_1} and \eqn{C_2}: Theorem 1(ii) of the paper. The C-UMAU interval is the set of effects
#' that it accepts.
#'
#' @param effect The true effect.
#' @inheritParams conditional_ci
#' @return A data frame with columns `c1` and `c2`, recycled as in [conditional_ci()].
#' @examples
#' umpu_region(effect = c(-0.079, 0, 0.131), se1 = 0.0509, se2 = 0.072, lower = 0.025)
#' @export
umpu_region <- function(
  effect,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  ...,
  level = 0.95,
  engine = "rust"
) {
  check_call()
  rows <- check_law(effect, 1 - check_levels(level), se1, se2, lower, upper)
  region <- solve_rows(list(name = "region"), rows, check_engine(engine))
  new_table(list(c1 = region[[1L]], c2 = region[[2L]]))
}

test_task <- function(name, method, alternative) {
  list(
    name = name,
    method = check_choice(method, "method", c("cumau", "ctost")),
    alternative = check_alternative(alternative)
  )
}

check_observed <- function(estimate, parameter, se1, se2, lower, upper) {
  rows <- check_rows(check_finite(estimate, "estimate"), parameter, se1, se2, lower, upper)
  check_support(rows)
  rows
}

check_law <- function(effect, parameter, se1, se2, lower, upper) {
  check_rows(check_finite(effect, "effect"), parameter, se1, se2, lower, upper)
}
