test_that("calibration gives the boundaries that quadrature does, in either direction", {
  for (sign in c(1, -1)) {
    design <- enrichment_design(
      c(0.5, 0.5),
      rule_each(sign * 0.5),
      sizes = c(100, 200),
      efficacy = "obrien_fleming",
      benefit = benefit_of(sign)
    )
    # From the quadrature described in reference/README.md. The search errs to the safe side.
    expect_close(sign * design$efficacy, c(3.1539, 2.2302) + 0.005, 0.005)
  }
})

test_that("one subgroup gives rpact's boundaries, at any alpha and whatever the futility", {
  skip_if_not_installed("rpact")
  for (type in c("OF", "P")) {
    for (alpha in c(0.025, 0.001)) {
      sizes <- if (alpha < 0.01) 1:5 * 20 else c(30, 70, 100)
      theirs <- rpact::getDesignGroupSequential(
        typeOfDesign = type,
        informationRates = sizes / 100,
        alpha = alpha
      )
      shape <- c(OF = "obrien_fleming", P = "pocock")[[type]]
      design <- enrichment_design(1, sizes = sizes, efficacy = shape, alpha = alpha, futility = 1)
      expect_close(design$efficacy, theirs$criticalValues, 0.01)
    }
  }
})

test_that("numbers are a shape only with alpha", {
  design <- function(...) enrichment_design(1, sizes = 1:3, efficacy = c(Inf, Inf, 7), ...)
  expect_identical(design()$efficacy, c(Inf, Inf, 7))
  expect_close(design(alpha = 0.05)$efficacy, c(Inf, Inf, qnorm(0.95) + 0.003), 0.003)
})

test_that("a search is made once, and depends on neither threads nor the random stream", {
  calibrated <- function(sigma = 1, scale = 1) {
    sizes <- c(90, 200) * scale
    enrichment_design(
      c(0.3, 0.7),
      rule_best_z(1),
      sigma = sigma,
      sizes = sizes,
      efficacy = "pocock"
    )
  }
  withr::local_seed(1, .rng_kind = "L'Ecuyer-CMRG")
  state <- .Random.seed
  first <- calibrated()
  expect_identical(.Random.seed, state)
  rm(list = ls(searches), envir = searches)
  stats::runif(1L)
  expect_identical(withr::with_options(list(cumau.threads = 1), calibrated()), first)
  # A search would refuse this number of threads.
  withr::local_options(cumau.threads = 0)
  expect_identical(calibrated(sigma = 7, scale = 3)$efficacy, first$efficacy)
  expect_refusal(calibrated(sigma = 1:2), "cumau.threads")
})

test_that("a search can be interrupted, and then leaves nothing behind", {
  skip_unless_interruptible()
  count_found <- function() sum(unlist(eapply(searches, is.list)))
  before <- count_found()
  interrupt_soon()
  outcome <- tryCatch(
    enrichment_design(rep(0.25, 4L), rule_each(0), sizes = 1:12, efficacy = "pocock"),
    interrupt = function(signal) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_identical(count_found(), before)
})

test_that("what cannot be calibrated says why, and what can be had", {
  refuse <- function(pattern, prevalence, rule) {
    expect_refusal(enrichment_design(prevalence, rule, sizes = 1:2, efficacy = "pocock"), pattern)
  }
  refuse("up to 4 subgroups, but the design has 5", rep(0.2, 5L), rule_each(0))
  refuse("as numbers without `alpha`", rep(0.2, 5L), rule_each(0))
  refuse("needs the design's `sigma`", c(0.5, 0.5), rule_futility(0.1))
  refuse("the rule alone keeps false claims below", 1, rule_each(3))
  refuse("stops every trial", 1, rule_cases(TRUE ~ stop))
  needs <- function(...) needs_sigma(enrichment_design(c(0.5, 0.5), rule_cases(...), sizes = 1:3))
  expect_false(needs(S1 > S2 ~ S1, S2 > 2 * se(S2) ~ S2, full > 0 ~ full))
  expect_true(needs(dropped(S2) & S1 < 1e-6 ~ stop, TRUE ~ S1))
})

test_that("a rule is free of `sigma` just when no unit can change its decisions", {
  needs <- function(condition, null = 0) {
    rule <- eval(bquote(rule_cases(.(str2lang(condition)) ~ S1, TRUE ~ S2)))
    needs_sigma(enrichment_design(c(0.5, 0.5), rule, null = null))
  }
  free <- c(
    "S1 - S2 > 2 * sqrt(se(S1)^2 + se(S2)^2)",
    "abs(S1) > max(S2, 0) & !(min(z(S1), 1) < 0.5)",
    "stratified(full) / se(S1) > log(se(S1) / se(S2)) + 1",
    "S1 / se(S1)^2 > S2 / se(S2)^2",
    "S1 > -Inf"
  )
  bound <- c(
    "min(S1, S2) > 4 & max(S1, S2) < 4.001",
    "se(S1) > 0.1 & se(S1) < 0.11",
    "max(S1, 1e9) > S2",
    "z(S1) > S2",
    "abs(S1 - 1) > S2",
    "z(S1) > log(se(S1))",
    "S1 > se(S1)^2"
  )
  expect_identical(Filter(needs, c(free, bound)), bound)
  expect_true(needs("S1 > 0", null = 0.3))
  expect_false(needs("S1 > 0.1 + 0.2 & (S2 - 0.3) / se(S2) > 1 & max(S1, 0.3) > S2", null = 0.3))
})
