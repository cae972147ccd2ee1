test_that("standard errors follow from sizes, sigma and allocation", {
  design <- enrichment_design(
    c(a = 0.25, b = 0.75),
    rule_futility(1),
    n1 = 120,
    n2 = 60,
    sigma = c(b = 3, a = 2),
    allocation = 2
  )
  subgroups <- summary(cumau_ci(design, c(2, -1), c(a = 1)))$subgroups
  expect_equal(subgroups$se1, c(2 * sqrt(1 / 20 + 1 / 10), 3 * sqrt(1 / 60 + 1 / 30)))
  expect_equal(subgroups$se2, c(2 * sqrt(1 / 40 + 1 / 20), Inf))
})

test_that("equal sizes are met with the advice to give events", {
  expect_refusal(enrichment_design(1, rule_each(0), sizes = c(160, 200, 200)), "give the events")
})

test_that("unnamed subgroups are numbered by position", {
  expect_named(
    enrichment_design(c(0.2, b = 0.3, 0.5), rule_nested(0))$prevalence,
    c("S1", "b", "S3")
  )
  shares <- prop.table(table(c("x", "y", "y", "y")))
  expect_identical(enrichment_design(shares, rule_nested(0))$prevalence, c(x = 0.25, y = 0.75))
})

test_that("a bad design names its cause", {
  design <- function(prevalence = c(0.5, 0.5), ...) {
    enrichment_design(prevalence, rule_futility(0), ...)
  }
  expect_refusal(design(c(0.5, 0.4)), "must sum to 1, not 0.9")
  expect_refusal(design(c(1, 0)), "positive shares")
  expect_refusal(design(c(0.5, NA)), "positive shares")
  expect_refusal(design(rep(1 / 21, 21)), "1 to 20 subgroups, not 21")
  expect_refusal(design(1), "at least two subgroups")
  expect_refusal(design(c(a = 0.5, "A " = 0.5)), "repeats")
  for (name in c("full", "stop", "overall", "Selected", "a + b", "a\nb")) {
    expect_refusal(design(stats::setNames(c(0.5, 0.5), c(name, "x"))), "cannot name a subgroup")
  }
  expect_refusal(design(n1 = 0), "`n1` must be one positive number, not 0")
  expect_refusal(design(sigma = c(1, -1)), "`sigma` must be positive")
  expect_refusal(design(sigma = 1:3), "each of 2 subgroups, not 3")
  expect_refusal(design(benefit = "low"), "`benefit`")
  expect_refusal(design(alocation = 2), "no argument `alocation`")
  expect_refusal(enrichment_design(c(0.5, 0.5), rule_futility), "`rule` must be a rule")
  expect_refusal(rule_futility(NA), "`threshold`")
})

test_that("designs and rules print as inequalities on the user's scale", {
  margin <- 0.25
  rule <- rule_cases(-z(`HER2+`) > 2 * margin ~ c(`HER2+`, b), !(b > 0) ~ stop, TRUE ~ full)
  expect_snapshot({
    enrich_design()
    enrichment_design(c(a = 0.2, b = 0.3, c = 0.5), rule_best_z(-1), benefit = "lower")
    enrichment_design(c(a = 0.2, b = 0.3, c = 0.5), rule_nested(0))
    enrichment_design(c(`HER2+` = 0.2, b = 0.3, c = 0.5), rule)
    rule
    rule_contrast(0.1)
  })
})
