#' All point estimates of a fit
#'
#' The naive estimate ignores the interim decisions, and the others hold given all of them. See
#' [conditional_estimate()] for their properties. Ratios are on the log scale.
#'
#' @param fit A result of [cumau_ci()].
#' @return A data frame with columns `population`, `naive`, `mle`, `median_unbiased` and `umvcue`.
#'   The last is `NA` where no unbiased estimate exists, as for a population with no data after its
#'   last decision. A trial that stopped for futility has conditional estimates only for populations
#'   that were named in `population`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' point_estimates(cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064)))
#' @export
point_estimates <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  estimate_columns(fit, derive_laws(fit))
}

# After a stop for futility, conditional results come only on request.
has_estimates <- function(fit) {
  (fit$named_populations || length(fit$selected) > 0L) && all(has_conditional_law(fit))
}

has_conditional_law <- function(fit) {
  weights <- fit$targets$weights
  obstacle <- closed_law_obstacle(fit$decision$design, fit$analysis, fit$decision$interims, weights)
  colSums(weights != 0 & !gains_after_departure(fit$decision, fit$looks)) == 0L & is.null(obstacle)
}

# `laws` is evaluated only if it is needed.
estimate_columns <- function(fit, laws) {
  estimate <- function(name) {
    if (!has_estimates(fit)) {
      return(fit$targets$estimate * NA)
    }
    laws$solve(list(name = name), 0.5, 0)[[1L]]
  }
  new_table(c(
    fit$targets["population"],
    list(naive = fit$targets$estimate),
    lapply(stats::setNames(nm = estimators), estimate)
  ))
}
