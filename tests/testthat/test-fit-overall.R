test_that("the constants are those of long simulations, however far the worst case lies", {
  constants <- function(design) {
    margins <- overall_margins(design, list(alternative = "two.sided"), 0.025)
    c(margins$below[[1L]], margins$above[[1L]])
  }
  expect_close(constants(paper_design(rule_best_z(1))), c(2.22, qnorm(0.975)), 0.01)
  expect_close(constants(seven_look_design()), c(2.525, qnorm(0.975)), 0.005)
  # The rule is the same wherever its boundary is moved to.
  for (gap in c(3, 300)) {
    design <- paper_design(rule_cases(S1 - S2 > gap ~ S1, TRUE ~ S2))
    found <- search_design(
      design,
      event = "overstates",
      chance = 0.025,
      floor = 1,
      precision = 0.003
    )
    expect_close(c(found$value, -diff(found$effect)), c(2.19, gap), c(0.01, 0.5))
  }
})

test_that("in a calibrated design it excludes 0 just when the trial succeeded", {
  withr::local_seed(2)
  for (sign in c(1, -1)) {
    design <- bounded_design(sign)
    verdicts <- logical()
    for (i in 1:40) {
      looks <- draw_looks(design, sign * c(0.25, 0.1))
      # Neither of these may come between the verdict and the interval.
      looks <- lapply(looks, function(look) cbind(look, model_se = 1.05 * look$se, df = 40))
      fit <- quietly(cumau_ci(design, looks = looks, method = "overall"))
      if (length(fit$selected) > 0L) {
        row <- tidy(fit)
        expect_identical(all(sign * row[4:5] > 0), fit$success)
        expect_identical(row$p.value < 0.05, fit$success)
        expect_no_match(c(fit$cautions, ""), "disagree")
        verdicts <- c(verdicts, fit$success)
      }
    }
    expect_setequal(verdicts, c(TRUE, FALSE))
  }
})

test_that("the safe margin of a calibration does not part the interval from the verdict", {
  design <- enrichment_design(
    c(0.7, 0.3),
    rule_each(0),
    sizes = seq(150, 300, by = 25),
    sigma = 0.36,
    select_at = 2,
    efficacy = "obrien_fleming"
  )
  expect_identical(overall_margins(design, list(alternative = "greater"), 0.025)$k, 1)
})

test_that("the search settles where the chance has a kink in the constant", {
  rule <- rule_cases(z(full) > 2 ~ full, z(full) > 0 ~ resize(full, 300))
  design <- enrichment_design(
    c(0.56, 0.44),
    rule,
    sizes = c(108, 231, 309),
    sigma = c(0.75, 0.98),
    select_at = 2,
    efficacy = 2.33
  )
  expect_close(overall_margins(design, list(alternative = "greater"), 0.025)$k, 1, 0.005)
})

test_that("it is the naive result of the look that ended the trial, widened by its boundary", {
  design <- bounded_design()
  se <- 2 / sqrt(250)
  looks <- list(c(0.4, 0), 0.4, estimates_of(0.35, 0.12, "positive"))
  expect_message(fit <- cumau_ci(design, looks = looks, overrun = TRUE), "leaves out the overrun")
  expect_identical(tidy(fit)$method, c("overall", "sequential", "naive"))
  expect_close(tidy(fit)[1L, 3:5], 0.4 + se * c(0, -design$efficacy[[2L]], qnorm(0.975)))
  expect_match(printed(summary(fit)), "3 overrun positive")
  at <- function(...) tidy(cumau_ci(design, looks = looks[1:2], method = "overall", ...))
  expect_close(vapply(confint(fit), function(null) quietly(at(null = null))$p.value, 0), 0.05)
  expect_close(at(alternative = "greater", level = 0.975)[4:5], c(confint(fit)[[1L]], Inf))
  expect_close(at(alternative = "less", level = 0.975)[4:5], c(-Inf, confint(fit)[[2L]]))
  expect_message(check <- cross_check(fit), "leaves out `method = \"overall\"`")
  expect_identical(unique(check$method), "sequential")
  expect_close(check$difference, 0, 1e-6)
})

test_that("a design whose boundaries are not those of the level says that they can disagree", {
  design <- enrichment_design(1, sizes = c(100, 200), sigma = 1, efficacy = 1.8)
  expect_warning(fit <- cumau_ci(design, 0.38, method = "overall"), "disagree.*here they do\\.")
  # Pocock's constant for two looks.
  expect_close(confint(fit)[[1L]], 0.38 - 0.2 * 2.178, 0.002)
  expect_close(confint(fit, level = 0.99)[[1L]], 0.38 - 0.2 * 2.772, 0.002)
  expect_silent(cumau_ci(design, 0.6, method = "overall"))
  own <- enrichment_design(1, rule_cases(z(full) > 1.8 ~ success(full), TRUE ~ full), 100, 100, 1)
  expect_caution(quietly(cumau_ci(own, 0.38, method = "overall")), "own successes are not calibr")
})

