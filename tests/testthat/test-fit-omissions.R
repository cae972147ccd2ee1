test_that("overrun that a method leaves out is said, and above all if it contradicts a success", {
  for (sign in c(1, -1)) {
    fit <- function(last, ...) {
      estimate <- sign * c(0.45, -0.1, 0.36, NA, last, NA)
      looks <- looks_of(
        estimate,
        2 / sqrt(c(100, 100, 250, NA, 330, NA)),
        c("positive", "negative")
      )
      quietly(cumau_ci(bounded_design(sign), looks = looks, overrun = TRUE, ...))
    }
    for (method in c("overall", "sequential", "naive")) {
      expect_caution(fit(0.1, method = method), "not bear out .* -?0.360 to -?0.100.* z is -?0.908")
    }
    expect_match(fit(0.35)$cautions, "^The overall result leaves out the overrun.* to -?0.350")
    expect_identical(fit(0.35, method = "sequential")$cautions, character())
  }
})

test_that("a population that a method cannot give is named", {
  named <- list("full", "positive")
  fit <- function(...) {
    cumau_ci(bounded_design(), looks = list(c(0.6, 0.6)), method = "overall", ...)
  }
  expect_message(fit(population = named), "no Overall result for \"positive\"")
  expect_silent(fit(population = "full"))
  expect_message(
    simulate_trials(bounded_design(), c(0, 0), 10, method = "overall", population = "positive"),
    "\"positive\" in some trials"
  )
})

test_that("a floor that binds the sequential interval is named, with its height", {
  for (sign in c(1, -1)) {
    design <- enrichment_design(
      c(0.6, 0.2, 0.2),
      rule_each(sign * 0.7962),
      sizes = c(3200, 6400),
      sigma = 1,
      benefit = benefit_of(sign),
      efficacy = sign * c(2.7625, 2.5204)
    )
    fit <- function(last, first = c(-0.02, 0.09, 0.11), ...) {
      looks <- list(sign * first, sign * c(last, last))
      cumau_ci(design, looks = looks, population = list(c("S2", "S3")), method = "sequential", ...)
    }
    expect_warning(bound <- fit(0.2), "held back by its floor.*C-UMAU")
    # Given the subgroups' difference, both were selected if their mean's z was above this.
    z <- c(0.09, 0.11) / (2 / sqrt(640))
    floor <- 2 * pnorm(-2.7625) / pnorm(-sqrt(2) * (0.7962 + diff(z) / 2))
    expect_caution(bound, sprintf("below %.4f", floor))
    expect_close(tidy(quietly(fit(2)))$p.value, floor, 1e-6)
    expect_silent(fit(0.2, level = 0.9))
    expect_no_match(c(quietly(fit(0.03))$cautions, ""), "floor")
  }
})
