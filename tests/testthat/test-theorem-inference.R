reference <- theorem_cases()

test_that("limits match every reference case", {
  for (method in c("cumau", "ctost")) {
    limits <- solve_reference(conditional_ci, reference, level = reference$level, method = method)
    expect_accurate(limits$conf.low, reference[[paste0(method, "_low")]], reference)
    expect_accurate(limits$conf.high, reference[[paste0(method, "_high")]], reference)
  }
})

test_that("estimates, regions and p-values match every reference case", {
  for (method in c("mle", "median_unbiased")) {
    expect_accurate(
      solve_reference(conditional_estimate, reference, method = method),
      reference[[method]],
      reference
    )
  }
  cases <- reference[reference$se2 < Inf, ]
  expect_accurate(
    solve_reference(conditional_estimate, cases, method = "umvcue"),
    cases$umvcue,
    cases
  )
  region <- solve_reference(umpu_region, cases, at = 0, level = cases$level)
  expect_accurate(region$c1, cases$c1_0, cases)
  expect_accurate(region$c2, cases$c2_0, cases)
  cases <- cases[!is.na(cases$p_umpu0), ]
  expect_close(solve_reference(conditional_pvalue, cases) / cases$p_umpu0, 1, 1e-8)
  expect_close(
    solve_reference(conditional_pvalue, cases, alternative = "greater") / cases$sf0,
    1,
    1e-8
  )
  expect_close(
    solve_reference(conditional_pvalue, cases, alternative = "less") / cases$cdf0,
    1,
    1e-8
  )
})

test_that("no truncation gives the naive interval, and a remote bound is harmless", {
  naive <- 1 + c(-1, 1) * qnorm(0.975) * pooled_se(1, 2)
  for (method in c("cumau", "ctost")) {
    expect_close(conditional_ci(1, 1, 2, method = method), naive)
    expect_close(conditional_ci(1, 1, 2, -1e15, 1e300, method = method), naive)
    expect_close(
      conditional_ci(1, 1, 2, cbind(0, 1e15), cbind(3, Inf), method = method),
      conditional_ci(1, 1, 2, 0, 3, method = method)
    )
  }
})

test_that("a window of no width gives the interval from stage 2 alone", {
  # Stage 1 was 3 and has four fifths of the weight, so stage 2 was -7.
  for (engine in c("rust", "R")) {
    expect_close(conditional_ci(1, 1, 2, 3, 3, engine = engine), -7 + c(-2, 2) * qnorm(0.975), 1e-8)
  }
  expect_close(conditional_estimate(1, 1, 2, 3, 3, method = "umvcue"), -7)
})

test_that("windows may be unsorted, overlapping, unused or single points", {
  for (engine in c("rust", "R")) {
    expect_equal(
      conditional_ci(1, 1, 1, cbind(4, 0, NA, 0.5, 3), cbind(5, 1, NA, 2, 3), engine = engine),
      conditional_ci(1, 1, 1, cbind(0, 4), cbind(2, 5), engine = engine)
    )
  }
})

test_that("a lone first stage on its outermost edge says nothing, with a warning", {
  warned <- function(code) {
    expect_warning(result <- code, "outermost edge", class = "cumau_warning")
    result
  }
  for (engine in c("rust", "R")) {
    expect_close(warned(conditional_ci(2, 1, Inf, 0, 2, engine = engine)), c(-Inf, Inf))
  }
  expect_identical(warned(conditional_estimate(0, 1, Inf, 0)), NA_real_)
  expect_identical(warned(conditional_pvalue(0, 1, Inf, 0, alternative = "less")), 1)
  expect_refusal(conditional_ci(c(1, -1), 1, Inf, 0), "at -1: with no second stage")
  expect_refusal(conditional_ci(1.5, 1, Inf, cbind(0, 2), cbind(1, 3)), "outside its windows")
  expect_identical(conditional_estimate(1, 1, Inf, 0, method = "umvcue"), NA_real_)
})

test_that("an inner edge of a union is an ordinary estimate", {
  limits <- conditional_ci(c(1, 1 - 1e-10), 1, Inf, cbind(0, 2), cbind(1, 3))
  expect_close(limits[1L, ], limits[2L, ], 1e-8)
})

