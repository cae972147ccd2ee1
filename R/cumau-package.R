#' @description
#' An adaptive enrichment trial looks at its data so far, then continues with everyone, with
#' some subgroups, or not at all. `cumau` gives intervals, estimates and p-values that are exact
#' given those decisions. Describe the trial with [enrichment_design()], estimate its looks with
#' [look_estimates()], analyse it with [cumau_ci()], and plan it with [simulate_trials()].
#'
#' @section Errors and warnings:
#' Errors have class `cumau_error`, warnings `cumau_warning`, and messages `cumau_message`. A solver
#' that cannot reach its tolerance raises an error: it never returns its last guess.
#'
#' @section Saved objects:
#' Rules, designs, decisions, fits and simulations are plain R data with a `format_version`. Those
#' saved with [saveRDS()] open in every later release: its functions and methods read the older
#' formats, though an old object does not gain new fields such as `$decisions`.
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
