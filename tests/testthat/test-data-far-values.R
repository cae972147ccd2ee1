trial <- make_trial()
estimate <- function(formula, ...) stage_estimates(formula, transform(trial, ...), "group")
coded <- function(x, codes) replace(x, seq_along(codes), codes)

test_that("codes for a missing value are pointed out, in an outcome or a covariate", {
  for (codes in list(rep(-99, 5L), 999, c(-99, -98, 9999, 9999), c(-1000, -1000), rep(-99, 60L))) {
    data <- transform(trial, score = coded(score, codes))
    expect_warning(stage_estimates(score ~ arm, data, "group"), "code for a missing value")
  }
  expect_warning(estimate(score ~ arm + age, age = coded(age, c(-99, -99))), "age is -99 in 2 rows")
  expect_warning(estimate(cured ~ arm, cured = coded(cured, c(9, 9))), "otherwise from 0 to 1")
  skip_if_not_installed("survival")
  expect_warning(estimate(Surv(time, status) ~ arm, time = coded(time, 9999)), "is 9999 in 1 row")
  expect_silent(estimate(Surv(time, status) ~ arm, time = coded(time, rep(3650, 20L))))
})

test_that("once the code is named, the estimates are those without its rows", {
  skip_without_readers()
  file <- local_csv(transform(trial, score = coded(score, rep(-99, 5L))))
  table <- quietly(stage_estimates(score ~ arm, read_trial_data(file, missing = -99), "group"))
  expect_direct_fit(table, trial[-(1:5), ], function(data) stats::lm(score ~ arm, data))
})

test_that("skewed, capped and inflated outcomes are all but never doubted", {
  withr::local_seed(1)
  outcomes <- list(
    function(n) round(stats::rlnorm(n, 2, 1.5)),
    function(n) stats::rnbinom(n, size = 0.3, mu = 1),
    function(n) stats::rpois(n, 0.3),
    function(n) (stats::runif(n) < 0.7) * round(stats::rlnorm(n, 8)),
    function(n) pmin(90, ceiling(stats::rlnorm(n, 1.8))),
    function(n) ifelse(stats::runif(n) < 0.2, 0, 28 - stats::rbinom(n, 10L, 0.3)),
    function(n) round(100 * stats::rbeta(n, 0.3, 0.3)),
    function(n) round(stats::rt(n, 2), 1L)
  )
  for (draw in outcomes) {
    doubted <- lapply(rep(c(40L, 100L, 400L), 40L), function(n) far_values(draw(n)))
    expect_null(unlist(doubted))
  }
})

test_that("a date decades before the rest is pointed out, and a long trial is not", {
  looks <- function(seen) {
    dated <- transform(trial, seen = seen)
    look_estimates(score ~ arm, dated, "group", entry = "seen", cuts = max(seen) - 1:0 * 100)
  }
  seen <- as.Date("2021-01-01") + round(20 * trial$entry)
  expect_warning(looks(coded(seen, as.Date("1900-01-01"))), "1 January 1900 or earlier in 1 row")
  expect_warning(looks(coded(as.double(seen), 0:1)), "1 or earlier in 2 rows")
  expect_silent(looks(as.Date("1990-01-01") + round(365 * trial$entry)))
})
