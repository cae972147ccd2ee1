overruled <- looks_of(c(-0.02, 0.25), c(0.2, sqrt(0.02)))
futile <- function() {
  enrichment_design(1, sizes = c(100, 200), efficacy = c(2.797, 1.977), futility = 0)
}

test_that("data past a stop name each possibility, and a whole stage of overrun is questioned", {
  for (advice in c("`departed = 1`", "`overrun = TRUE`", "check the data")) {
    expect_refusal(cumau_ci(futile(), looks = overruled), advice)
  }
  expect_caution(quietly(cumau_ci(futile(), looks = overruled, overrun = TRUE)), "departed = 1")
  little <- quietly(cumau_ci(futile(), looks = looks_of(c(-0.02, 0), c(0.2, 0.18)), overrun = TRUE))
  expect_no_match(little$cautions, "departed")
  expect_refusal(cumau_ci(enrich_design(), c(0.1, 0.1), c(lobar = 0.1)), "`departed = 1`")
})

test_that("an overruled futility bound keeps the overall interval, and the rest use later data", {
  methods <- c("overall", "sequential", "cumau")
  expect_message(
    fit <- cumau_ci(futile(), looks = overruled, departed = 1, method = methods),
    "departed"
  )
  unbound <- enrichment_design(1, sizes = c(100, 200), efficacy = c(2.797, 1.977))
  expect_identical(tidy(fit)[1L, ], tidy(cumau_ci(unbound, looks = overruled))[1L, ])
  expect_close(tidy(fit)[2:3, 3:5], rep(0.52 + 0.2 * qnorm(c(0.5, 0.025, 0.975)), each = 2L))
  expect_identical(fit$decisions$action, "continue")
  expect_false(fit$success)
  expect_match(printed(summary(fit)), "departs from the rule, which said to stop")
})

test_that("later rules see all the data, of which only the later part moves", {
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0.1), sizes = 1:3 * 100, sigma = 1)
  # The rule dropped S2, but the committee dropped S1. The stages have 50, 100 and 100 patients.
  looks <- looks_of(c(0.15, -0.1, NA, 0.2, NA, 0.24), subgroups = 2L)
  expected <- conditional_ci(0.325, 0.2, 0.2, lower = (0.1 * 150 + 0.1 * 50) / 100)
  for (conditioning in c("stagewise", "cumulative")) {
    fit <- quietly(cumau_ci(design, looks = looks, departed = 1, conditioning = conditioning))
    expect_identical(fit$decisions$population, c("S2", "S2"))
    expect_close(confint(fit), expected, 1e-7)
    expect_close(cross_check(fit)$difference, 0, 1e-6)
  }
  expect_close(
    summary(fit <- quietly(cumau_ci(design, looks = looks, departed = 1)))$windows[c(
      "look",
      "lower"
    )],
    c(2, 0.2)
  )
  expect_refusal(
    quietly(cumau_ci(design, looks = looks, departed = 1, population = "S1")),
    "Only naive"
  )
  expect_refusal(
    quietly(cumau_ci(design, looks = looks, departed = 1, method = "overall")),
    "followed their"
  )
  # With several departures, the last is named.
  both <- quietly(cumau_ci(design, looks = looks, departed = 2, method = "ctost"))
  expect_close(confint(both), 0.3 + 0.2 * qnorm(c(0.025, 0.975)))
  so_far <- quietly(interim_decision(design, looks = looks[1:4, ], departed = 1))
  expect_identical(so_far$selected, "S2")
})

test_that("a look that followed its rule is no departure, though a later one is", {
  design <- bounded_design()
  looks <- list(c(0.3, 0), c(positive = 0.02), c(positive = 0.3))
  fit <- quietly(cumau_ci(design, looks = looks, departed = 2))
  expect_identical(course_labels(fit$decision), paste0("continue: positive", c("", " (departure)")))
  # Only `futility` was overruled.
  expect_identical(tidy(fit)$method, c("overall", "sequential", "naive"))
  last_stage <- (400 * 0.3 - 250 * 0.02) / 150 + 2 / sqrt(150) * qnorm(c(0.025, 0.975))
  expect_close(confint(fit, method = "sequential"), last_stage)
  unknown <- replace(looks, 3L, list(c(other = 0.3)))
  expect_refusal(cumau_ci(design, looks = unknown, departed = 2), "unknown subgroup")
})

test_that("without later data only naive results remain, and a look not reached is refused", {
  fit <- quietly(cumau_ci(bounded_design(), c(0.3, 0.3), departed = 1, population = "full"))
  expect_identical(tidy(fit)$method, "naive")
  expect_identical(fit$decisions$action, "stop")
  expect_match(printed(summary(fit)), "was stopped at look 1.*No data followed the departure")
  expect_refusal(cumau_ci(bounded_design(), c(0.3, 0.3), departed = 2), "`departed` is 2, but")
  for (bad in list(0, 3, 1:2, "1", NA)) {
    expect_refusal(cumau_ci(bounded_design(), c(0.3, 0.3), departed = bad), "`departed` must be")
  }
})

test_that("a departure in size alone asks for the standard errors", {
  fit <- quietly(cumau_ci(enrich_design(), c(0.1, 0.1), c(0.2, 0), departed = 1))
  expect_caution(fit, "from the planned size")
})
