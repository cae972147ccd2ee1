#' Confidence intervals for an adaptive enrichment trial
#'
#' Applies the design's rules to each look, and gives the trial's verdict and each population's
#' estimate, interval and p-value. Data that contradict a decision are an error.
#'
#' @section Methods:
#' Each method makes one promise. `vignette("choosing")` says which to take, `vignette("methods")`
#' what each computes, and `vignette("real-trials")` what they assume.
#'
#' | `method` | Holds | Estimate |
#' | --- | --- | --- |
#' | `"cumau"` | given every decision | conditional maximum likelihood |
#' | `"ctost"` | given every decision | conditional median-unbiased |
#' | `"sequential"` | given the selection | median-unbiased, in the stagewise ordering |
#' | `"repeated"` | over all trials, for all claims at once | naive, without any overrun |
#' | `"duality"` | the same, and agrees with the claims | the same |
#' | `"overall"` | over all trials | naive, at the look that ended the trial |
#' | `"naive"` | only without decisions | naive |
#'
#' Every p-value agrees with its interval. One-sided, `"cumau"` is `"ctost"`.
#'
#' `"sequential"` needs stagewise conditioning. `"overall"` is for the selected population of a
#' trial that did not stop for futility, and has the limits of [worst_case()]; its first result for
#' a design takes some seconds.
#'
#' `"repeated"` and `"duality"` need a closed test, and are for its claims that were enrolled to the
#' end, whatever the committee did. They need no `adjust`. The first can hold the null effect after
#' a narrow claim. The second excludes it exactly when the claim was made, but its limit is then
#' often the null effect itself. A closed test has no `"overall"` interval, and
#' `"sequential"` only if no interim look but the first can succeed. After a look at which it could
#' succeed, the conditional methods need stagewise conditioning, and give no contrast.
#'
#' After a stop for futility, naive results stand in, with a caution. Conditional ones come when
#' `population` is named, and sequential ones also if the selection was settled before the stop.
#'
#' `"hybrid"`, with its law's median-unbiased estimate, and `"rosenblum"`, with the naive one, hold
#' over all trials for one population, and need a test that is not closed. We recommend `"overall"`
#' in their place.
#'
#' @section Departures from the rules:
#' `departed = 2` says that at look 2 the committee kept, dropped or resized otherwise than the rule
#' said, or went on past a boundary. What it did is read from which subgroups have data afterwards,
#' and later looks follow the rules from there. The conditional and sequential results then hold all
#' data up to that look fixed. So they are exact whatever the reasons, but lose that information.
#' `"overall"` survives an overruled `futility`, and no other departure. A closed test's claims and
#' its two intervals survive any.
#'
#' Without `departed`, the intervals assume more than that the rules were followed: they assume that
#' the committee would have followed them on any other data too.
#'
#' @section The table of looks:
#' | Column | Holds |
#' | --- | --- |
#' | `look` | 1, 2, and so on |
#' | `subgroup` | its name |
#' | `estimate` | the cumulative estimate, as that analysis saw it |
#' | `se` | its standard error, which the rules see; by default the design's |
#' | `model_se` | optional: the standard error for the results, if it is better known afterwards |
#' | `df` | optional: degrees of freedom of `model_se` |
#' | `look_df` | optional: those of `se`, for the guarded test; by default `df` |
#' | `null_se` | optional, for the same: a binary outcome's standard error at the design's `null` |
#'
#' A subgroup without new data is left out, `NA`, or repeated unchanged. One that the rule continued
#' must have new data at some later look. If it truly gained none, repeat its row and name the
#' `population`s to report. Without `se`, its estimate counts as new even if it is the same. So does
#' a row whose `model_se` has shrunk, or whose patients have grown in a column `n`.
#'
#' If a standard error fails to shrink, the look adds no information for populations that hold that
#' subgroup, and a message says so.
#'
#' With `df`, every method works at the normal level whose quantile is the t quantile, with
#' Satterthwaite's degrees of freedom for the population at the last look. P-values agree with
#' those limits. The optional columns are read from `looks` only.
#'
#' A closed test takes each stage's own estimate from the cumulative ones: by the looks' patients or
#' events in a table from this package, and otherwise by their standard errors.
#'
#' @param design An [enrichment_design()].
#' @param stage1 Each subgroup's treatment-minus-control estimate at the interim analysis.
#'   Either a numeric vector, matched by name if it has names, with standard errors from the
#'   design; or a data frame with columns `subgroup`, `estimate` and `se`, as [stage_estimates()]
#'   and [summary_estimates()] return; `se` may be called `std.error` or `SE`.
#'   Names match whatever their case or surrounding spaces, and
#'   codes 1, 2, ... stand for `S1`, `S2`, ... in a design without names.
#' @param stage2 The same from stage 2 alone. Dropped subgroups are left out or `NA`.
#' @param ... Must be empty: later arguments are given by name.
#' @param final Instead of `stage2`: cumulative estimates at the final analysis, as for a
#'   time-to-event endpoint or a published trial. Stage 2 is each subgroup's independent
#'   increment, and the naive result is the weighted mean of the cumulative estimates. Dropped
#'   subgroups are set aside with a message, unless `overrun = TRUE`.
#' @param looks Instead of `stage1`, `stage2` and `final`, for any number of looks: a data frame of
#'   the cumulative estimates at each, as [look_estimates()] returns and [cumau_ci()] describes, or
#'   a list of such tables without `look`, one an analysis.
#' @param overrun Whether to use data that arrive after a subgroup was dropped or the trial ended,
#'   from patients already enrolled. After an early end they are one more look. Their amount must
#'   depend on the estimates only through the decisions.
#' @param conditioning What is held fixed, so that the other subgroups' effects drop out.
#'   `"stagewise"`, as in the paper, gives the populations whose subgroups have data at the same
#'   looks. `"cumulative"` gives any population or contrast: see `vignette("populations")`.
#' @param departed The last look at which the committee did not follow the rules, if any: see
#'   [cumau_ci()].
#' @param selected_on The estimates that the rules saw, if the other data are of another endpoint,
#'   in the form of `stage1` or `looks`. At each interim look, the reported endpoint must have the
#'   eventual results of the very patients that the rule saw. The design's test is of what the rules
#'   saw, unless it is closed. It is then of the reported endpoint, and cannot succeed early.
#' @param correlation With `selected_on`, the correlation between the two endpoints' estimates at
#'   the same look: one number, or one a subgroup.
#' @param measure What the estimates are, for numbers or a table typed by hand: one of the measures
#'   of [stage_estimates()], such as `"log_hazard_ratio"`. Tables from this package know theirs.
#'   A ratio is printed and plotted as a ratio, but the data, the rules' thresholds and `null` are
#'   its logarithm.
#' @param level The confidence level, between 0 and 1.
#' @param method Any of the methods in [cumau_ci()]. By default `"overall"`, `"sequential"` and
#'   `"naive"` for a design with `efficacy`, with `"repeated"` for the first if its test is closed;
#'   and otherwise `"cumau"`, `"ctost"` and `"naive"`.
#' @param population By default the population of the last decision, then each of its subgroups
#'   if it has several (the co-primary analysis), then any other claims that were enrolled to the
#'   end. Otherwise one name, or a list with a population
#'   per element, such as `list("full", "S1", c("S1", "S2"))`. An element may instead be a
#'   contrast, as weights named by subgroup, such as `c(S1 = 1, S2 = -1)`. Its label is its name in
#'   the list, or else `"S1 - S2"`.
#' @param alternative `"two.sided"`; `"greater"` for a lower bound; or `"less"` for an upper bound.
#' @param null The effect that p-values test; by default the design's. It never changes the
#'   verdict, so a non-inferiority margin belongs in [enrichment_design()].
#' @param adjust `"none"`, `"bonferroni"` or `"sidak"`, over the populations reported, for limits
#'   and p-values alike. Bonferroni guarantees simultaneous coverage. Sidak does not, since these
#'   intervals are dependent.
#' @param engine `"rust"`, or `"R"` for the same answer from [integrate()] and [uniroot()],
#'   following Section 4.2 of the paper. The R engine is far slower, and raises an error in cases
#'   that are too extreme for it.
#' @return A `cumau_fit`: see [tidy.cumau_fit()] for its results, [summary.cumau_fit()] for a report
#'   and [plot.cumau_fit()] for pictures. Its elements include:
#'
#'   * `success`: whether the trial succeeded, early or at the final analysis; `NA` if it ran to its
#'     end without `efficacy`. The final test uses `model_se` and `df`, and is not conditioned on.
#'   * `claims`, if the design has them: a row for each, with its `population`, whether it was
#'     `claimed`, and the first `look` at which it was. `success` then says whether any was. A
#'     closed test gives `p.value`: the least one-sided level at which boundaries of this shape make
#'     the claim, or 0.5 if that is less.
#'   * `selected`: the subgroups of the last decision.
#'   * `decisions`: a row for each interim look reached, with `look`, `action` (`"continue"`,
#'     `"resize"`, `"success"` or `"stop"`), `population` (`NA` for a stop) and `size` (`NA` unless
#'     resized).
#'   * `cautions`: all that was said while the design, its tables and the fit were made. An adjusted
#'     result gets one if it is over three times the naive width, leaves out the naive estimate, or
#'     is on the harmful side after a success. A success gets one if a subgroup of it is on the
#'     harmful side by over a standard error, or unlike the others at 5% (Bonferroni's, for three or
#'     more); or if its z with the overrun would pass no boundary.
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
#'
#' # With boundaries: this trial succeeded at the second of three analyses
#' design <- enrichment_design(1, sizes = 1:3 * 100, sigma = 1, efficacy = "obrien_fleming")
#' cumau_ci(design, looks = data.frame(look = 1:2, subgroup = "S1", estimate = c(0.3, 0.45)))
#' @export
cumau_ci <- function(
  design,
  stage1 = NULL,
  stage2 = NULL,
  ...,
  final = NULL,
  level = 0.95,
  method = NULL,
  population = NULL,
  alternative = "two.sided",
  null = NULL,
  adjust = "none",
  engine = "rust",
  looks = NULL,
  overrun = FALSE,
  conditioning = "stagewise",
  selected_on = NULL,
  correlation = NULL,
  measure = NULL,
  departed = NULL
) {
  check_call()
  design <- check_design(design)
  asked <- method %||% default_methods(design)
  null <- null %||% design$null
  analysis <- check_analysis(level, asked, alternative, null, adjust, conditioning)
  engine <- check_engine(engine)
  overrun <- check_flag(overrun, "overrun")
  with_cautions(
    inherits = earlier_cautions,
    explained(list(stage1, stage2, final, looks), {
      readers <- trial_readers(design, stage1, stage2, final, looks)
      # With `selected_on`, the design's endpoint is the one that the rules saw, unless it cannot
      # be.
      saw_another <- saw_another_measure(selected_on, design)
      planned <- if (is.null(selected_on) || saw_another) design
      endpoint <- read_endpoint(given_tables(stage1, stage2, final, looks), measure, planned)
      check_logged_null(analysis$null, design)
      if (saw_another) {
        design <- without(design, c("endpoint", "recruitment"))
      }
      departure <- read_departure(departed, design, readers)
      trial <- read_trial(design, readers, endpoint, overrun, selected_on, correlation, departure)
      # In a table of looks, a repeated row is also how a dropped subgroup appears.
      is_strict <- !is.null(looks) && is.null(population)
      review_course(trial$course, endpoint, c("absent", if (is_strict) "repeated"), readers)
      tell_of_departure(trial$decision)
      analyse_trial(trial, analysis, population, engine, is_default = is.null(method))
    })
  )
}

