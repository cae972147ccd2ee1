trial <- make_trial()
looks <- function(formula, data = trial, ...) look_estimates(formula, data, "group", "look", ...)
arm_sizes <- function(table) matrix(attr(table, "counts")$patients, 2L)
analyses <- list(
  list(score ~ arm + poly(age, 2)),
  list(score ~ arm, sigma = c(A = 1, B = 2)),
  list(smoker ~ arm, event = "Yes"),
  list(cured ~ arm + age),
  list(cured ~ arm + site, measure = "log_risk_ratio"),
  list(cured ~ arm + age, measure = "log_odds_ratio"),
  list(grade ~ arm + site),
  list(flares ~ arm + offset(log(years)), measure = "log_rate_ratio")
)

test_that("each look has what its analysis saw, and a dropped subgroup repeats its row", {
  skip_if_not_installed("MASS")
  enriched <- trial[trial$group == "A" | trial$look < 3L, ]
  for (analysis in analyses) {
    table <- do.call(looks, c(analysis, list(data = enriched)))
    guard <- c("look_df", if (all.vars(analysis[[1L]])[[1L]] %in% c("cured", "smoker")) "null_se")
    expect_named(table, c("look", "subgroup", "estimate", "se", "n", "model_se", "df", guard))
    for (look in 1:3) {
      seen <- list(data = enriched[enriched$look <= look, ], subgroup = "group")
      stage <- do.call(stage_estimates, c(analysis, seen))
      expect_identical(columns_of(table[table$look == look, 2:5]), columns_of(stage))
    }
    expect_identical(columns_of(table[6L, -1L]), columns_of(table[4L, -1L]))
    expect_true(all(diff(table$model_se[table$subgroup == "A"]) < 0))
    expect_close(table$model_se[5:6] / table$se[5:6], 1, 0.05)
  }
})

test_that("a mean difference has lm()'s standard error for the pooled variance", {
  one <- transform(trial, group = "all")
  table <- looks(score ~ arm + age, one)
  fits <- lapply(1:3, function(k) stats::lm(score ~ arm + age, one[one$look <= k, ]))
  expect_close(table[3L, c("estimate", "model_se")], arm_effect(fits[[3L]]), 1e-12)
  expect_close(table$df, fits[[3L]]$df.residual)
  sigmas <- vapply(fits, stats::sigma, 0)
  expect_close(table$model_se, table$se / sigmas * sigmas[[3L]])
  known <- looks(score ~ arm, sigma = 2)
  expect_close(known[c("model_se", "df")], c(known$se, rep(Inf, 6L)))
})

test_that("risks are pooled over the looks, and shrunk for a difference", {
  one <- transform(trial, group = "all")
  n <- as.vector(table(one$arm))
  events <- as.vector(tapply(one$cured, one$arm, sum))
  expect_pooled <- function(measure, variance) {
    table <- looks(cured ~ arm, one, measure = measure)
    expect_close(table$model_se, sqrt(colSums(variance / arm_sizes(table))), 1e-7)
    expect_close(table$df, sum(n) - 2)
  }
  risk <- events / n
  shrunk <- (events + 1) / (n + 2)
  expect_pooled("risk_difference", shrunk * (1 - shrunk))
  expect_pooled("log_risk_ratio", pmax((1 - risk) / risk, (1 - shrunk) / shrunk))
  expect_pooled("log_odds_ratio", 1 / (risk * (1 - risk)))
})

test_that("rates take their dispersion from all the data", {
  skip_if_not_installed("MASS")
  one <- transform(trial, group = "all")
  table <- looks(flares ~ arm, one, measure = "log_rate_ratio")
  variance <- 1 / tapply(one$flares, one$arm, mean) + 1 / MASS::glm.nb(flares ~ arm, one)$theta
  expect_close(table$model_se^2, colSums(as.vector(variance) / arm_sizes(table)) * 240 / 238, 1e-6)
})

test_that("arms of one outcome at an early look do not block a risk difference", {
  early <- trial$look == 1L & trial$group == "A"
  none <- transform(trial, cured = cured & !early)
  for (formula in c(cured ~ arm, cured ~ arm + age)) {
    table <- looks(formula, none)
    n <- arm_sizes(table)[, 1L]
    expect_close(table[1L, c("estimate", "se")], c(0, sqrt(sum((n + 1) / (n + 2)^2 / n))))
  }
  separated <- transform(trial, cured = ifelse(early, arm == 1L & age > 60, cured))
  expect_warning(table <- looks(cured ~ arm + age, separated), "\"A\" at look 1 is not adjusted")
  expect_identical(table$estimate[[1L]], looks(cured ~ arm, separated)$estimate[[1L]])
  expect_refusal(looks(cured ~ arm, none, measure = "log_odds_ratio"), "\"A\" at look 1: it has no")
  expect_refusal(looks(score > 99 ~ arm), "the same for every patient")
})

test_that("a look that is missing, fractional or skipped is named with its rows", {
  with_look <- function(value) {
    looks(score ~ arm, transform(trial, look = replace(look, c(4, 9), value)))
  }
  expect_refusal(with_look(NA), "look is missing in 2 rows of `data`: 4, 9")
  for (value in c(1.5, 0, Inf)) {
    expect_refusal(with_look(value), "not a whole number from 1 in 2 rows of `data`: 4, 9")
  }
  expect_refusal(with_look(2024), "skips look 4 in 2 rows")
  expect_refusal(with_look("final"), "look holds text")
  expect_refusal(look_estimates(score ~ arm, trial, "group"), "needs `look`")
  expect_refusal(look_estimates(score ~ arm, trial, "group", analysis), "in quotes")
  expect_refusal(looks(score ~ arm, cuts = 1:2), "only for a time to an event")
  late <- transform(trial, look = pmax(look, 2L * (group == "B" & arm == 1L)))
  expect_refusal(looks(score ~ arm, late), "\"B\" has no patient in the treatment arm at look 1")
})

test_that("patients left out are counted once, and empty rows not at all", {
  holed <- rbind(NA, transform(trial, score = replace(score, 1:2, NA)))
  expect_warning(table <- looks(score ~ arm, holed), "Left out 2 patients")
  expect_same_estimates(table, looks(score ~ arm, trial[-(1:2), ]))
})
