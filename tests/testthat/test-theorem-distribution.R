test_that("densities and tails match every reference case", {
  cases <- theorem_cases()
  cases <- cases[!is.na(cases$density0), ]
  expect_close(solve_reference(dpooled, cases, effect = 0) / cases$density0, 1, 1e-8)
  expect_close(solve_reference(ppooled, cases, effect = 0) / cases$cdf0, 1, 1e-8)
  expect_close(solve_reference(ppooled, cases, effect = 0, lower.tail = FALSE) / cases$sf0, 1, 1e-8)
})

test_that("logarithms stay right far beyond underflow", {
  # With stage 1 held at 3, the pooled estimate is normal about 1.5 with standard deviation 0.5.
  x <- c(-1e15, -1e3, 40, 1e6)
  expect_close(dpooled(x, 0, 1, 1, 3, 3, log = TRUE) / dnorm(x, 1.5, 0.5, log = TRUE), 1, 1e-12)
  expect_close(
    ppooled(-abs(x), 0, 1, 1, 3, 3, log.p = TRUE) / pnorm(-abs(x), 1.5, 0.5, log.p = TRUE),
    1,
    1e-12
  )
  expect_close(ppooled(10, 0, 1, 1, 3, 3, log.p = TRUE) / pnorm(10, 1.5, 0.5, log.p = TRUE), 1)
})

test_that("the ends of the line and of the support are handled", {
  expect_identical(ppooled(c(-Inf, Inf, NA), 0, 1, 1, 1), c(0, 1, NA))
  expect_identical(dpooled(c(-Inf, Inf), 0, 1, 1, 1), c(0, 0))
  expect_identical(qpooled(c(0, 1), 0, 1, 1, 1), c(-Inf, Inf))
  expect_identical(qpooled(c(0, 1), 0, 1, Inf, 1, 2), c(1, 2))
  expect_close(qpooled(1e-300, 0, 1, Inf, 0) / 1e-300, 0.5 / dnorm(0))
})

test_that("without a second stage the law is a truncated normal", {
  chance <- pnorm(2) - pnorm(1)
  expect_close(dpooled(c(0.5, 1.5, 3), 0, 1, Inf, 1, 2), c(0, dnorm(1.5) / chance, 0), 1e-13)
  expect_close(
    ppooled(c(0.5, 1.5, 3), 0, 1, Inf, 1, 2),
    c(0, (pnorm(1.5) - pnorm(1)) / chance, 1),
    1e-13
  )
  expect_refusal(dpooled(1, 0, 1, Inf, 1, 1), "no width")
})

test_that("the mean is Corollary 1's", {
  effect <- c(-3, 0, 2)
  shift <- (dnorm(1, effect, 2) - dnorm(4, effect, 2)) / (pnorm(4, effect, 2) - pnorm(1, effect, 2))
  expect_close(pooled_mean(effect, 2, 3, 1, 4), effect + pooled_se(2, 3)^2 * shift, 1e-12)
})

test_that("draws follow R's seed and the law of selected trials", {
  draw <- function() rpooled(5000, 0, 1, 2, cbind(-Inf, 1), cbind(-1.5, Inf))
  draws <- withr::with_seed(1, draw())
  expect_identical(withr::with_seed(1, draw()), draws)
  withr::local_seed(2)
  stage1 <- stats::rnorm(40000)
  selected <- (0.8 * stage1 + 0.2 * stats::rnorm(40000, 0, 2))[stage1 < -1.5 | stage1 > 1]
  expect_gt(stats::ks.test(draws, selected)$p.value, 0.01)
  expect_close(mean(rpooled(1e4, -100, 1, Inf, 0)), 0.01, 4e-4)
  expect_identical(
    lengths(list(rpooled(0, 0, 1, 1), rpooled(1:3, 0, 1, 1), rpooled(2, 1:5, 1, 1))),
    c(0L, 3L, 2L)
  )
})

test_that("bad input names its cause", {
  expect_refusal(ppooled(0, 0, 1, 1, lower = FALSE), "`lower.tail`")
  expect_refusal(qpooled(1.2, 0, 1, 1), "`p` must be from 0 to 1, not 1.2")
  expect_refusal(qpooled(0.2, 0, 1, 1, log.p = TRUE), "a log probability")
  expect_refusal(dpooled(0, 0, 1, 1, log = NA), "`log` must be TRUE or FALSE")
  expect_refusal(rpooled(-1, 0, 1, 1), "`n`")
})
