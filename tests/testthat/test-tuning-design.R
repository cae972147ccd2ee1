halves <- c(positive = 0.5, negative = 0.5)
scenarios <- rbind(c(0.3, 0), c(0.3, 0.3), c(0, 0))
alone <- enrichment_design(1, sizes = 1:2, sigma = 1, efficacy = "pocock", closed = "simes")

on_target <- function(design, effect, nsim) {
  simulation <- simulate_trials(design, effect, nsim, method = "naive", seed = 99)
  rows <- simulation$targeting
  c(simulation, list(on_target = rows$on_target[rows$test == "design" & !is.na(rows$target)]))
}

test_that("the closed example ends within 2% of the best known, as a protocol can print it", {
  tuned <- expect_silent(tune_design(closed_design(), scenarios, seed = 1))
  fresh <- on_target(tuned, scenarios, 2e5)
  # The reference values: 528 patients before, and 468 at best.
  expect_equal(mean(tuned$tuning$cost_before), 528, tolerance = 0.01)
  expect_equal(mean(fresh$patients), 468, tolerance = 0.02)
  expect_gte(min(fresh$on_target), 0.795)
  expect_equal(tuned$tuning$cost_after, fresh$patients, tolerance = 0.003)
  expect_equal(tuned$tuning$power_after, c(fresh$on_target, NA), tolerance = 0.005)
  expect_identical(tuned$tuning$target, c("positive", "full", NA))

  thresholds <- vapply(rule_sites(tuned), `[[`, 0, "value")
  expect_identical(thresholds, round(thresholds, 2L))
  expect_identical(tuned$sizes, round(tuned$sizes))
  expect_equal(tuned$efficacy, round(tuned$efficacy, 3L), tolerance = 1e-12)
  expect_identical(
    tuned[c("claims", "closed", "alpha")],
    closed_design()[c("claims", "closed", "alpha")]
  )
  expect_lte(level_at(1, tuned), 0.025)
  expect_gt(level_at(1, tuned), 0.0249)
  expect_identical(closed_scale(tuned, list(level = 0.95, alternative = "two.sided")), 1)

  printed <- paste(utils::capture.output(tuned), collapse = " ")
  parts <- c("Tuned for the fewest expected patients with 80% power", "Case 2, .*z.positive. +0.5 ")
  parts <- c(
    parts,
    "Most patients",
    "expects 1[01][.].% fewer",
    "widths change by about [+][0-9]+% .repeated"
  )
  expect_match(printed, paste(parts, collapse = ".*"))
  expect_output(print(summary(simulate_trials(tuned, c(0, 0), 10))), "Tuned for the fewest")
  expect_null(sample_size(tuned, c(0.5, 0.5), seed = 1)$tuning)
})

test_that("a seed gives one design on any number of threads, and its mirror image", {
  tune <- function(threads, design = alone, sign = 1) {
    withr::local_options(cumau.threads = threads)
    tune_design(design, rbind(sign * 0.3, 0), seed = 1)
  }
  tuned <- tune(1)
  expect_identical(tune(3), tuned)
  # By quadrature, in tools/validate-tuning.R.
  expect_equal(mean(tuned$tuning$cost_after), 267, tolerance = 0.01)
  lower <- tune(2, changed_design(alone, benefit = "lower"), -1)
  expect_equal(mean(lower$tuning$cost_after), 267, tolerance = 0.01)
  expect_equal(
    c(lower$efficacy, lower$futility),
    -c(tuned$efficacy, tuned$futility),
    tolerance = 0.1
  )

  again <- tune_design(tuned, rbind(0.3, 0), vary = "timing", seed = 2)
  expect_lte(mean(again$tuning$cost_after), mean(again$tuning$cost_before))
  expect_identical(c(max(again$sizes), again$futility), c(max(tuned$sizes), tuned$futility))
})

test_that("a calibrated design keeps its level, and no resized trial is above the limit", {
  rule <- rule_cases(z(negative) > 1 ~ full, positive > 0.1 ~ resize(positive, 300))
  given <- enrichment_design(
    halves,
    rule,
    n1 = 400,
    n2 = 400,
    sigma = 1,
    efficacy = c(Inf, 2),
    alpha = 0.05
  )
  tuned <- tune_design(
    given,
    scenarios,
    vary = c("size", "rule", "timing"),
    max_size = 680,
    seed = 1
  )
  expect_lte(tuned$n1 + max(tuned$n2, tuned$cases[[1L]]$size, na.rm = TRUE), 680)
  expect_identical(c(tuned$efficacy[[1L]], tuned$alpha), c(Inf, 0.05))
  expect_equal(worst_case(tuned)$probability[[1L]], 0.05, tolerance = 0.015)
  expect_gte(min(on_target(tuned, scenarios, 1e5)$on_target), 0.795)
})

test_that("with an endpoint, the power and the months are those of patients", {
  skip_unless_validating()
  given <- enrichment_design(
    1,
    sizes = 1:2,
    efficacy = "obrien_fleming",
    closed = "simes",
    allocation = 2,
    endpoint = endpoint_risk(0.1, measure = "log_risk_ratio", delay = 3),
    recruitment = recruitment(20)
  )
  effect <- rbind(log(3), 0)
  tuned <- silently(tune_design(given, effect, cost = "months", weights = c(3, 1), seed = 1))
  fresh <- silently(on_target(tuned, effect, 1e5))
  expect_equal(fresh$on_target, 0.8, tolerance = 0.012)
  expect_equal(tuned$tuning$cost_after, fresh$months, tolerance = 0.003)
  expect_lt(sum(c(3, 1) * fresh$months), sum(c(3, 1) * tuned$tuning$cost_before))
  expect_output(print(tuned), "fewest expected months.*Risk ratios.*Expected enrolment")
})

