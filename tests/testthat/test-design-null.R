# A design with a margin, and the same without one. Its rule has a threshold on each scale.
margin_design <- function(null, sign = 1) {
  rule <- if (sign > 0) {
    rule_cases(z(full) > 1 & S2 > null - 0.05 ~ full, z(stratified(S1)) > 0.5 ~ S1)
  } else {
    rule_cases(z(full) < -1 & S2 < null + 0.05 ~ full, z(stratified(S1)) < -0.5 ~ S1)
  }
  enrichment_design(
    c(0.4, 0.6),
    rule,
    sizes = c(200, 400),
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    efficacy = "obrien_fleming",
    futility = sign * 0.7,
    null = null
  )
}

test_that("a design with a margin equals the same design on shifted data", {
  skip_unless_validating()
  withr::local_seed(3)
  methods <- c("overall", "sequential", "ctost", "naive")
  for (sign in c(1, -1)) {
    null <- -sign * log(1.3)
    plain <- margin_design(0, sign)
    margin <- margin_design(null, sign)
    expect_close(margin$efficacy, plain$efficacy)
    endings <- character()
    for (i in 1:12) {
      looks <- draw_looks(plain, sign * c(0.35, 0.1))
      shifted <- lapply(looks, function(look) transform(look, estimate = estimate + null))
      expected <- quietly(cumau_ci(plain, looks = looks, method = methods))
      fit <- quietly(cumau_ci(margin, looks = shifted, method = methods))
      expect_identical(fit[c("decisions", "success")], expected[c("decisions", "success")])
      expect_close(tidy(fit)[3:5] - null, tidy(expected)[3:5], 1e-6)
      expect_close(tidy(fit)$p.value, tidy(expected)$p.value, 1e-7)
      expect_identical(length(fit$cautions), length(expected$cautions))
      if (!glance(fit)$decision %in% c(endings, "stop")) {
        expect_close(quietly(cross_check(fit))$difference, 0, 1e-6)
      }
      endings <- union(endings, glance(fit)$decision)
    }
    expect_gte(length(endings), 3L)
  }
})

test_that("so do its simulations, its worst case and its sample size", {
  effect <- rbind(c(0, 0), c(0.3, 0), c(0.3, 0.3))
  simulate <- function(null) simulate_trials(margin_design(null), effect + null, 500, seed = 1)
  expect_equal(simulate(-0.2)$power, simulate(0)$power)
  expect_equal(tidy(simulate(-0.2)), tidy(simulate(0)), tolerance = 1e-6)
  by_z <- function(null) {
    enrichment_design(c(0.5, 0.5), rule_each(0), 1, 1, 1, efficacy = 2.4, null = null)
  }
  expect_false(needs_sigma(by_z(-0.2)))
  expect_close(worst_case(by_z(-0.2))[-1L], t(t(worst_case(by_z(0))[-1L]) + c(0, 0, -0.2, -0.2)))
  size <- function(null) sample_size(by_z(null), c(0.3, 0.3) + null, seed = 1)
  expect_identical(size(-0.2)$stage_sizes, size(0)$stage_sizes)
  expect_identical(size(-0.2)$sizing$fixed, size(0)$sizing$fixed)
  expect_identical(size(-0.2)$null, -0.2)
})

test_that("a verdict names its null, and is cautioned if the p-values read otherwise", {
  design <- function(...) {
    shape <- "obrien_fleming"
    enrichment_design(1, sizes = 1:3 * 200, sigma = 1, efficacy = shape, benefit = "lower", ...)
  }
  fit <- function(design, ..., estimate = c(0, 0, 0)) {
    cumau_ci(design, looks = looks_of(estimate, subgroups = 1L), measure = "log_hazard_ratio", ...)
  }
  expect_warning(failed <- fit(design(), null = log(1.3)), "different questions")
  expect_match(printed(failed), "did not succeed .* with a hazard ratio of 1 as its null")
  expect_warning(fit(design(), null = log(0.8), estimate = c(0, 0, -0.2)), "different questions")
  expect_silent(planned <- fit(design(null = log(1.3)), estimate = c(0, 0)))
  expect_match(printed(planned), "succeeded .* with a hazard ratio of 1.3 as its null")
  expect_no_match(printed(fit(design())), "null")
  expect_match(printed(design(null = log(1.3))), "The effect to beat is 0.262364")
  expect_refusal(design(null = NA), "`null`")
  # The design's claims stay its own, whatever the intervals are asked.
  power <- simulate_trials(design(), 0, null = log(1.3), method = "naive", seed = 1)$power
  expect_identical(power$power[[1L]], 0)
  expect_share(power$false_claim[[1L]], 0.025, 10000)
})

test_that("a binary outcome is guarded by its standard error at the margin", {
  counts <- list(n = c(50, 100), events = c(6, 9))
  for (measure in c("risk_difference", "log_risk_ratio", "log_odds_ratio")) {
    scale <- risk_scale(measure)
    control <- seq(1e-5, 0.6, by = 1e-5)
    treated <- scale$inverse(scale$link(control) + 0.1)
    best <- which.max(dbinom(6, 50, control) * dbinom(9, 100, treated))
    expect_close(null_risks(counts, measure, 0.1), c(control[[best]], treated[[best]]), 1e-5)
  }
  design <- enrichment_design(1, efficacy = c(-2.5, -2), benefit = "lower", null = 0.1)
  patients <- data.frame(look = 1, g = "S1", arm = rep(0:1, c(50, 100)))
  patients$y <- c(1:50 <= 2, 1:100 <= 4)
  looks <- look_estimates(y ~ arm, patients, "g", "look")
  risks <- null_risks(list(n = c(50, 100), events = c(2, 4)), "risk_difference", 0.1)
  decision <- interim_decision(design, looks = looks)
  expect_close(decision$interims[[1L]]$null_se, sqrt(sum(risks * (1 - risks) / c(50, 100))))
  expect_warning(interim_decision(design, looks = columns_of(looks)), "as it stands")
  design$null <- 1.3
  expect_refusal(interim_decision(design, looks = looks), "No risk difference can be")
})
