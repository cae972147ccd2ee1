test_that("Magnusson and Turnbull's design needs the sizes that quadrature gives", {
  total <- function(effect) max(sample_size(three_subgroup_design(), effect, 0.9, seed = 1)$sizes)
  expect_close(c(total(c(0.2, 0.2, 0.2)) / 1302.5, total(c(0.2, 0, 0)) / 2061.1), 1, 0.015)
  expect_close(total(rbind(c(0.2, 0.2, 0.2), c(0.2, 0, 0))) / 2061.1, 1, 0.015)
})

test_that("one subgroup needs rpact's size, and a fixed trial's stands beside it", {
  skip_if_not_installed("rpact")
  theirs <- rpact::getDesignGroupSequential(kMax = 3, futilityBounds = c(0, 0.5), beta = 0.2)
  size <- function(design) {
    rpact::getSampleSizeMeans(design, alternative = 0.5, stDev = 2, normalApproximation = TRUE)
  }
  design <- enrichment_design(
    1,
    sizes = 1:3,
    sigma = 2,
    benefit = "lower",
    efficacy = "obrien_fleming",
    futility = c(0, -0.5)
  )
  sized <- sample_size(design, -0.5, seed = 1)
  expect_close(max(sized$sizes) / size(theirs)$maxNumberOfSubjects, 1, 0.015)
  expect_close(sized$sizing$patients / size(theirs)$expectedNumberOfSubjectsH1, 1, 0.015)
  fixed <- rpact::getDesignGroupSequential(kMax = 1, beta = 1 - sized$sizing$power)
  expect_identical(sized$sizing$fixed, ceiling(size(fixed)$nFixed))
  expect_identical(sized$sizes, round(sized$sizes))
  expect_match(printed(sized), "80% power by its own test.*Expected patients Fixed trial")
})

test_that("resized stages scale too, and only claims in the population count", {
  more <- 300
  rule <- rule_cases(z(full) > 1.5 ~ full, TRUE ~ resize(S1, more))
  sized <- sample_size(
    enrichment_design(c(0.5, 0.5), rule, 100, 100, 1),
    c(0.2, -0.1),
    0.6,
    population = "S1",
    seed = 1
  )
  expect_close(sized$cases[[1L]]$size[[2L]], 3 * sized$n1, 3)
  expect_no_match(printed(sized), "more")
  claims <- simulate_trials(sized, c(0.2, -0.1), 1e5, method = "ctost", seed = 2)$claims
  expect_close(claims$probability[claims$population == "S1"], 0.6, 0.008)
})

test_that("a threshold on the estimates' scale is calibrated again at the new sizes", {
  design <- function(sizes) {
    rule <- rule_cases(full > 0.25 ~ full)
    quietly(enrichment_design(1, rule, sizes = sizes, sigma = 1, efficacy = "pocock"))
  }
  sized <- sample_size(design(c(10, 20)), 0.45, seed = 1)
  expect_identical(sized$efficacy, design(sized$sizes)$efficacy)
  expect_gt(abs(sized$efficacy[[1L]] - design(c(10, 20))$efficacy[[1L]]), 0.02)
  expect_gte(sized$sizing$power, 0.8)
})

test_that("a power that cannot be reached says what the most is", {
  expect_refusal(sample_size(paper_design(), c(0, -1), seed = 1), "the most is about 0.00")
  # Whatever the size, half of the trials stop, and the others all claim.
  half <- enrichment_design(1, rule_cases(full > 1 ~ full), 10, 10, 1)
  expect_refusal(sample_size(half, 1, seed = 1), "the most is about 0.50")
  expect_refusal(sample_size(half, 1, 80), "`power` must be")
  expect_refusal(sample_size(half, 1, test = "design"), "needs a design that can succeed")
  expect_refusal(
    sample_size(paper_design(rule_contrast(0)), c(1, 1), population = "S2"),
    "never selects"
  )
})