test_that("a design without boundaries is tuned for the method that is named", {
  skip_unless_validating()
  given <- enrichment_design(halves, rule_best_z(1), sizes = c(100, 300), sigma = 1)
  tuned <- silently(tune_design(
    given,
    c(0.5, 0),
    vary = "size",
    test = "ctost",
    claim = "any",
    seed = 1
  ))
  sized <- sample_size(given, c(0.5, 0), seed = 1)
  expect_equal(tuned$sizes, sized$sizes, tolerance = 0.01)
})

test_that("what a clinician would doubt stays with the design", {
  skip_unless_validating()
  cautions <- function(...) paste(silently(tune_design(..., seed = 1))$cautions, collapse = " ")
  expect_match(
    cautions(closed_design(), scenarios[-2L, ], vary = c("size", "rule")),
    "drops .negative. in over 90%"
  )
  early <- changed_design(alone, c(10, 200), futility = 0)
  expect_match(cautions(early, rbind(0.8, 0), vary = "size"), "first look has only")
  expect_match(
    cautions(
      changed_design(alone, c(1, 3, 9)),
      rbind(0.3, 0),
      weights = c(0, 1),
      vary = c("size", "futility")
    ),
    "largest trial has .* times the expected"
  )
  steep <- enrichment_design(
    1,
    rule_cases(full > 0.27 ~ full),
    sizes = 1:2,
    sigma = 1,
    efficacy = c(Inf, 1.96),
    closed = "simes"
  )
  expect_match(cautions(steep, 0.3, vary = "size"), "power falls to [12].%, where a fixed .* 61%")
  typed <- enrichment_design(1, sizes = c(150, 400), sigma = 1, efficacy = 1.96)
  expect_match(cautions(typed, 0.3, vary = "timing"), "no `alpha`. They gave up to 4[.][23][0-9]?%")
})

test_that("a goal that cannot be reached says what the most is, and what to free", {
  # A fixed trial of 200 has a power of 0.564.
  expect_error(
    tune_design(alone, 0.3, max_size = 200, vary = c("size", "efficacy"), seed = 1),
    "The most is about\\s+0.5[56].*Raise `max_size`.*timing",
    class = "cumau_error"
  )
})

test_that("bad input is refused by name", {
  tune <- function(..., design = closed_design(), effect = scenarios) {
    tune_design(design, effect, ...)
  }
  plain <- enrichment_design(halves, rule_each(0), sizes = 1:2 * 100, sigma = 1)
  expect_refusal(tune(design = plain), "has no test")
  expect_refusal(tune(design = plain, test = "naive"), "does not keep false claims rare")
  expect_refusal(tune(test = "overall"), "not for a closed test")
  own <- changed_design(plain, rule = rule_cases(z(full) > 3 ~ success(full), TRUE ~ full))
  expect_refusal(tune(design = own), "its own `success()`")
  expect_refusal(tune(design = changed_design(alone, sigma = NULL), effect = 1), "`sigma`")
  expect_refusal(tune(vary = character()), "nothing to `vary`")
  expect_refusal(tune(design = alone, effect = 1, vary = "rule"), "nothing to `vary`")
  expect_refusal(tune(vary = "looks"), "`vary`")
  for (weights in list(1, c(1, -1, 1), c(0, 0, 0), c(1, NA, 1), c("a", "b", "c"))) {
    expect_refusal(tune(weights = weights), "`weights`")
  }
  expect_refusal(tune(cost = "months"), "`recruitment`")
  expect_refusal(tune(max_size = NA), "`max_size`")
  expect_refusal(tune(max_size = 500, vary = "rule"), "largest trial has 660")
  expect_refusal(tune(effect = c(0, -0.3)), "No scenario")
  expect_refusal(tune(effect = c(0, 0.3)), "no target")
  expect_refusal(tune(effect = c(0.3, -0.5), claim = list("full")), "no claim in")
  expect_refusal(tune(power = 80), "`power`")
})

test_that("a rule that is too strict for calibration keeps sound boundaries, and says so", {
  skip_unless_validating()
  given <- enrichment_design(halves, rule_nested(0), sizes = 1:2, sigma = 1, efficacy = "pocock")
  tuned <- silently(tune_design(given, scenarios, vary = c("size", "rule", "timing"), seed = 1))
  expect_gt(min(tuned$efficacy), 1.9)
  expect_lt(worst_case(tuned)$probability[[1L]], 0.025)
  expect_match(tuned$cautions, "fixed trial needs about 698", all = FALSE)
  expect_match(tuned$cautions, "not calibrated.*at most [012][.][0-9]+%", all = FALSE)
  expect_gte(min(on_target(tuned, scenarios, 5e4)$on_target), 0.793)
})

test_that("a bound for futility that may not vary stays, however low", {
  given <- enrichment_design(
    1,
    sizes = c(100, 200, 300),
    sigma = 1,
    efficacy = "pocock",
    futility = c(-5, -4),
    closed = "simes"
  )
  tuned <- silently(tune_design(given, 0.3, vary = c("size", "timing"), seed = 1))
  expect_lt(tuned$tuning$cost_after, tuned$tuning$cost_before)
  expect_identical(tuned$futility, c(-5, -4))
  expect_match(format_tuned_for(tuned), "80% power in each scenario's target,")
})

test_that("a design that was tuned for any true claim says so", {
  tuned <- silently(tune_design(closed_design(), c(0.3, 0), vary = "size", claim = "any", seed = 1))
  expect_identical(tuned$tuning$target, "full or positive")
  expect_match(format_tuned_for(tuned), "power for a claim in any of each scenario's targets,")
})