test_that("information far from the plan is cautioned, and ordinary noise is not", {
  fit <- function(se) {
    looks <- looks_of(c(0.4, 0, 0.3, NA, 0.3, NA), se, c("positive", "negative"))
    cumau_ci(bounded_design(), looks = looks)
  }
  expect_warning(fit(c(0.2, 0.2, 0.19, NA, 0.1, NA)), "looks' shares of information")
  expect_warning(fit(c(0.2, 0.4, 0.127, NA, 0.1, NA)), "subgroups' shares of information")
  expect_silent(fit(2 * c(0.21, 0.18, 0.125, NA, 0.1, NA)))
  # Only a threshold on the estimates' scale makes the whole size matter.
  scaled <- enrichment_design(1, rule_cases(full > 0.1 ~ full), 100, 100, 1)
  looks <- looks_of(c(0.5, 0.5), 4 / sqrt(c(100, 200)))
  expect_warning(cumau_ci(scaled, looks = looks, method = "overall"), "0.25 times the planned")
})

test_that("what it cannot give is an error if asked for, and a caution if only the default", {
  success <- list(c(0.4, 0), 0.4)
  fit <- function(...) cumau_ci(bounded_design(), looks = success, population = "negative", ...)
  expect_refusal(fit(method = "overall"), "only for the selected population, \"positive\"")
  expect_refusal(enrich_fit(method = "overall", level = 0.1), "1e-8 to 0.4 in each tail")
  expect_refusal(
    quietly(enrich_fit(method = "overall", selected_on = c(0.1, 0.1), correlation = 0.5)),
    "only for the endpoint that the rules saw"
  )
  expect_message(others <- fit(), "no Overall result")
  expect_warning(coef(others), "\"sequential\" results")
  five <- enrichment_design(rep(0.2, 5L), rule_each(0), sizes = 1:2, sigma = 1, efficacy = 2.5)
  expect_refusal(cumau_ci(five, rep(9, 5L), method = "overall"), "`method = \"sequential\"` has no")
  expect_identical(
    unique(tidy(quietly(cumau_ci(five, rep(9, 5L))))$method),
    c("sequential", "naive")
  )
  expect_message(simulate_trials(five, rep(0, 5L), 10), "overall interval is left out")
})

test_that("after a later stop for futility, the sequential interval remains", {
  fit <- function(...) quietly(cumau_ci(bounded_design(), looks = list(...)))
  later <- fit(c(0.2, 0), 0.03)
  expect_identical(tidy(later)$population, c("positive", "positive"))
  expect_identical(tidy(later)$method, c("sequential", "naive"))
  expect_caution(later, "stand in for Overall")
  expect_identical(unique(tidy(fit(c(0, 0)))$method), "naive")
})

test_that("its p-value is the same at any level, and is the level at either limit", {
  failed <- list(c(0.45, -0.1), 0.25, 0.215)
  at <- function(level, ...) {
    tidy(quietly(cumau_ci(
      bounded_design(),
      looks = failed,
      level = level,
      method = "overall",
      ...
    )))
  }
  levels <- c(0.5, 0.95, 0.97, 0.99, 0.999)
  rows <- do.call(rbind, lapply(levels, at))
  expect_identical(rows$p.value, rep(rows$p.value[[2L]], 5L))
  expect_gt(rows$p.value[[2L]], 0.05)
  for (limits in rows[4:5]) {
    expect_close(vapply(limits, function(null) at(0.95, null = null)$p.value, 0), 1 - levels)
  }
  sides <- c(at(0.9, alternative = "greater")$p.value, at(0.9, alternative = "less")$p.value)
  expect_close(sides[[1L]], rows$p.value[[1L]] / 2)
  expect_gt(sides[[2L]], 0.9)
})

test_that("its p-value keeps its size far into the tail", {
  design <- bounded_design(futility = NULL)
  for (size in c(0.05, 0.01, 0.002, 0.001)) {
    trials <- simulate_trials(design, c(0, 0), 1e6, method = "overall", level = 1 - size, seed = 1)
    expect_lt(trials$power$false_claim[[2L]], size / 2 + 4 * sqrt(size / 2 / 1e6))
  }
  for (tail in c(0.01, 0.001)) {
    between <- margins_at(design, "overstates", tail)$k
    expect_close(between, searched_margins(design, "overstates", tail)$k, 0.003)
  }
})

test_that("a trial that shows nothing has a p-value too", {
  design <- enrichment_design(1, sizes = 1:3 * 200, sigma = 1, efficacy = "obrien_fleming")
  for (last in c(-0.03, 0, 0.03)) {
    p <- tidy(cumau_ci(design, looks = list(0, 0, last)))$p.value
    expect_true(p[[1L]] >= p[[3L]] && p[[1L]] <= 1 && (p[[1L]] == 1) == (last == 0))
  }
})
