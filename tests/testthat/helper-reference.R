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
  design <- enrichment_design(prevalence, rule, benefit = benefit_of(sign))
  suppressMessages(cumau_ci(
    design,
    stage(row$stage1, row$se1),
    stage(row$stage2, row$se2),
    population = list(subgroups[numbers(row$target)]),
    ...
  ))
}

reference_se <- function(row) {
  (row$naive_high - row$naive_low) / (2 * qnorm(0.975))
}

look_rows <- function(folder = testthat::test_path("reference")) {
  utils::read.csv(file.path(folder, "look_cases.csv"), colClasses = c(weights = "character"))
}

look_rule_of <- function(kind, low, high, count) {
  switch(
    kind,
    one_sided = rule_cases(z(full) > high ~ success(full), z(full) > low ~ full),
    two_sided = rule_cases(abs(z(full)) > high ~ success(full), TRUE ~ full),
    sequential = rule_cases(
      z(full) > high ~ success(full),
      z(S1) > high ~ success(S1),
      z(S1) > low & z(S2) > low ~ full,
      z(S1) > low ~ S1,
      z(S2) > low ~ S2
    ),
    zones = rule_cases(
      z(full) > high ~ full,
      z(full) > low ~ resize(full, 400),
      z(S1) > low ~ resize(S1, 300),
      TRUE ~ full
    ),
    best_arm = best_arm_rule(count),
    best_arm_futility = best_arm_rule(count, low),
    reference_rule(kind, low)
  )
}

# The last subgroup is the control.
best_arm_rule <- function(count, margin = NULL) {
  arms <- paste0("S", seq_len(count - 1L))
  control <- paste0("S", count)
  condition <- function(arm) {
    best <- sprintf("%s >= max(%s)", arm, toString(arms))
    if (!is.null(margin)) {
      return(sprintf("%s & %s - %s > %s", best, arm, control, margin))
    }
    if (arm == arms[[length(arms)]]) "TRUE" else best
  }
  cases <- sprintf("%s ~ c(%s, %s)", vapply(arms, condition, ""), arms, control)
  do.call(rule_cases, lapply(cases, stats::as.formula))
}

fit_look_row <- function(row, method = c("cumau", "ctost", "hybrid"), ...) {
  prevalence <- numbers(row$prevalence)
  count <- length(prevalence)
  rules <- Map(look_rule_of, row$rule, numbers(row$threshold), numbers(row$efficacy), count)
  has_surrogate <- !is.na(row$selected_on)
  suppressWarnings(suppressMessages(cumau_ci(
    enrichment_design(prevalence, rules),
    looks = looks_of(numbers(row$looks), numbers(row$ses), count),
    overrun = row$overrun,
    conditioning = row$conditioning,
    population = list(stats::setNames(numbers(row$weights), paste0("S", seq_len(count)))),
    selected_on = if (has_surrogate) {
      looks_of(numbers(row$selected_on), numbers(row$selected_on_ses), count)
    },
    correlation = if (has_surrogate) numbers(row$correlation),
    method = method,
    ...
  )))
}

# The errors of a fit's limits and estimates, over the larger of the standard error and their
# distance from the estimate, and the relative error of its C-UMAU p-value.
look_row_errors <- function(row, fit = fit_look_row(row)) {
  results <- tidy(fit)
  expected <- unlist(row[c(
    c("mle", "median_unbiased", "hybrid_estimate"),
    paste0(c("cumau", "ctost", "hybrid"), rep(c("_low", "_high"), each = 3L))
  )])
  errors <- abs(unlist(results[3:5]) - expected) / pmax(row$se, abs(expected - row$estimate))
  c(limits = max(errors), p = abs(results$p.value[[1L]] / row$cumau_p - 1))
}

sequential_rows <- function(folder = testthat::test_path("reference")) {
  text <- c(weights = "character", select_at = "character")
  utils::read.csv(file.path(folder, "sequential_cases.csv"), colClasses = text)
}

# The fit for one of `sequential_rows()`. With `sign = -1`, that of its mirror image.
fit_sequential_row <- function(row, ..., method = "sequential", sign = 1) {
  prevalence <- numbers(row$prevalence)
  count <- length(prevalence)
  has_rule <- row$rule != "none"
  design <- enrichment_design(
    prevalence,
    if (has_rule) reference_rule(row$rule, sign * row$threshold),
    select_at = if (has_rule) numbers(row$select_at),
    efficacy = sign * numbers(row$efficacy),
    futility = sign * numbers(row$futility),
    benefit = benefit_of(sign)
  )
  suppressWarnings(suppressMessages(cumau_ci(
    design,
    looks = looks_of(sign * numbers(row$looks), numbers(row$ses), count),
    overrun = row$overrun,
    population = list(stats::setNames(numbers(row$weights), paste0("S", seq_len(count)))),
    method = method,
    ...
  )))
}

