skip_if_not_installed("MASS")
make_rates <- function(seed, shortest = 4, longest = 18) {
  withr::local_seed(seed)
  rates <- data.frame(group = "all", arm = 0:1, months = stats::runif(160L, shortest, longest))
  rates$count <- stats::rnbinom(160L, size = 2, mu = rates$months / (longest / 3) / (1 + rates$arm))
  transform(rates, x = months, shift = log(months))
}
rate <- function(formula, data) stage_estimates(formula, data, "group", measure = "log_rate_ratio")

test_that("an exposure without its logarithm gets advice that works", {
  rates <- make_rates(5)
  expect_warning(rate(count ~ arm + offset(months), rates), "offset(log(months))", fixed = TRUE)
  expect_warning(rate(count ~ arm + offset(x), rates), "not its logarithm")
  expect_warning(rate(count ~ arm + offset(months / 12), rates), "not its logarithm")
  expect_warning(rate(count ~ arm + offset(ceiling(x / 6)), rates), "not its logarithm")
  expect_refusal(rate(count ~ arm + offset(months * 30), rates), "offset(log(months * 30))")
  formula <- count ~ arm + offset(log(months))
  direct <- function(data) do.call(MASS::glm.nb, list(formula, data))
  expect_direct_fit(expect_silent(rate(formula, rates)), rates, direct, 1e-4)
})

test_that("logarithms that were taken beforehand are silent, in any unit", {
  for (seed in 1:3) {
    for (range in list(c(0.2, 2), c(4, 18), c(30, 730), c(350, 380))) {
      expect_silent(rate(count ~ arm + offset(shift), make_rates(seed, range[[1L]], range[[2L]])))
    }
  }
})
