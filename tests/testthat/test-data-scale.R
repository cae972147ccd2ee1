first_look <- function(estimate, se) data.frame(look = 1, subgroup = 1:2, estimate, se)
design_with <- function(rule = rule_futility(0.025), sigma = 0.45) {
  enrichment_design(c(0.5, 0.5), rule, sizes = c(200, 300), sigma = sigma)
}

test_that("a risk difference beyond 1 is refused, however it is given", {
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025))
  analyse <- function(...) cumau_ci(design, ..., measure = "risk_difference")
  expect_refusal(analyse(looks = first_look(c(2.1, 0.2), 0.09)), "has 2.1")
  expect_refusal(analyse(first_look(c(0.1, 0.2), 9.1)), "divide them by 100")
  expect_refusal(analyse(first_look(0.1, 0.09), c(0.1, -12)), "`stage2` has -12")
})

test_that("another unit is refused where the rule's thresholds have one, and else doubted", {
  points <- first_look(c(2.1, 1.2), c(9.1, 9.3))
  expect_refusal(interim_decision(design_with(), looks = points), "on another scale")
  shares <- first_look(c(0.021, 0.012), c(0.091, 0.093))
  expect_identical(expect_silent(interim_decision(design_with(), looks = shares))$action, "stop")
  for (design in list(design_with(rule_each(0)), design_with(sigma = 1))) {
    expect_caution(quietly(interim_decision(design, looks = points)), "times the one that the")
  }
  expect_warning(interim_decision(design_with(sigma = 45), looks = shares), "0.01 times")
  expect_silent(interim_decision(design_with(rule_each(0), 45), looks = shares))
})

test_that("a standard error several times the design's is doubted once, at any look", {
  fit <- function(first, second) {
    quietly(cumau_ci(design_with(), first_look(0.1, first), first_look(0.1, second)))
  }
  doubts <- function(fit) sum(grepl("times the one", fit$cautions))
  expect_identical(doubts(fit(c(0.09, 0.45), 0.5)), 1L)
  expect_caution(fit(0.09, c(0.13, 0.9)), "At look 2, the standard error in \"S2\" is 7.1 times")
  expect_identical(doubts(fit(0.18, 0.25)), 0L)
})
