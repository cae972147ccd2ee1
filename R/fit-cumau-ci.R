#' Confidence intervals for an adaptive enrichment trial
#'
#' Applies the design's rule to stage 1, then gives each population's estimate, interval and
#' p-value given that decision. Stage 2 data that contradict the decision are an error.
#'
#' @section Methods:
#' Each method's estimate and p-value are the ones that agree with its interval.
#'
#' | `method` | Estimate | Two-sided p-value |
#' | --- | --- | --- |
#' | `"cumau"` | conditional maximum likelihood | uniformly most powerful unbiased test |
#' | `"ctost"` | conditional median-unbiased | twice the smaller conditional tail |
#' | `"naive"` | pooled | z test, which ignores the decision |
#' | `"rosenblum"` | pooled | z test with the standard error times [rosenblum_factor()] |
#'
#' `"cumau"` and `"ctost"` have exact coverage given the decision. One-sided, they coincide: both
#' give the uniformly most accurate bound, with the median-unbiased estimate. `vignette("methods")`
#' says which to choose, and `vignette("real-trials")` lists the assumptions.
#'
#' @section Populations without a stage 2:
#' A dropped subgroup, or any population of a trial that stopped, gets conditional results only
#' when it is named in `population`. They rest on stage 1 alone. They are valid, but can be huge
#' and far from the data, and a warning says so when the estimate is within half a standard error
#' of changing the decision. By default a stopped trial shows naive results, labelled as
#' unadjusted.
#'
#' @param design An [enrichment_design()].
#' @param stage1 Each subgroup's treatment-minus-control estimate at the interim analysis.
#'   Either a numeric vector, matched by name if it has names, with standard errors from the
#'   design; or a data frame with columns `subgroup`, `estimate` and `se`, as [stage_estimates()]
#'   and [summary_estimates()] return. Names match whatever their case or surrounding spaces, and
#'   codes 1, 2, ... stand for `S1`, `S2`, ... in a design without names.
#' @param stage2 The same from stage 2 alone. Dropped subgroups are left out or `NA`.
#' @param ... Must be empty: later arguments are given by name.
#' @param final Instead of `stage2`: cumulative estimates at the final analysis, as for a
#'   time-to-event endpoint or a published trial. Stage 2 is each subgroup's independent
#'   increment, and the naive result is the weighted mean of the cumulative estimates. Dropped
#'   subgroups are set aside with a message.
#' @param level The confidence level, between 0 and 1.
#' @param method Any of `"cumau"`, `"ctost"`, `"naive"` and `"rosenblum"`.
#' @param population By default the selected population, then each of its subgroups if it has
#'   several (the co-primary analysis). Otherwise one name, or a list with a population per
#'   element, such as `list("full", "S1", c("S1", "S2"))`. A population must be wholly continued
#'   or wholly dropped.
#' @param alternative `"two.sided"`; `"greater"` for a lower bound; or `"less"` for an upper bound.
#' @param null The effect that p-values test, such as a non-inferiority margin.
#' @param adjust `"none"`, `"bonferroni"` or `"sidak"`, over the populations reported, for limits
#'   and p-values alike. Bonferroni guarantees simultaneous coverage. Sidak does not, since these
#'   intervals are dependent.
#' @param engine `"rust"`, or `"R"` for the same answer from [integrate()] and [uniroot()],
#'   following Section 4.2 of the paper. The R engine is far slower, and raises an error in cases
#'   that are too extreme for it.
#' @return A `cumau_fit`, whose `$selected` names the subgroups that continued. See
#'   [tidy.cumau_fit()] for its results, [summary.cumau_fit()] for a report and
#'   [plot.cumau_fit()] for pictures.
#' @examples
#' design <- enrichment_design(
#'   prevalence = c(lobar = 0.5, basal_ganglia = 0.5),
#'   rule = rule_futility(threshold = 0.025),
#'   n1 = 200, n2 = 100, sigma = 0.36
#' )
#' cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064))
#'
#' # Had the trial enriched: one-sided bounds, also for the dropped subgroup
#' cumau_ci(design, stage1 = c(0.11, -0.16), stage2 = c(lobar = 0.155),
#'          population = list("lobar", "basal_ganglia"), alternative = "greater")
#' @export
cumau_ci <- function(
  design,
  stage1,
  stage2 = NULL,
  ...,
  final = NULL,
  level = 0.95,
  method = c("cumau", "ctost", "naive"),
  population = NULL,
  alternative = "two.sided",
  null = 0,
  adjust = "none",
  engine = "rust"
) {
  check_call()
  check_design(design)
  analysis <- check_analysis(level, method, alternative, null, adjust)
  engine <- check_engine(engine)
  if (!is.null(stage2) && !is.null(final)) {
    abort_cumau("Give either {.arg stage2} or {.arg final}, not both.")
  }
  decision <- decide(design, read_stage1(stage1, design))
  if (is.null(final)) {
    stage2 <- read_stage2(stage2, decision)
  } else {
    final <- read_final(final, decision)
    stage2 <- stage2_increment(final, decision)
  }

  if ("rosenblum" %in% analysis$method) {
    check_rosenblum_trial(decision, stage2, analysis, population)
  }
  if (!is.null(population)) {
    populations <- read_populations(population, decision)
  } else if (length(decision$selected) > 0L) {
    populations <- with_subgroups(selected_members(decision))
  } else {
    populations <- with_subgroups(seq_along(design$prevalence))
    analysis$method <- "naive"
  }

  fit <- new_object(
    "cumau_fit",
    selected = decision$selected,
    decision = decision,
    stage2 = stage2,
    final = final,
    targets = derive_targets(populations, decision, stage2, final),
    analysis = analysis,
    named_populations = !is.null(population),
    engine = engine
  )
  if (any(analysis$method %in% conditional_methods)) {
    check_lone_targets(fit$targets)
  }
  fit$results <- fit_results(fit)
  fit
}

