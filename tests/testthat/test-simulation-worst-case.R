test_that("Magnusson and Turnbull's design has its false claims at no effect", {
  worst <- worst_case(three_subgroup_design())
  expect_named(worst, c("measure", "probability", "probability_se", "S1", "S2", "S3"))
  expect_identical(worst$measure, c("false_claim", "naive_miss"))
  expect_close(worst$probability[[1L]], 0.02504, 4 * worst$probability_se[[1L]])
  expect_lt(worst$probability_se[[1L]], 1e-4)
  expect_close(worst[1L, 4:6], 0)
  expect_match(printed(three_subgroup_design()), "not calibrated: worst_case()", fixed = TRUE)
  expect_no_match(c(printed(bounded_design()), printed(enrich_design())), "worst_case")
})

test_that("the naive interval's worst miss is that of quadrature", {
  design <- paper_design(rule_best_z(1))
  worst <- worst_case(design)
  expect_identical(worst$measure, "naive_miss")
  miss_rate <- overall_miss_rate(design)
  starts <- worst_on_grid(miss_rate, boundary_directions(design), qnorm(0.975))
  climb <- function(start) {
    stats::optim(start, function(means) -miss_rate(means, qnorm(0.975)))$value
  }
  expect_close(worst$probability, -min(vapply(starts, climb, 0)), 4 * worst$probability_se)
})

test_that("false claims can be worst where another subgroup benefits, as a simulation confirms", {
  rule <- rule_cases(z(S1) < -4 & z(S2) < -1.5 ~ success(S2), TRUE ~ full)
  design <- enrichment_design(c(0.5, 0.5), rule, 100, 100, 1, benefit = "lower")
  worst <- worst_case(design)[1L, ]
  expect_close(worst$probability, pnorm(-1.5), 4 * worst$probability_se)
  expect_identical(worst$S2, 0)
  simulation <- simulate_trials(design, worst[4:5], 1e5, method = "naive", seed = 1)
  expect_share(simulation$power$false_claim[[1L]], pnorm(-1.5), 1e5)
})

test_that("a design that cannot be searched says what can be had", {
  expect_refusal(worst_case(paper_design(prevalence = rep(0.2, 5L))), "`simulate_trials()`")
  expect_refusal(worst_case(paper_design(), level = 2), "`level`")
})

test_that("a bounded zone has the same worst case wherever it lies", {
  skip_unless_validating()
  zone <- function(from, width) {
    rule_cases(min(S1, S2, S3) <= from | max(S1, S2, S3) >= from + width ~ full,
               S1 >= max(S2, S3) ~ S1, S2 >= S3 ~ S2, TRUE ~ S3)
  }
  worst <- function(rule, sizes) {
    worst_case(enrichment_design(rep(1 / 3, 3L), rule, sizes = sizes, sigma = 1))$probability[[1L]]
  }
  first <- function(from) worst(zone(from, 0.7), c(800, 900))
  expect_close(vapply(c(1, 4, -400), first, 0), 0.082, 0.0006)
  # At this look, it is a sixth of the first look's standard error wide.
  later <- function(from) worst(list(rule_cases(TRUE ~ full), zone(from, 0.125)), c(20, 24e3, 27e3))
  expect_close(later(30), 0.082, 0.001)
  success <- function(from) {
    worst(rule_cases(abs(S1 - from) < 0.5 & z(S2) > 1 ~ success(S2), TRUE ~ full), c(800, 900))
  }
  expect_close(success(-500), pnorm(-1), 0.0015)
})
