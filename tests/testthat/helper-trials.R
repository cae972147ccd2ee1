enrich_design <- function(...) {
  enrichment_design(
    c(lobar = 0.5, basal_ganglia = 0.5),
    rule_futility(0.025),
    n1 = 200,
    n2 = 100,
    sigma = 0.36,
    ...
  )
}

enrich_fit <- function(...) {
  cumau_ci(enrich_design(), c(0.113, 0.013), c(0.155, -0.064), ...)
}

paper_design <- function(rule = rule_futility(1), prevalence = c(0.5, 0.5), ...) {
  enrichment_design(prevalence, rule, n1 = 244, n2 = 244, sigma = 8, ...)
}

estimates_of <- function(estimate, se, subgroup = paste0("S", seq_along(estimate))) {
  data.frame(subgroup, estimate, se)
}

# Each value is within `tolerance` of its counterpart, unlike `expect_equal()`, which averages.
expect_close <- function(actual, expected, tolerance = 1e-9) {
  actual <- unlist(actual, use.names = FALSE)
  expected <- unlist(expected, use.names = FALSE)
  testthat::expect_true(length(actual) > 0L && length(expected) %in% c(1L, length(actual)))
  testthat::expect_lte(max(ifelse(actual == expected, 0, abs(actual - expected)) / tolerance), 1)
}

expect_refusal <- function(code, pattern) {
  error <- testthat::expect_error(code, class = "cumau_error")
  testthat::expect_match(gsub("\\s+", " ", conditionMessage(error)), pattern, fixed = TRUE)
}

# A share observed in `n` trials is within four standard errors of `p`.
expect_share <- function(share, p, n) {
  expect_close(share, p, 4 * sqrt(p * (1 - p) / n))
}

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

make_patients <- function(n = 240L) {
  withr::local_seed(11)
  patients <- data.frame(
    group = sample(c("lobar", "ganglia"), n, TRUE),
    arm = sample(c("placebo", "drug"), n, TRUE),
    age = round(stats::rnorm(n, 60, 8), 1),
    site = sample(c("north", "south", "west"), n, TRUE),
    time = stats::rexp(n),
    status = stats::rbinom(n, 1, 0.7)
  )
  patients$score <- (patients$arm == "drug") + patients$age / 20 + stats::rnorm(n)
  patients$responded <- patients$score > 3.5
  patients
}

# P-values at the true effect are uniform just when intervals cover at every level.
expect_uniform <- function(p) {
  for (alpha in c(0.05, 0.2, 0.5)) {
    expect_share(mean(p < alpha), alpha, length(p))
  }
}

benefit_of <- function(sign) {
  if (sign > 0) "higher" else "lower"
}
