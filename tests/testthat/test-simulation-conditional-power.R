reference_decision <- function(sign = 1, null = 0, closed = "simes") {
  design <- enrichment_design(
    c(0.5, 0.5),
    rule_cases(sign * z(S2) > 0 ~ full, TRUE ~ S1),
    sizes = c(200, 400),
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    efficacy = "obrien_fleming",
    claims = list("S1", "full"),
    closed = closed,
    null = null
  )
  interim_decision(design, null + sign * c(0.4, 0.1))
}

test_that("it has the reference values, for each way to go on", {
  for (sign in c(1, -1)) {
    null <- (1 - sign) / 5
    effect <- rbind(planned = null + sign * c(0.3, 0.3))
    chances <- conditional_power(reference_decision(sign, null), effect, seed = 1)
    expect_named(
      chances,
      c("assumption", "continue_with", "by_rule", "population", "probability", "probability_se")
    )
    expect_identical(unique(chances$assumption), c("trend", "predictive", "planned"))
    planned <- chances[chances$assumption == "planned", ]
    expect_identical(
      paste(planned$continue_with, planned$by_rule),
      rep(c("full TRUE", "S1 FALSE"), each = 2L)
    )
    expect_close(planned$probability, c(0.7162, 0.7995, 0.8627, 0), 0.007)
    expect_lte(max(chances$probability_se), 0.002)
  }
  calibrated <- conditional_power(reference_decision(closed = NULL), c(0.3, 0.3), seed = 1)
  expect_identical(
    unique(paste(calibrated$assumption, calibrated$continue_with)),
    paste(c("trend", "predictive", 1), "full")
  )
})

test_that("for one population it is rpact's, and predictive power has its closed form", {
  skip_if_not_installed("rpact")
  theirs <- rpact::getDesignInverseNormal(kMax = 3)
  dataset <- rpact::getDataset(n1 = 50, n2 = 50, means1 = 0.5, means2 = 0, stDevs1 = 2, stDevs2 = 2)
  stage <- rpact::getStageResults(theirs, dataset, normalApproximation = TRUE)
  expected <- function(effect) {
    rpact::getConditionalPower(stage, nPlanned = c(100, 100), thetaH1 = effect)$conditionalPower[[
      3L
    ]]
  }
  for (closed in list("simes", NULL)) {
    # The plan's SD is wrong, and the data's own counts.
    design <- function(sizes, efficacy) {
      enrichment_design(
        1,
        sizes = sizes,
        sigma = 1,
        efficacy = efficacy,
        closed = closed,
        statistic = "wald"
      )
    }
    chances <- function(design) {
      conditional_power(
        quietly(interim_decision(design, looks = rpact_estimates(dataset))),
        0.7,
        seed = 1
      )$probability
    }
    expect_close(
      chances(design(1:3 * 100, theirs$criticalValues))[-2L],
      c(expected(0.5), expected(0.7)),
      0.007
    )
    expect_close(
      chances(design(1:2 * 100, c(Inf, 2)))[[2L]],
      pnorm((2.5 - 2 * sqrt(2)) / sqrt(2)),
      0.007
    )
  }
})

test_that("later rules are followed, as in trials that are analysed look by look", {
  withr::local_seed(1)
  design <- enrichment_design(
    c(0.5, 0.5),
    rule_each(1),
    sizes = 1:3 * 100,
    sigma = 1,
    efficacy = 2.4,
    futility = 1.3
  )
  effect <- c(0.4, 0.2)
  first <- (c(0.35, 0.35) - effect) / (2 / sqrt(50))
  ends <- replicate(300L, {
    fit <- quietly(cumau_ci(
      design,
      looks = draw_looks(design, effect, c(first, stats::rnorm(4L))),
      method = "naive"
    ))
    if (fit$success) fit$decisions$population[[nrow(fit$decisions)]] else "none"
  })
  chances <- conditional_power(interim_decision(design, c(0.35, 0.35)), effect, seed = 1)[7:9, ]
  expect_setequal(chances$population, c("full", "S1", "S2"))
  expect_share(
    vapply(chances$population, function(one) mean(ends == one), 0),
    chances$probability,
    300L
  )
})

test_that("a claim that was made is certain, and a seed repeats", {
  decision <- interim_decision(closed_design("simes", 1:3 * 200), c(0.8, 0.11))
  chances <- conditional_power(decision, seed = 1)
  expect_identical(unique(chances$probability[chances$population == "positive"]), 1)
  expect_identical(conditional_power(decision, seed = 1), chances)
})

test_that("a trial that cannot go on to a claim is refused", {
  expect_refusal(conditional_power(interim_decision(closed_design(), c(0, 0))), "has ended")
  whole <- interim_decision(closed_design(), looks = list(c(0.2, 0.2), c(0.2, 0.2)))
  expect_refusal(conditional_power(whole), "reached its final analysis")
  expect_refusal(conditional_power(interim_decision(enrich_design(), c(0.1, 0.1))), "has no test")
  unsized <- enrichment_design(1, efficacy = c(3, 2))
  expect_refusal(conditional_power(interim_decision(unsized, estimates_of(1, 1))), "`sizes`")
  expect_refusal(conditional_power(closed_design()), "a decision from interim_decision()")
  expect_refusal(conditional_power(reference_decision(), 1:3), "`effect`")
  expect_refusal(
    conditional_power(reference_decision(), rbind(trend = 1:2)),
    "need names that differ"
  )
})