analyse_trial <- function(trial, analysis, population, engine, is_default) {
  design <- trial$course$design
  asked <- analysis$method
  weights <- if (!is.null(population)) read_populations(population, design)
  if (!is.null(weights) && analysis$conditioning == "stagewise") {
    check_not_split(weights, trial$course)
  }
  analysis$method <- available_methods(trial, analysis, population, is_default)
  weights <- weights %||% default_populations(trial$decision, analysis$method)
  if (length(methods_with(analysis$method, "law")) > 0L) {
    check_after_departure(weights, trial)
  }
  fit <- new_fit(trial, weights, analysis, asked, !is.null(population), engine)
  if ("overall" %in% analysis$method) {
    tail <- tail_of(adjusted_alpha(analysis, ncol(weights)), analysis)
    fit$overall <- overall_margins(design, analysis, tail)
  }
  if (!is.null(population)) {
    lacking <- function(method) fit$targets$population[!is_in_scope(method, fit)]
    tell_of_scope(analysis$method, lacking)
  }
  laws <- needed_laws(fit)
  fit$results <- fit_results(fit, laws)
  review_results(fit, laws)
  fit
}

new_fit <- function(trial, weights, analysis, asked, named_populations, engine) {
  claims <- claims_table(trial$decision, closed_stages(trial$course$looks), engine, analysis)
  fit <- new_object(
    "cumau_fit",
    selected = trial$decision$selected,
    decisions = trial$decision$decisions,
    success = has_succeeded(trial$decision, analysis, claims),
    decision = trial$decision,
    endpoint = trial$endpoint,
    looks = trial$course$looks,
    response = trial$response,
    correlation = trial$correlation,
    targets = derive_targets(weights, trial$course$looks, analysis),
    analysis = analysis,
    asked = asked,
    named_populations = named_populations,
    engine = engine
  )
  fit$claims <- claims
  fit
}

check_fit <- function(fit, arg = "fit") {
  check_object(fit, "cumau_fit", arg)
}