# The error of a fit's estimate and limits, scaled as in `look_row_errors()`.
sequential_row_error <- function(row, fit = fit_sequential_row(row), sign = 1) {
  expected <- sort(sign * unlist(row[c("low", "median_unbiased", "high")]))
  found <- unlist(tidy(fit)[c("conf.low", "estimate", "conf.high")])
  max(abs(found - expected) / pmax(row$se, abs(expected - sign * row$estimate)))
}

# A table of looks from values listed look by look.
looks_of <- function(estimate, se = NULL, subgroups = 1L) {
  names <- if (is.numeric(subgroups)) paste0("S", seq_len(subgroups)) else subgroups
  table <- data.frame(
    look = rep(seq_len(length(estimate) / length(names)), each = length(names)),
    subgroup = names,
    estimate = as.vector(estimate)
  )
  table$se <- as.vector(se)
  table
}

benefit_of <- function(sign) {
  if (sign > 0) "higher" else "lower"
}

closed_cases <- function(folder = testthat::test_path("reference")) {
  cases <- utils::read.csv(file.path(folder, "closed_cases.csv"))
  split(cases, cases$trial)
}

# The fit for the rows of one such trial. With `sign` and `null`, that of its mirror image, shifted.
fit_closed_case <- function(rows, ..., sign = 1, null = 0) {
  row <- rows[1L, ]
  prevalence <- numbers(row$prevalence)
  subgroups <- paste0("S", seq_along(prevalence))
  claims <- lapply(seq_along(subgroups), function(count) subgroups[seq_len(count)])
  case <- function(members) {
    last <- members[[length(members)]]
    condition <- if (last == "S1") "TRUE" else sprintf("%d * z(%s) > %s", sign, last, row$threshold)
    stats::as.formula(sprintf("%s ~ c(%s)", condition, toString(members)))
  }
  design <- enrichment_design(
    prevalence,
    do.call(rule_cases, lapply(rev(claims), case)),
    sizes = numbers(row$sizes),
    select_at = 1,
    benefit = benefit_of(sign),
    efficacy = sign * numbers(row$efficacy),
    claims = claims,
    closed = row$intersection,
    null = null
  )
  looks <- looks_of(null + sign * numbers(row$looks), numbers(row$ses), length(subgroups))
  silently(cumau_ci(design, looks = looks, ...))
}

# Each stage's own `estimate` and `se`, with a column a stage, as cumulative looks.
cumulative_looks <- function(estimate, se, subgroups) {
  total <- function(x) matrix(t(apply(x, 1L, cumsum)), nrow(x))
  information <- total(se^-2)
  looks_of(total(estimate / se^2) / information, information^-0.5, subgroups)
}

expect_closed_case <- function(rows, ..., sign = 1, null = 0, tolerance = 1e-7) {
  fit <- fit_closed_case(
    rows,
    method = c("repeated", "duality", "ctost"),
    sign = sign,
    null = null,
    ...
  )
  claims <- fit$claims[rows$population, ]
  testthat::expect_identical(claims$look, as.integer(rows$claimed_at))
  testthat::expect_identical(claims$claimed, !is.na(rows$claimed_at))
  testthat::expect_identical(
    c(fit$success, length(fit$selected)),
    c(any(claims$claimed), rows$selected[[1L]])
  )
  testthat::expect_lte(max(abs(claims$p.value / rows$p_value - 1)), 10 * tolerance)
  expect_limits <- function(method, low, high) {
    own <- fit$results[fit$results$method == method, ]
    row <- match(claims$population, own$population)
    if (method != "ctost") {
      testthat::expect_identical(is.na(row), is.na(low))
    }
    limits <- sign * (cbind(own$conf.low, own$conf.high)[row, if (sign > 0) 1:2 else 2:1] - null)
    expected <- cbind(low, high)[!is.na(low), ]
    scale <- pmax(min(fit$targets$se), abs(expected - sign * (fit$targets$estimate[[1L]] - null)))
    actual <- matrix(limits, ncol = 2L)[!is.na(low), ]
    errors <- ifelse(actual == expected, 0, abs(actual - expected) / pmin(scale, 1e3))
    testthat::expect_lte(max(errors, 0), tolerance)
  }
  expect_limits("repeated", rows$repeated_low, rows$repeated_high)
  expect_limits("duality", rows$duality_low, rows$repeated_high)
  expect_limits("ctost", rows$ctost_low, rows$ctost_high)
}
