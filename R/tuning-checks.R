# The arguments of `tune_design()`.

check_tuned_test <- function(test, design) {
  if (can_succeed(design) && is.null(design$efficacy)) {
    abort_cumau(
      "A rule that holds its own {.fn success} cannot be tuned, as nothing keeps its false claims
       rare.",
      i = "Leave the selection to the rule, and the successes to {.arg efficacy}."
    )
  }
  if (is.null(test) && is.null(design$efficacy)) {
    abort_cumau(
      "The {.arg design} has no test, so it has no power to tune for.",
      i = "Give it {.arg efficacy}, or name a method such as {.val ctost} as the {.arg test}."
    )
  }
  test <- check_test(test, design)
  if (test == "naive") {
    abort_cumau(
      "{.code test = \"naive\"} does not keep false claims rare, and tuning would make use of
       that.",
      i = "Take {.val design}, or an adjusted method such as {.val ctost}."
    )
  }
  if (!is.null(design$efficacy) && is.null(design$closed)) {
    check_searchable(design, "Tuning `efficacy`", "A {.arg closed} test needs no search.")
  }
  analysis <- goal_analysis(design, list(test = test))
  check_method(analysis$method, design, analysis, NULL, NULL)
  test
}

vary_choices <- function() {
  eval(formals(tune_design)$vary)
}

can_vary <- function(design, vary) {
  knobs <- design_knobs(design, vary)$knobs
  any(knobs$is_free & knobs$kind != "level")
}

check_vary <- function(vary, design) {
  vary <- if (length(vary) > 0L) check_choice(vary, "vary", vary_choices(), several = TRUE)
  if (!can_vary(design, vary)) {
    abort_cumau(
      "There is nothing to {.arg vary} in this design.",
      i = "Name any of {.val {Filter(function(part) can_vary(design, part), vary_choices())}}."
    )
  }
  vary
}

check_scenario_weights <- function(weights, count) {
  weights <- weights %||% rep(1, count)
  is_valid <- is.numeric(weights) && length(weights) == count && all(is.finite(weights))
  if (!is_valid || any(weights < 0) || all(weights == 0)) {
    expected <- paste0("a number of 0 or more for each scenario (", count, "), and not all 0")
    abort_argument("weights", expected, weights)
  }
  prop.table(as.double(weights) / max(weights))
}

check_cost <- function(cost, design) {
  cost <- check_choice(cost, "cost", c("patients", "months"))
  if (cost == "months" && is.null(design$recruitment)) {
    abort_cumau("A {.arg cost} in months needs the design's {.arg recruitment}.")
  }
  cost
}

check_max_size <- function(max_size, design, vary) {
  least <- 2 * length(design$prevalence) * length(design$stage_sizes)
  if (!is_rule_number(max_size) || max_size < least) {
    abort_argument("max_size", paste("one number of at least", least), max_size)
  }
  if (!"size" %in% vary && largest_size(design) > max_size) {
    abort_cumau(
      "The design's largest trial has {format_count(largest_size(design))} {size_unit(design)},
       which is above the {.arg max_size} of {format_count(max_size)}.",
      i = "Add {.val size} to {.arg vary}."
    )
  }
  floor(as.double(max_size))
}

# For each scenario, the populations whose claims count. One without benefit has none.
tuned_populations <- function(claim, goal, design) {
  has_benefit <- rowSums(beyond_null(goal$effect, design) > 0) > 0L
  if (!any(has_benefit)) {
    abort_cumau(
      "No scenario in {.arg effect} has a benefit, so there is no power to tune for.",
      i = "In this design, {design$benefit} effects are better."
    )
  }
  if (is.list(claim) && length(claim) == length(has_benefit)) {
    claim <- claim[has_benefit]
  }
  goal$effect <- goal$effect[has_benefit, , drop = FALSE]
  goal$claim <- check_claim(claim, goal, design)
  named <- counted_populations(goal, design)
  counted <- function(i) {
    wanted <- named[i] %||% names(claimable_sets(design, goal$test))
    true <- setdiff(wanted, without_benefit(goal$effect[i, ], design, goal$test))
    if (length(true) == 0L) {
      abort_cumau(
        "With the effects {format_effects(goal$effect, i, design$endpoint)}, no claim in
         {.val {wanted}} is true.",
        i = "Leave out that scenario, or change {.arg claim}."
      )
    }
    true
  }
  replace(
    vector("list", length(has_benefit)),
    has_benefit,
    lapply(seq_len(sum(has_benefit)), counted)
  )
}
