#' @description
#' An adaptive enrichment trial looks at its data so far, then continues with everyone, with
#' some subgroups, or not at all. `cumau` plans such a trial, decides at each look, and reports it
#' with intervals that allow for those decisions. Describe it with [enrichment_design()], improve
#' it with [tune_design()], check it with [simulate_trials()], estimate its looks with
#' [look_estimates()], monitor it with [interim_decision()] and [conditional_power()], and analyse
#' it with [cumau_ci()]. [cumau_app()] does all that on a web page.
#'
#' @section Which test and interval:
#' | Your trial | Its test | The interval to name |
#' | --- | --- | --- |
#' | confirmatory, or its committee may depart from the rules | `closed` | `"repeated"` |
#' | exploratory, with a rule that binds and an early success | `efficacy` alone | `"overall"` |
#' | selects, and is judged only at its end, as in the paper | the interval itself | `"cumau"` |
#' | one population, with boundaries | `efficacy` alone | `"sequential"` |
#'
#' [cumau_ci()] gives that interval by default. `vignette("choosing")` says why.
#'
#' @section Errors and cautions:
#' Errors have class `cumau_error`. A solver or a search that cannot reach its tolerance raises one:
#' it never returns its last guess.
#'
#' A caution is anything that a reader of a result must know. It is signalled once, as a
#' `cumau_warning` or a `cumau_message`. The result keeps its text, and shows it whenever it is
#' printed or reported.
#'
#' @section Saved objects:
#' Rules, designs, decisions, fits and simulations are plain R data with a `format_version`. Those
#' saved with [saveRDS()] open in every later release: its functions and methods read the older
#' formats, though an old object does not gain new fields such as `$cautions`. An old fit prints the
#' cautions that follow from what it holds, and an old simulation has no power.
#'
#' @section Options:
#' `cumau.threads` is the number of threads for long computations, 2 by default. It never changes
#' a result.
#'
#' @references
#' Li E, Stallard N, Glimm E, Magirr D, Kimani PK (2026). Confidence intervals for two-stage
#' adaptive designs with subpopulation selection. arXiv:2603.13583.
#' @keywords internal
#' @importFrom rlang %||% .data
#' @importFrom stats dnorm integrate pnorm qnorm uniroot
"_PACKAGE"

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance
