test_that("vectors and data frames match subgroups by name", {
  expected <- tidy(enrich_fit())
  stage2 <- data.frame(
    c(" Basal_Ganglia", NA, "LOBAR\u00a0"),
    c(-0.064, NA, 0.155),
    c(1, NA, 1) * 0.72 / sqrt(50),
    "extra"
  )
  names(stage2) <- c("Subgroup", " estimate", "SE", "note")
  fit <- cumau_ci(enrich_design(), c(basal_ganglia = 0.013, lobar = 0.113), stage2)
  expect_equal(tidy(fit), expected)
  names(stage2)[[3L]] <- "std.error"
  expect_equal(tidy(cumau_ci(enrich_design(), c(0.113, 0.013), stage2)), expected)
  coded <- estimates_of(c(1, 3), 16 / sqrt(122), subgroup = 2:1)
  expect_equal(
    tidy(cumau_ci(paper_design(), coded, 1:2)),
    tidy(cumau_ci(paper_design(), c(3, 1), 1:2))
  )
})

test_that("dropped subgroups are left out or missing", {
  fit <- function(stage2) tidy(cumau_ci(enrich_design(), c(-0.1, 0.1), stage2))
  expected <- fit(c(NA, 0.2))
  expect_identical(fit(0.2), expected)
  expect_identical(fit(c(basal_ganglia = 0.2)), expected)
  expect_equal(fit(estimates_of(c(NA, 0.2), c(NA, 0.072), c("lobar", "basal_ganglia"))), expected)
})

test_that("cumulative estimates give each subgroup's independent increment", {
  design <- enrichment_design(c(0.3, 0.7), rule_futility(0))
  stage1 <- estimates_of(c(1, 0.5), c(0.5, 0.6))
  stage2 <- estimates_of(c(0.2, 0.9), c(1, 0.3))
  se <- pooled_se(stage1$se, stage2$se)
  final <- estimates_of((stage1$estimate / stage1$se^2 + stage2$estimate / stage2$se^2) * se^2, se)
  fit <- quietly(cumau_ci(design, stage1, final = final))
  expect_close(confint(fit), confint(quietly(cumau_ci(design, stage1, stage2))))
  naive <- sum(c(0.3, 0.7) * final$estimate)
  expect_close(
    confint(fit, "full", method = "naive"),
    naive + c(-1, 1) * qnorm(0.975) * sqrt(sum((c(0.3, 0.7) * se)^2))
  )
  expect_close(point_estimates(fit)$naive, c(naive, final$estimate))

  pooled <- (2 * c(0.113, 0.013) + c(0.155, -0.064)) / 3
  expect_equal(tidy(cumau_ci(enrich_design(), c(0.113, 0.013), final = pooled)), tidy(enrich_fit()))
})

test_that("cumulative estimates of dropped subgroups are set aside, with a message", {
  fit <- function(final) {
    cumau_ci(paper_design(), c(2, -4), final = final, population = list("S1", "S2"))
  }
  expect_message(both <- fit(estimates_of(c(1, 5), c(1, 9))), "\"S2\"", class = "cumau_message")
  expect_identical(tidy(both), tidy(fit(estimates_of(1, 1))))
  expect_close(coef(both, "naive"), c(1, -4))
})

test_that("data that contradict the decision are refused, with the reason", {
  expect_snapshot(error = TRUE, {
    cumau_ci(enrich_design(), c(0.09, -0.06), c(0.1, 0.2))
    cumau_ci(enrich_design(), c(0.113, 0.013), c(lobar = 0.1))
    cumau_ci(enrich_design(), c(0, 0), c(0.1, NA))
    cumau_ci(paper_design(), c(2, 2), final = estimates_of(c(1, 1), c(2, 2)))
    enrich_fit(level = 95)
  })
})

test_that("bad data name their cause", {
  fit <- function(stage1, stage2 = c(1, 1), ...) cumau_ci(paper_design(), stage1, stage2, ...)
  expect_refusal(fit(c(2, 2), NULL), "`stage2` has no estimate for \"S1\" and \"S2\"")
  expect_refusal(fit(c(2, 2), NULL, final = c(S1 = 1)), "`final` has no estimate for \"S2\"")
  expect_refusal(fit(c(2, 2), final = c(1, 1)), "not both")
  expect_refusal(fit(c(2, NA)), "`stage1` has no estimate for \"S2\"")
  expect_refusal(fit(c(2, Inf)), "must be finite")
  expect_refusal(fit(1:3), "each of 2 subgroups, not 3")
  expect_refusal(fit(c(S1 = 2, S3 = 2)), "unknown subgroup: \"S3\"")
  expect_refusal(fit(c(S1 = 2, s1 = 2)), "repeats")
  expect_refusal(fit(c("2", "2")), "a numeric vector")
  expect_refusal(fit(estimates_of(c(2, 2), c(1, 0))), "not 0 for \"S2\"")
  expect_refusal(fit(estimates_of(c(2, 2), c(NA, 1))), "not NA for \"S1\"")
  expect_refusal(fit(estimates_of(c("2,5", "2"), 1)), "estimate holds text")
  expect_refusal(fit(estimates_of(c(2, 2), TRUE)), "se must be numeric")
  expect_refusal(fit(estimates_of(c(2, 2), 1, c("S1", " "))), "empty in row 2")
  expect_refusal(fit(estimates_of(c(2, 2), 1)[1:2]), "no column se")
  expect_refusal(
    cumau_ci(paper_design(rule_cases(1e300 * S1 > 0 ~ S1)), c(1e9, 0), 1),
    "Cannot compute"
  )
  expect_refusal(cumau_ci(list(), 1), "`design` must be a design")
})
