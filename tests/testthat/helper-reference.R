# The reference cases described in reference/README.md.

# Both files of cases of Theorem 1; those without a second stage have the kind "stage1_only".
theorem_cases <- function(folder = testthat::test_path("reference")) {
  both <- utils::read.csv(file.path(folder, "theorem_cases.csv"))
  lone <- utils::read.csv(file.path(folder, "stage1_only_cases.csv"))
  lone <- cbind(lone, kind = "stage1_only", se2 = Inf)
  lone[setdiff(names(both), names(lone))] <- NA_real_
  rbind(both, lone)
}

pooled_se <- function(se1, se2) {
  1 / sqrt(se1^-2 + se2^-2)
}

solve_reference <- function(f, cases, ..., at = cases$estimate) {
  f(
    at,
    se1 = cases$se1,
    se2 = cases$se2,
    lower = cbind(cases$lower, cases$lower2),
    upper = cbind(cases$upper, cases$upper2),
    ...
  )
}

relative_error <- function(actual, expected, cases) {
  abs(actual - expected) / pmax(pooled_se(cases$se1, cases$se2), abs(expected - cases$estimate))
}

promised_accuracy <- function(cases) {
  ifelse(cases$level > 0.9999 | cases$se2 == Inf, 1e-7, 1e-9)
}

expect_accurate <- function(actual, expected, cases) {
  testthat::expect_length(actual, nrow(cases))
  testthat::expect_lte(max(relative_error(actual, expected, cases) / promised_accuracy(cases)), 1)
}

trial_cases <- function() {
  utils::read.csv(testthat::test_path("reference", "trial_cases.csv"))
}

numbers <- function(text) {
  scan(text = text, quiet = TRUE)
}

reference_rule <- function(kind, c) {
  if (kind != "cases") {
    return(get(paste0("rule_", kind))(c))
  }
  rule_cases(abs(S1 - S2) < c & full > 0 | full > 2 ~ full, S1 > S2 & S1 > c ~ S1, S2 > c ~ S2)
}

# The fit for one row of `trial_cases()`. With `sign = -1`, that of its mirror image.
fit_reference <- function(
  row,
  ...,
  rule = reference_rule(row$rule, sign * row$threshold),
  sign = 1
) {
  prevalence <- numbers(row$prevalence)
  subgroups <- paste0("S", seq_along(prevalence))
  stage <- function(estimate, se) {
    data.frame(subgroup = subgroups, estimate = sign * numbers(estimate), se = numbers(se))
  }
  design <- enrichment_design(prevalence, rule, benefit = if (sign > 0) "higher" else "lower")
  cumau_ci(
    design,
    stage(row$stage1, row$se1),
    stage(row$stage2, row$se2),
    population = list(subgroups[numbers(row$target)]),
    ...
  )
}

reference_se <- function(row) {
  (row$naive_high - row$naive_low) / (2 * qnorm(0.975))
}
