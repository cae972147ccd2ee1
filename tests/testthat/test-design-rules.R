test_that("built-in rules decide as plain if/else rules do", {
  withr::local_seed(3)
  for (k in c(2L, 3L, 5L, 20L)) {
    p <- prop.table(stats::runif(k, 1, 3))
    se <- 16 / sqrt(244 * p)
    plain <- list(
      best_z = function(x) {
        if (sum(p * x) / (16 / sqrt(244)) > 0.4) seq_len(k) else which.max(x / se)
      },
      futility = function(x) if (sum(p * x) > 0.4) seq_len(k) else which(x == max(x) & x > 0.4),
      contrast = function(x) if (x[[1L]] - sum(p * x) > 0.4) 1L else seq_len(k),
      nested = function(x) seq_len(max(0L, which(cumsum(p * x) / cumsum(p) > 0.4)))
    )
    trials <- replicate(60L, stats::rnorm(k, 0, se), simplify = FALSE)
    for (kind in names(plain)) {
      expected <- lapply(trials, function(x) sprintf("S%d", plain[[kind]](x)))
      decide_all <- function(sign, benefit) {
        design <- paper_design(reference_rule(kind, sign * 0.4), p, benefit = benefit)
        lapply(trials, function(x) interim_decision(design, sign * x)$selected)
      }
      expect_identical(decide_all(1, "higher"), expected)
      expect_identical(decide_all(-1, "lower"), expected)
    }
  }
})

test_that("a tie for the best goes to the first, and rounding does not break a tie", {
  selects <- function(rule, stage1) {
    interim_decision(paper_design(rule, rep(1, length(stage1)) / length(stage1)), stage1)$selected
  }
  expect_identical(selects(rule_futility(0.5), c(-9, 1, 1)), "S2")
  expect_identical(selects(rule_best_z(5), c(0.3, 0.1 + 0.2)), "S1")
  expect_identical(selects(rule_futility(0.15), c(0.1, 0.2)), "S2")
  expect_identical(selects(rule_cases(full >= 0.15 ~ full), c(0.1, 0.2)), c("S1", "S2"))
  expect_identical(selects(rule_futility(0.15), c(0.1, 0.2 + 1e-12)), c("S1", "S2"))
  expect_identical(selects(rule_futility(1), c(1, 1)), character())
})

test_that("a decision needs standard errors only if the rule uses z", {
  expect_identical(
    interim_decision(enrichment_design(c(0.5, 0.5), rule_futility(0)), c(1, -2))$selected,
    "S1"
  )
  expect_refusal(
    interim_decision(enrichment_design(c(0.5, 0.5), rule_best_z(0)), c(1, -2)),
    "lacks `n1` and `sigma`"
  )
})

test_that("a decision prints its reason", {
  expect_snapshot({
    interim_decision(enrich_design(), c(0.09, -0.06))
    interim_decision(enrich_design(), c(0.01, -0.06))
    interim_decision(paper_design(rule_best_z(1)), c(0, 1))
    interim_decision(paper_design(rule_nested(1), rep(0.125, 8)), c(0, 3, rep(-1, 6)))
    interim_decision(paper_design(rule_cases(TRUE ~ S2)), c(0, 1))
  })
})

test_that("a reason rounds as people do, but never onto a threshold or another value", {
  rule <- rule_cases(S1 > 0.5 ~ full, S1 > S2 & S1 > 0 ~ S1)
  design <- enrichment_design(c(0.5, 0.5), rule, sizes = c(100, 200), sigma = 1)
  reason <- function(...) printed(interim_decision(design, c(...)))
  expect_match(reason(0.123456, -1 / 3), "S1 = 0.123, S2 = -0.333.", fixed = TRUE)
  expect_match(reason(0.5000412, 0), "S1 = 0.50004.", fixed = TRUE)
  expect_match(reason(0.21112, 0.21108), "S1 = 0.21112, S2 = 0.21108.", fixed = TRUE)
  expect_match(reason(1.40433e-16, -1), "S1 = just above 0,", fixed = TRUE)
})
