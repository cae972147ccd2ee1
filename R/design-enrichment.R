#' Describe an adaptive enrichment design
#'
#' A design holds what was fixed before the trial: the subgroups, the interim rules and, if the
#' data do not bring their own standard errors, the sample sizes. Printing it spells the rules out
#' as inequalities.
#'
#' A population's effect, and its estimate at each stage, is the mean of its subgroups' weighted
#' by `prevalence`. Rules see the same mean of the latest cumulative estimates.
#'
#' @param prevalence The shares of 1 to 20 disjoint subgroups, summing to 1. Unnamed ones are
#'   `S1`, `S2`, and so on. The names `full`, `stop`, `overall`, `selected` and any holding
#'   `" + "` are refused.
#' @param rule One of the built-in [rules], or [rule_cases()]; or a list of them, one for each of up
#'   to 20 interim looks. With `sizes`, a single rule applies at every interim look.
#' @param n1,n2 For one interim look, the patients before and after it, both arms together.
#' @param sigma The outcome's standard deviation: one value, or one per subgroup (matched by name
#'   if it has names).
#' @param ... Must be empty: later arguments are given by name.
#' @param sizes Instead of `n1` and `n2`: the planned cumulative number of patients at each
#'   analysis, the final one included. Each stage's patients go to the subgroups still enrolled, in
#'   proportion to their prevalences.
#' @param allocation Treated patients per control.
#' @param benefit `"higher"`, or `"lower"` if smaller estimates are better. It turns a built-in
#'   rule's comparisons round. Data, thresholds, `null`, `alternative` and results all stay on the
#'   estimates' own scale.
#' @return A `cumau_design`.
#' @seealso [cumau_ci()], [simulate_trials()], [plot.cumau_design()].
#' @examples
#' enrichment_design(
#'   prevalence = c(lobar = 0.5, basal_ganglia = 0.5),
#'   rule = rule_futility(threshold = 0.025),
#'   n1 = 200, n2 = 100, sigma = 0.36
#' )
#'
#' # Six interim looks, at each of which the trial may enrich or end
#' enrichment_design(
#'   prevalence = c(lobar = 0.7, basal_ganglia = 0.3),
#'   rule = rule_cases(
#'     z(full) > 2.7 ~ success(full),
#'     lobar > 0 & basal_ganglia > 0 ~ full,
#'     lobar > 0 ~ lobar
#'   ),
#'   sizes = seq(150, 300, by = 25), sigma = 0.36
#' )
#' @export
enrichment_design <- function(
  prevalence,
  rule,
  n1 = NULL,
  n2 = NULL,
  sigma = NULL,
  ...,
  allocation = 1,
  benefit = "higher",
  sizes = NULL
) {
  check_call()
  prevalence <- check_prevalence(prevalence)
  benefit <- check_choice(benefit, "benefit", names(benefit_words))
  rule <- check_rules(rule)
  stage_sizes <- check_sizes(sizes, n1, n2, rule)
  design <- new_object(
    "cumau_design",
    prevalence = prevalence,
    rule = rule,
    n1 = if (!is.null(n1)) as.double(n1),
    n2 = if (!is.null(n2)) as.double(n2),
    sizes = if (!is.null(sizes)) as.double(sizes),
    stage_sizes = stage_sizes,
    sigma = if (!is.null(sigma)) check_sigma(sigma, names(prevalence)),
    allocation = check_positive(allocation, "allocation"),
    benefit = benefit,
    cases = rep_len(compile_rules(rule, names(prevalence), benefit), length(stage_sizes) - 1L)
  )
  design$cautions <- collect_cautions(check_success_sides(design))$cautions
  design
}

is_rule_list <- function(rule) {
  is.list(rule) && !is.object(rule) && length(rule) > 0L
}

check_rules <- function(rule) {
  if (!is_rule_list(rule)) {
    return(check_object(rule, "cumau_rule", "rule"))
  }
  check_look_count(length(rule), "rule")
  check <- function(look) check_object(rule[[look]], "cumau_rule", paste0("rule[[", look, "]]"))
  lapply(seq_along(rule), check)
}

compile_rules <- function(rule, subgroups, benefit) {
  rules <- if (is_rule_list(rule)) rule else list(rule)
  compile <- function(rule) {
    check_subgroup_count(rule, length(subgroups))
    compile_rule(rule, subgroups, benefit)
  }
  if (length(rules) == 1L) {
    return(list(compile(rules[[1L]])))
  }
  name_look <- function(problem) {
    abort_cumau("The rule for look {look} is invalid.", parent = problem)
  }
  compiled <- list()
  for (look in seq_along(rules)) {
    compiled[[look]] <- if (look > 1L && identical(rules[[look]], rules[[look - 1L]])) {
      compiled[[look - 1L]]
    } else {
      tryCatch(compile(rules[[look]]), cumau_error = name_look)
    }
  }
  compiled
}

check_prevalence <- function(prevalence) {
  if (!is.numeric(prevalence) || !all(is.finite(prevalence) & prevalence > 0)) {
    abort_argument("prevalence", "positive shares that sum to 1", prevalence)
  }
  if (!length(prevalence) %in% 1:20) {
    abort_cumau("{.arg prevalence} must have 1 to 20 subgroups, not {length(prevalence)}.")
  }
  if (abs(sum(prevalence) - 1) > 1e-8) {
    abort_cumau(
      "{.arg prevalence} must sum to 1, not {format_constant(sum(prevalence))}.",
      i = "It is {describe(prevalence)}. For counts or rounded shares, divide by their sum."
    )
  }
  names <- check_subgroup_names(names(prevalence), length(prevalence))
  stats::setNames(as.double(prevalence), names)
}

check_design <- function(design) {
  check_object(design, "cumau_design", "design")
}

interim_count <- function(design) {
  length(design$cases)
}

look_rule <- function(design, look) {
  if (is_rule_list(design$rule)) design$rule[[look]] else design$rule
}

# 1 if higher estimates are better, and -1 if lower ones are.
benefit_sign <- function(design) {
  if (design$benefit == "higher") 1 else -1
}
