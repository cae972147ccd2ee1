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

# P-values at the true effect are uniform just when intervals cover at every level.
expect_uniform <- function(p) {
  for (alpha in c(0.05, 0.2, 0.5)) {
    expect_share(mean(p < alpha), alpha, length(p))
  }
}

expect_caution <- function(x, pattern) {
  testthat::expect_match(paste(x$cautions, collapse = " "), pattern)
}

# What an object prints, on one line.
printed <- function(x) {
  gsub("\\s+", " ", paste(utils::capture.output(print(x)), collapse = " "))
}

quietly <- function(code) {
  suppressWarnings(suppressMessages(code, "cumau_message"), classes = "cumau_warning")
}

# For a test that takes ten seconds or so. `tools/validate.sh tests` runs these too.
skip_unless_validating <- function() {
  testthat::skip_if_not(nzchar(Sys.getenv("CUMAU_VALIDATING")), "it is part of the validation")
}
