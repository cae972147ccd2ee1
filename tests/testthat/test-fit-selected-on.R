test_that("correlation 1 with the same data changes nothing, and 0 gives the naive results", {
  looks <- summary(seven_look_fit())$looks
  other <- transform(looks, estimate = rev(estimate) - 1, se = 3 * se)
  for (conditioning in c("stagewise", "cumulative")) {
    fit <- function(...) tidy(quietly(seven_look_fit(..., conditioning = conditioning)))
    expect_equal(fit(looks, selected_on = looks[looks$look < 7L, ], correlation = 1), fit(looks))
    unrelated <- fit(other, selected_on = looks, correlation = 0)
    expect_close(unrelated[1:2, 3:6], unrelated[c(3L, 3L), 3:6])
    expect_message(
      same <- enrich_fit(
        selected_on = c(0.113, 0.013),
        correlation = 1,
        conditioning = conditioning
      ),
      "Both endpoints take"
    )
    expect_equal(tidy(same), tidy(enrich_fit(conditioning = conditioning)))
  }
})

test_that("the decision comes from what the rule saw, and the report says so", {
  fit <- cumau_ci(
    enrich_design(),
    estimates_of(c(-5, 9), 2, c("lobar", "basal_ganglia")),
    estimates_of(-4, 2, "lobar"),
    selected_on = c(0.11, -0.16),
    correlation = c(basal_ganglia = 0.1, lobar = -0.5)
  )
  expect_identical(fit$selected, "lobar")
  # The rule's estimate had to be from 0.025 to 0.21, and moves by -0.5 * 0.072 / 2 a unit.
  windows <- -5 + (c(0.21, 0.025) - 0.11) / (-0.5 * 0.072 / 2)
  expect_close(confint(fit), conditional_ci(-4.5, 2, 2, windows[[1L]], windows[[2L]]))
  expect_match(printed(summary(fit)), "another endpoint.*The rule saw")
})

test_that("the verdict is of the endpoint that the rules saw, and unknown without its last look", {
  design <- enrichment_design(1, sizes = c(100, 200), sigma = 1, efficacy = c(3, 2))
  success <- function(seen) {
    reported <- looks_of(c(9, 9), c(2, sqrt(2)))
    quietly(cumau_ci(design, looks = reported, selected_on = seen, correlation = 0.5))$success
  }
  expect_identical(
    vapply(list(list(0.2, 0.3), list(0.2, 0.2), 0.2), success, NA),
    c(TRUE, FALSE, NA)
  )
})

test_that("bad input names its cause", {
  seen <- c(0.113, 0.013)
  expect_refusal(enrich_fit(correlation = 0.5), "`correlation` needs `selected_on`")
  expect_refusal(enrich_fit(selected_on = seen), "`selected_on` needs `correlation`")
  refuse <- function(correlation, pattern) {
    expect_refusal(enrich_fit(selected_on = seen, correlation = correlation), pattern)
  }
  refuse(1.01, "from -1 to 1, not 1.01")
  refuse(NA_real_, "from -1 to 1")
  refuse(1:3 / 4, "each of 2 subgroups, not 3")
  refuse(c(Lobar = 0.5), "each of 2 subgroups, not 1")
  expect_refusal(enrich_fit(selected_on = c(0.11, -0.16), correlation = 0), "did not select")
  expect_refusal(seven_look_fit(selected_on = c(0.1, 0.1), correlation = 0), "for look 2")
  looks <- summary(seven_look_fit())$looks
  expect_refusal(
    quietly(seven_look_fit(
      looks,
      selected_on = replace(looks, 3:4, looks[c(1:5, 5L, 7:9), 3:4]),
      correlation = 0
    )),
    "At look 4, only one"
  )
})

trial <- make_trial()
go_on <- enrichment_design(c(A = 0.5, B = 0.5), rule_cases(full > -9 ~ full), sizes = 1:3 * 80)
looks_at <- function(formula, data = trial) quietly(look_estimates(formula, data, "group", "look"))
report_on <- function(looks, seen = looks_at(cured ~ arm), design = go_on, ...) {
  cumau_ci(design, looks = looks, selected_on = seen, correlation = 0.4, method = "ctost", ...)
}

test_that("the reported endpoint must be from the patients that the rule saw", {
  fit <- expect_silent(report_on(looks_at(score ~ arm)))
  expect_identical(fit$decision$endpoint$counts$look, rep(1:3, each = 4L))
  expect_silent(report_on(looks_at(score ~ arm)[6:1, ], looks_at(cured ~ arm)[1:4, ]))
  delayed <- transform(trial, look = replace(look, which(look == 2L)[1:40], 3L))
  expect_refusal(report_on(looks_at(score ~ arm, delayed)), "At look 2, `selected_on` has")
  lost_one <- transform(trial, score = replace(score, 1L, NA))
  expect_warning(report_on(looks_at(score ~ arm, lost_one)), "the patients that the rule saw")
})

test_that("in tables without counts, the growth of the information shows other patients", {
  typed <- function(patients) looks_of(rep(0.3, 6L), rep(2 / sqrt(patients), each = 2L), 2L)
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0), sizes = c(300, 400, 500))
  on_time <- typed(c(160, 195, 240))
  for (seen in list(on_time, on_time[1:4, ])) {
    expect_silent(report_on(typed(c(15, 20, 25)), seen, design))
    expect_warning(report_on(typed(c(50, 100, 250)), seen, design), "grows unlike")
  }
})

test_that("hazard ratios can be reported from separate stages, but not from calendar cuts", {
  skip_if_not_installed("survival")
  cut <- function(formula) {
    look_estimates(formula, trial, "group", entry = "entry", cuts = 1:3 * 20)
  }
  survival <- cut(Surv(time, status) ~ arm)
  progression <- cut(Surv(time * years / 2, status) ~ arm)
  expect_refusal(report_on(survival, progression), "from calendar cuts give no valid interval")
  expect_warning(report_on(survival[1:4], progression), "as these\\s+may be")
  expect_silent(report_on(survival, survival))

  stage <- function(formula, rows) stage_estimates(formula, trial[rows, ], "group")
  from_stages <- function(seen_rows) {
    cumau_ci(
      enrichment_design(c(A = 0.5, B = 0.5), rule_cases(full > -9 ~ full)),
      stage(Surv(time, status) ~ arm, 1:150),
      stage(Surv(time, status) ~ arm, 151:240),
      selected_on = stage(score ~ arm, seen_rows),
      correlation = 0.4
    )
  }
  expect_s3_class(suppressMessages(expect_no_warning(from_stages(1:150))), "cumau_fit")
  expect_refusal(from_stages(1:200), "At look 1, `selected_on` has")
})