check_fit <- function(fit, arg = "fit") {
  check_object(fit, "cumau_fit", arg)
}

# Each population's inputs to Theorem 1, and its naive estimate.
derive_targets <- function(populations, decision, stage2, final) {
  design <- decision$design
  trial <- list(
    populations = vapply(populations, as_bits, 0),
    stage1 = decision$stage1$estimate,
    stage2 = stage2$estimate,
    se2 = stage2$se
  )
  targets <- from_rust(rust_targets(rust_design(design, decision$stage1$se), trial))
  targets$lower <- matrix(targets$lower, length(populations))
  targets$upper <- matrix(targets$upper, length(populations))
  targets$population <- population_labels(populations, subgroup_names(design))
  targets$naive <- targets[c("estimate", "se")]
  if (!is.null(final)) {
    means <- vapply(populations, population_mean, c(estimate = 0, se = 0), design, final)
    targets$naive <- list(estimate = unname(means["estimate", ]), se = unname(means["se", ]))
  }
  targets
}

# Warns of populations with no stage 2 whose estimates came close to changing the decision.
check_lone_targets <- function(targets) {
  lone <- targets$se2 == Inf
  if (!any(lone)) {
    return()
  }
  on_edge <- check_support(target_rows(targets), targets$population)
  gaps <- abs(cbind(targets$lower, targets$upper) - targets$estimate) / targets$se1
  is_near <- lone & apply(gaps, 1L, min, na.rm = TRUE) < 0.5
  is_near[on_edge] <- FALSE
  if (any(is_near)) {
    warn_cumau(
      "The stage 1 estimate for {.val {targets$population[is_near]}} is near the edge of its
       window: a slightly different value would have changed the decision.",
      i = "With no stage 2, the conditional results are valid, but can be very wide and far from
           the data."
    )
  }
}