test_that("very near an edge, a lone first stage is exponential", {
  expect_close(conditional_ci(1e-12, 1, Inf, 0, method = "ctost") * 1e-12, log(c(0.025, 0.975)))
  expect_close(conditional_estimate(1e-12, 1, Inf, 0, method = "mle") * 1e-12, -1)
})

test_that("a law that gathers in a remote, narrow window keeps its accuracy", {
  # The law is all but uniform on that window, so the other end of the region cuts off the share
  # of it that balances the estimate's tail. In units of the width, that share has a closed form.
  width <- 2^-40
  lower <- cbind(-16, -0.5)
  upper <- cbind(-16 + width, 0.5)
  mass <- function(from) (pnorm(-from - 14) - pnorm(-14.5)) / (dnorm(2) * width)
  moment <- function(from) {
    (2 * mass(from) + (dnorm(from + 14) - dnorm(14.5)) / (dnorm(2) * width)) / width
  }
  mean <- 0.5 + moment(-0.5)
  share <- 2 * moment(0) / (mean + sqrt(mean^2 - 2 * moment(0)))
  p <- conditional_pvalue(0, 1, Inf, lower, upper, null = -14)
  expect_close(p / (share + mass(0)), 1, 1e-8)
})

test_that("arguments are recycled, and missing ones give missing results", {
  limits <- conditional_ci(c(0, NA, 0, 0), c(1L, 1L, NaN, 1L), 1, c(-1, 0))
  expect_identical(limits$conf.low[2:3], c(NA_real_, NA_real_))
  expect_equal(limits$conf.high[c(1L, 4L)], conditional_ci(0, 1, 1, c(-1, 0))$conf.high)
  expect_identical(conditional_pvalue(0, 1, 1, cbind(0, 2), cbind(1, NA)), NA_real_)
  expect_identical(conditional_ci(NA, 1, 1, engine = "R")$conf.low, NA_real_)
  expect_identical(dim(conditional_ci(numeric(), 1, 1)), c(0L, 2L))
  expect_warning(conditional_ci(1:3, 1:2, 1), "do not divide", class = "cumau_warning")
})

test_that("bad input names its cause", {
  expect_refusal(conditional_ci(0, 1, 1, c(0, 2), 1), "Case 2 has se1 = 1, se2 = 1, lower = 2")
  expect_refusal(conditional_ci(0, 1, 1, cbind(0, 1:2), cbind(1, 1.5)), "Case 2")
  expect_refusal(conditional_ci(0, 1, 1, Inf), "hold a finite number")
  expect_refusal(conditional_ci(0, 1, 1, cbind(0, 2), 3), "a column for each window")
  expect_refusal(conditional_ci(0, 0, 1), "`se1` must be positive and finite, not 0")
  expect_refusal(conditional_ci(0, Inf, 1), "`se1`")
  expect_refusal(conditional_ci(0, 1, -2), "`se2` must be positive")
  expect_refusal(conditional_ci(Inf, 1, 1), "`estimate` must be finite")
  expect_refusal(conditional_ci("0", 1, 1), "`estimate` must be numeric")
  expect_refusal(conditional_ci(0, 1, 1, "0"), "`lower` must be a numeric")
  expect_refusal(conditional_ci(0, 1, 1, level = 95), "use 0.95")
  expect_refusal(conditional_ci(0, 1, 1, levle = 0.9), "no argument `levle`")
  expect_refusal(conditional_ci(0, 1, 1, 0, 1, 0.9), "must be named")
  expect_refusal(conditional_ci(0, 1), "`se2` is missing")
  expect_refusal(conditional_ci(0, 1, 1, method = "naive"), "`method` must be one of")
  expect_refusal(conditional_ci(0, 1, 1, threads = 0), "`threads`")
})

test_that("a solver that cannot reach its tolerance raises an error", {
  expect_refusal(conditional_ci(c(1, 1e-250), 1, Inf, 0), "Case 2")
})

test_that("bounds may be data frames, and a lone first stage needs a window with width", {
  expect_identical(
    conditional_ci(1, 1, 1, data.frame(0, 2L), data.frame(1, 3L)),
    conditional_ci(1, 1, 1, cbind(0, 2), cbind(1, 3))
  )
  expect_refusal(conditional_ci(1, 1, Inf, t(0:2), t(0:2)), "no width")
})
