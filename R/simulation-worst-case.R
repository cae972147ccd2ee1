#' The worst case over all effects
#'
#' Searches all true effects for the largest chance of a false claim by the design's own test, and
#' of a miss by the naive interval. Trials follow every rule and boundary, `futility` too.
#'
#' The search simulates one fixed set of errors at many effects: near none, near the boundaries
#' between decisions, and in every region between those, however far out. It climbs from the best of
#' them, and measures the highest on fresh errors.
#' The result depends on no seed and no number of threads, which are
#' `getOption("cumau.threads", 2)`. It is a numerical search and no proof, and it uses the planned
#' sizes. An R session makes each search only once.
#'
#' @inheritParams cumau_ci
#' @param design An [enrichment_design()] with sizes and up to four subgroups. It needs `sigma` if
#'   its rule has a threshold on the scale of the estimates; otherwise that is taken as 1.
#' @param level The level of the naive interval.
#' @return A data frame with a row for each `measure`:
#'
#'   * `"false_claim"`, if the design can succeed: any claim in a population whose effect does not
#'     beat the design's `null`.
#'   * `"naive_miss"`: the trial does not stop for futility, and the selected population's two-sided
#'     naive interval misses its effect.
#'
#'   `probability` is the largest share of all trials, and `probability_se` its Monte Carlo standard
#'   error. A column for each subgroup holds effects at which it was found; others may be as bad.
#' @seealso [enrichment_design()], whose `alpha` calibrates boundaries by the same search.
#' @examples
#' \donttest{
#' rule <- rule_cases(z(full) > 2 ~ success(full), z(S1) > 2 ~ success(S1), TRUE ~ full)
#' worst_case(enrichment_design(c(0.5, 0.5), rule, sizes = 1:3 * 100, sigma = 1))
#' }
#' @export
worst_case <- function(design, ..., level = 0.95) {
  check_call()
  design <- check_design(design)
  level <- check_range(check_level(level), "level", "between 0.01 and 1 - 1e-8", 0.01, 1 - 1e-8)
  check_searchable(
    design,
    "`worst_case()`",
    "{.fn simulate_trials} can try the effects that you name."
  )
  search <- function(event, constant) {
    search_design(design, event = event, constant = constant, precision = 0.002)
  }
  found <- c(
    if (can_succeed(design)) list(false_claim = search("false_claim", 1)),
    list(naive_miss = search("errs", qnorm((1 + level) / 2)))
  )
  row <- function(found, measure) {
    # An effect that was held at the null may be off by rounding.
    distance <- abs(found$effect - design$null)
    effect <- replace(found$effect, distance < 1e-12 * max(distance), design$null)
    c(list(measure = measure, probability = found$value, probability_se = found$se), effect)
  }
  new_table(bind_columns(Map(row, found, names(found))))
}
