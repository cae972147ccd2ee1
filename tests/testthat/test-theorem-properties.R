# What must hold for every input, on seeded random cases.

# Random cases of Theorem 1 with up to two windows, from mild to far in the tails.
random_cases <- function(n = 300L, seed = 1L) {
  withr::local_seed(seed)
  lower <- stats::rnorm(n, 0, 2)
  upper <- lower + 10^stats::runif(n, -6, 2)
  second <- ifelse(stats::runif(n) < 0.3, upper + stats::rexp(n, 0.5), NA)
  list(
    estimate = stats::rnorm(n, lower, sample(c(1, 8), n, TRUE)),
    se1 = 1,
    se2 = 10^stats::runif(n, -1, 1),
    lower = cbind(replace(lower, stats::runif(n) < 0.2, -Inf), second),
    upper = cbind(upper, second + Inf)
  )
}

solve_random <- function(f, cases, ...) {
  do.call(f, c(unname(cases[1L]), cases[-1L], list(...)))
}

# The C-UMAU limits, the C-TOST limits, and then the three estimates.
all_results <- function(cases) {
  estimate <- function(method) solve_random(conditional_estimate, cases, method = method)
  c(
    solve_random(conditional_ci, cases),
    solve_random(conditional_ci, cases, method = "ctost"),
    lapply(c("mle", "median_unbiased", "umvcue"), estimate)
  )
}

cases <- random_cases()
scale_of <- function(values) pmax(1, abs(unlist(values) - cases$estimate))
results <- all_results(cases)

test_that("results shift and scale with the data", {
  moved <- cases
  on_scale <- c("estimate", "lower", "upper")
  moved[on_scale] <- lapply(cases[on_scale], function(x) 1e-7 * (x + 12))
  moved[c("se1", "se2")] <- lapply(cases[c("se1", "se2")], `*`, 1e-7)
  # Shifting rounds the narrowest windows' widths, which weigh them within a union.
  expect_close(unlist(all_results(moved)) / 1e-7 - 12, results, 1e-8 * scale_of(results))
})

test_that("negating the data mirrors the results", {
  mirrored <- cases
  mirrored[c("estimate", "lower", "upper")] <- lapply(cases[c("estimate", "upper", "lower")], `-`)
  expect_close(
    -unlist(all_results(mirrored)[c(2, 1, 4, 3, 5:7)]),
    results,
    1e-9 * scale_of(results)
  )
})

test_that("limits and estimates increase with the pooled estimate", {
  larger <- replace(cases, "estimate", list(cases$estimate + 0.01))
  increase <- unlist(all_results(larger)[1:6]) - unlist(results[1:6])
  expect_gt(min(increase[is.na(cases$lower[, 2L])]), 0.009)
  # In a gap between two modes, the increase can be below the accuracy.
  expect_gt(min(increase), -1e-9)
})

test_that("intervals nest by level, and hold their own estimate", {
  for (method in c("cumau", "ctost")) {
    estimate <- results[[if (method == "cumau") 5L else 6L]]
    inner <- list(conf.low = estimate, conf.high = estimate)
    for (level in c(0.01, 0.5, 0.95, 1 - 1e-6)) {
      outer <- solve_random(conditional_ci, cases, level = level, method = method)
      expect_true(all(outer$conf.low < inner$conf.low & inner$conf.high < outer$conf.high))
      inner <- outer
    }
  }
})

test_that("the p-value is alpha at a limit, and 1 at the estimate", {
  p <- function(null, ...) solve_random(conditional_pvalue, cases, null = unlist(null), ...)
  expect_close(p(results[1:2]), 0.05, 1e-9)
  expect_close(p(results[3:4], method = "ctost"), 0.05, 1e-9)
  expect_close(p(results[[5L]]), 1, 1e-8)
  expect_close(p(results[[6L]], method = "ctost"), 1, 1e-8)
})

test_that("one-sided bounds are the ends of a C-TOST interval, for either method", {
  bound <- function(side, level) {
    solve_random(conditional_ci, cases, level = level, alternative = side)
  }
  expect_close(
    bound("greater", 0.975),
    list(results[[3L]], rep(Inf, 300L)),
    1e-9 * scale_of(results[[3L]])
  )
  expect_close(
    bound("less", 0.975),
    list(rep(-Inf, 300L), results[[4L]]),
    1e-9 * scale_of(results[[4L]])
  )
  expect_close(bound("greater", 0.025)$conf.low, results[[4L]], 1e-9 * scale_of(results[[4L]]))
})

test_that("the estimate is an end of the acceptance region at each limit", {
  region_at <- function(effect) solve_random(umpu_region, replace(cases, "estimate", list(effect)))
  # In a gap between two modes, the region's end is ill-conditioned.
  one_window <- is.na(cases$lower[, 2L])
  expect_close(region_at(results[[1L]])$c2[one_window], cases$estimate[one_window], 1e-8)
  expect_close(region_at(results[[2L]])$c1[one_window], cases$estimate[one_window], 1e-8)
})

test_that("the quantile function inverts the distribution function", {
  at <- function(f, x, ...) {
    do.call(f, c(list(x, effect = cases$estimate), cases[-1L], log.p = TRUE, list(...)))
  }
  for (log_p in c(-1e4, -400, -5, -0.7, -1e-3, -1e-200)) {
    for (lower_tail in c(TRUE, FALSE)) {
      quantile <- at(qpooled, log_p, lower.tail = lower_tail)
      expect_close(at(ppooled, quantile, lower.tail = lower_tail) / log_p, 1, 1e-8)
    }
  }
})
