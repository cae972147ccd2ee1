#' Describe a two-stage adaptive enrichment design
#'
#' A design holds what was fixed before the trial: the subgroups, the interim rule and, if the
#' data do not bring their own standard errors, the sample sizes. Printing it spells the rule out
#' as inequalities.
#'
#' A population's effect, and its estimate at each stage, is the mean of its subgroups' weighted
#' by `prevalence`. The rule sees that estimate too.
#'
#' @param prevalence The shares of 1 to 20 disjoint subgroups, summing to 1. Unnamed ones are
#'   `S1`, `S2`, and so on. The names `full`, `stop`, `overall`, `selected` and any holding
#'   `" + "` are refused.
#' @param rule One of the built-in [rules], or [rule_cases()].
#' @param n1,n2 Patients in each stage, both arms together. All of `n2` goes to the selected
#'   subgroups, in proportion to their prevalences.
#' @param sigma The outcome's standard deviation: one value, or one per subgroup (matched by name
#'   if it has names).
#' @param ... Must be empty: later arguments are given by name.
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
#' @export
enrichment_design <- function(
  prevalence,
  rule,
  n1 = NULL,
  n2 = NULL,
  sigma = NULL,
  ...,
  allocation = 1,
  benefit = "higher"
) {
  check_call()
  prevalence <- check_prevalence(prevalence)
  benefit <- check_choice(benefit, "benefit", names(benefit_words))
  new_object(
    "cumau_design",
    prevalence = prevalence,
    rule = check_object(rule, "cumau_rule", "rule"),
    n1 = if (!is.null(n1)) check_positive(n1, "n1"),
    n2 = if (!is.null(n2)) check_positive(n2, "n2"),
    sigma = if (!is.null(sigma)) check_sigma(sigma, names(prevalence)),
    allocation = check_positive(allocation, "allocation"),
    benefit = benefit,
    cases = compile_rule(rule, names(prevalence), benefit)
  )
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

# Every subgroup's planned standard error at a stage (1 or 2) that enrols `members`.
# It is infinite for the others.
planned_se <- function(design, stage, members = seq_along(design$prevalence)) {
  size <- c("n1", "n2")[[stage]]
  if (is.null(design[[size]]) || is.null(design$sigma)) {
    abort_cumau(
      "Stage {stage} has no standard errors: the design lacks
       {.arg {c(size, 'sigma')[lengths(design[c(size, 'sigma')]) == 0L]}}.",
      i = "Give {.fn enrichment_design} {.arg n1}, {.arg n2} and {.arg sigma}. A trial's data may
           instead come as data frames with columns {.field subgroup}, {.field estimate} and
           {.field se}."
    )
  }
  patients <- numeric(length(design$prevalence))
  patients[members] <- design[[size]] * design$prevalence[members] / sum(design$prevalence[members])
  design$sigma * (1 + design$allocation) / sqrt(design$allocation * patients)
}

uses_z <- function(design) {
  "z" %in% design$cases$operation
}

# The design as the Rust core takes it. A rule without z ignores `se1`, which may then be unknown.
rust_design <- function(design, se1) {
  list(
    prevalence = design$prevalence,
    se1 = if (anyNA(se1)) rep(1, length(design$prevalence)) else se1,
    operation = design$cases$operation,
    value = design$cases$value
  )
}

# What each case that can be reached selects, and an empty set last if none need hold.
reachable_selections <- function(design) {
  catch_all <- match("TRUE", design$cases$condition)
  if (is.na(catch_all)) {
    c(design$cases$selected, list(integer()))
  } else {
    design$cases$selected[seq_len(catch_all)]
  }
}

# The sets that the rule can select: the largest first, and a stop last.
possible_decisions <- function(design) {
  decisions <- unique(reachable_selections(design))
  decisions[order(-lengths(decisions), vapply(decisions, as_bits, 0))]
}

#' @export
print.cumau_design <- function(x, ...) {
  check_object(x, "cumau_design")
  columns <- list(Subgroup = subgroup_names(x), Prevalence = format(x$prevalence, digits = 4L))
  columns$SD <- if (!is.null(x$sigma)) format(x$sigma, digits = 4L)
  sizes <- c("stage 1" = x$n1, "stage 2" = x$n2)
  print_lines(
    x,
    c(
      "Two-stage adaptive enrichment design",
      "",
      format_table(columns),
      "",
      if (length(sizes) > 0L) {
        wrap(paste0(
          "Patients: ",
          toString(paste(format_count(sizes), "in", names(sizes))),
          "; ",
          format_constant(x$allocation),
          " treated per control."
        ))
      },
      paste0("Benefit: ", x$benefit, " estimates are better."),
      "",
      format_rule(x)
    )
  )
}

format_rule <- function(design) {
  selections <- reachable_selections(design)
  condition <- c(design$cases$condition, "TRUE")[seq_along(selections)]
  opening <- ifelse(condition == "TRUE", "otherwise", paste0("if ", condition, ","))
  action <- vapply(selections, format_action, "", subgroup_names(design))
  values <- design$cases$values
  c(
    wrap(paste("Interim rule:", rule_in_words(design$rule, design$benefit))),
    wrap(paste0(seq_along(action), ". ", opening, " ", action), 2L, 5L),
    if (length(values) > 0L) wrap(paste("where", format_values(values, format_constant)), 2L, 5L)
  )
}

format_action <- function(members, subgroups) {
  switch(
    population_label(members, subgroups),
    stop = "stop",
    full = "continue with the full population",
    paste("continue with", population_label(members, subgroups))
  )
}
