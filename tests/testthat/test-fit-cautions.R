close_success <- function(z = 2.52, overrun = NULL, sign = 1, ...) {
  rule <- rule_cases(sign * z(full) > 2.5 ~ success(full), sign * z(full) > 0 ~ full)
  benefit <- if (sign > 0) "higher" else "lower"
  design <- enrichment_design(1, rule, sizes = 1:3 * 400, sigma = 1, benefit = benefit)
  looks <- data.frame(subgroup = "S1", estimate = sign * c(z / 10, overrun))
  looks$look <- seq_len(nrow(looks))
  looks$se <- 2 / sqrt(c(400, 410)[looks$look])
  cumau_ci(design, looks = looks, overrun = TRUE, ...)
}

test_that("a caution is signalled once, kept, printed, summarised and saved", {
  signalled <- capture_warnings(fit <- close_success(method = c("cumau", "hybrid")))
  expect_length(signalled, 2L)
  expect_length(fit$cautions, 2L)
  file <- withr::local_tempfile()
  saveRDS(fit, file)
  for (shown in expect_silent(c(printed(readRDS(file)), printed(summary(fit))))) {
    expect_true(all(vapply(fit$cautions, grepl, NA, shown, fixed = TRUE)))
  }
  expect_identical(expect_silent(enrich_fit())$cautions, character())
})

test_that("a caution's text is the same on any console, and users' text stays text", {
  design <- paper_design(prevalence = c(`{stop()} %s` = 0.5, b = 0.5))
  cautions <- function() quietly(cumau_ci(design, c(-4, 2), final = c(1, 1)))$cautions
  expect_match(cautions(), "Setting aside `final` for \"{stop()} %s\"", fixed = TRUE)
  expect_identical(
    withr::with_options(list(cli.num_colors = 256, width = 30), cautions()),
    cautions()
  )
})

test_that("misleading results are cautioned with overrun too, in either direction", {
  for (sign in c(1, -1)) {
    fit <- quietly(close_success(overrun = 90.8 / 410, sign = sign, method = c("cumau", "hybrid")))
    expect_caution(fit, "C-UMAU result for full is 5.6 times the naive width and leaves out")
    expect_caution(fit, "Hybrid result for full leaves out .* harmful side")
    expect_silent(close_success(4.5, 0.44, sign, method = c("cumau", "ctost", "hybrid")))
  }
  expect_caution(quietly(close_success(2.6, alternative = "greater")), "times the naive width")
})

test_that("a result is cautioned just when it is wide, aside, harmful or near an edge", {
  withr::local_seed(4)
  for (i in 1:60) {
    z <- 2.5 + stats::rexp(1L)
    fit <- quietly(close_success(
      z,
      z / 10 + stats::rnorm(1L, 0, 0.02),
      method = c("ctost", "naive")
    ))
    rows <- tidy(fit)
    widths <- rows$conf.high - rows$conf.low
    is_aside <- rows$estimate[[2L]] < rows$conf.low[[1L]] ||
      rows$estimate[[2L]] > rows$conf.high[[1L]]
    expect_identical(
      any(grepl("C-TOST result", fit$cautions)),
      widths[[1L]] > 3 * widths[[2L]] || is_aside || rows$estimate[[1L]] < 0
    )
  }
})

test_that("a subgroup that shows harm in a successful trial is named as such", {
  design <- paper_design(rule_cases(z(full) > 2 ~ success(full), TRUE ~ full))
  expect_caution(quietly(cumau_ci(design, c(12, -1))), "S2 is on the harmful side.*So is the naive")
})

test_that("naive results that stand in are named wherever they are read", {
  design <- enrichment_design(1, rule_cases(z(full) > 0.5 ~ full), 100, 100, 1)
  expect_message(fit <- cumau_ci(design, 0.05, method = "cumau"), "stand in for C-UMAU")
  expect_match(printed(fit), "do not cover at their level over all trials")
  expect_identical(tidy(fit)$method, "naive")
  expect_warning(limits <- confint(fit), "\"naive\" results", class = "cumau_warning")
  expect_close(limits, 0.05 + c(-0.2, 0.2) * qnorm(0.975))
  expect_warning(coef(fit, method = "cumau"), "no C-UMAU result", class = "cumau_warning")
  expect_silent(confint(fit, method = "naive"))
  expect_silent(coef(cumau_ci(design, 0.05, method = "naive")))
})

test_that("the hybrid promise is for one population, unless it is adjusted", {
  expect_match(printed(enrich_fit(method = "hybrid")), "for each population, at most 5%")
  expect_no_match(printed(enrich_fit(method = "hybrid", adjust = "bonferroni")), "each population")
})