test_that("a power that falls again with the size is reached on its way up", {
  # A large trial always stops, as its estimate is then close to the effect.
  design <- enrichment_design(1, rule_cases(full > 1.1 ~ full), 10, 10, 1)
  power_at <- function(n) {
    design <- enrichment_design(1, design$rule, n, n, 1)
    simulate_trials(design, 1, 2e5, method = "ctost", seed = 2)$power$power
  }
  sized <- sample_size(design, 1, 0.3, seed = 1)
  expect_close(power_at(sized$n1), 0.3, 0.01)
  expect_lt(max(power_at(0.8 * sized$n1), power_at(10 * sized$n1)), 0.295)
})

test_that("a size that is too small to estimate a variance gets a caution", {
  shape <- enrichment_design(1, sizes = 1:2, sigma = 1, efficacy = 2.2)
  expect_warning(sized <- sample_size(shape, 3, seed = 1), "fewer than 5 patients")
  expect_match(printed(sized), "Cautions.*fewer than 5 patients")
  expect_silent(sample_size(shape, 0.8, seed = 1))
})

test_that("fixed trials have the design's own power and its worst false claims", {
  fixed <- function(power, alpha, effect) ceiling(4 * (qnorm(power) - qnorm(alpha))^2 / effect^2)
  sized <- sample_size(bounded_design(), rbind(c(0.3, 0), c(0.3, 0.3)), seed = 1)
  sizing <- sized$sizing
  expect_close(sizing$fixed, fixed(sizing$power, 0.025, c(0.15, 0.3)), 1.01)
  expect_close(c(sizing$fixed, sizing$fixed_target) / c(1396, 684, 349, 684), 1, 0.01)
  expect_identical(sizing$targeting$target, c("positive", "full"))
  expect_close(sizing$targeting$overreach, c(0.2, 0), 0.03)
  expect_match(printed(sized), "On target % Overreach %.*Fixed, in the target.*2.5% of false")
  loose <- enrichment_design(c(0.5, 0.5), rule_each(0.5), 100, 100, 1, efficacy = 1.96)
  sizing <- sample_size(loose, c(0.3, 0.3), seed = 1)$sizing
  expect_close(c(sizing$false_claim / 0.085, sizing$fixed / 218), 1, 0.01)
  many <- enrichment_design(rep(0.2, 5L), sizes = 1:2, sigma = 1, efficacy = c(Inf, 1.645))
  sized <- sample_size(many, c(0.3, 0.3, 0.3, 0.3, 0), seed = 1)
  expect_close(sized$sizing$fixed / max(sized$sizes), 1, 0.02)
  expect_identical(sized$sizing$fixed_target, NA_real_)
  expect_match(printed(sized), "false claims without any effect")
})

test_that("`claim` counts only the target, or the population that is named", {
  effect <- rbind(c(0.3, 0), c(0.3, 0.3))
  size <- function(claim, power = 0.6, ...) {
    sample_size(bounded_design(), effect, power, seed = 1, claim = claim, ...)
  }
  sized <- size("target")
  targeting <- simulate_trials(sized, effect, 1e5, method = "naive", seed = 2)$targeting
  expect_close(min(targeting$on_target[targeting$test == "design"]), 0.6, 0.008)
  expect_identical(sized$sizing$power, sized$sizing$targeting$on_target)
  expect_identical(size(list("positive", c("positive", "negative")))$sizes, sized$sizes)
  expect_match(printed(sized), "60% power by its own test in each scenario's target")
  # However large the trial, a subgroup without an effect is kept in 31% of them.
  expect_refusal(size("target", 0.8), "the most is about 0.69")
  expect_refusal(size("positive"), "`claim` must be")
  expect_refusal(size(list("positive")), "for each of the 2 scenarios")
  expect_refusal(size("target", population = "full"), "either `claim` or `population`")
  expect_refusal(sample_size(bounded_design(), c(0, -1), claim = "target"), "have no target")
})
