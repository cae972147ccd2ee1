# Two treated patients for each control.
make_unequal <- function(n = 300L, control_sd = 2, noise = stats::rnorm, arm = c(0, 1, 1)) {
  arm <- rep_len(arm, n)
  score <- noise(n) * ifelse(arm == 0, control_sd, 1)
  data.frame(group = "all", arm, score, look = rep(1:3, each = n / 3))
}
summarise <- function(data) {
  by_arm <- function(f) as.vector(tapply(data$score, data$arm, f))
  arms <- list(n = by_arm(length), mean = by_arm(mean), sd = by_arm(stats::sd))
  summary_estimates(data.frame(subgroup = "all", arm = 0:1, arms))
}
robust_looks <- function(formula, data) {
  look_estimates(formula, data, "group", "look", variance = "robust")
}

test_that("without covariates the robust standard error and df are Welch's", {
  withr::local_seed(1)
  trial <- make_unequal()[sample(300L, 200L), ]
  table <- expect_silent(robust_looks(score ~ arm, trial))
  welch <- lapply(1:3, function(k) stats::t.test(score ~ arm, trial[trial$look <= k, ]))
  expect_close(table$se, lapply(welch, `[[`, "stderr"))
  expect_close(table$df, welch[[3L]]$parameter)
  variances <- as.vector(tapply(trial$score, trial$arm, stats::var))
  expect_close(table$model_se^2, colSums(variances / matrix(attr(table, "counts")$patients, 2L)))
})

test_that("with covariates it is the HC2 sandwich", {
  skip_if_not_installed("sandwich")
  trial <- transform(make_trial(), score = score * (1 + arm), twice = 2 * age)
  formula <- score ~ arm + age + twice + site + offset(years)
  sandwiched <- function(data) {
    model <- stats::lm(formula, data)
    c(stats::coef(model)[["arm"]], sqrt(sandwich::vcovHC(model, "HC2")[["arm", "arm"]]))
  }
  table <- stage_estimates(formula, trial, "group", variance = "robust")
  expect_direct_fit(table, trial, sandwiched)
  looks <- robust_looks(formula, trial)
  expect_close(looks$model_se[5:6], table$se)
  # A site's only patient adds nothing.
  alone <- rbind(trial, transform(trial[1L, ], site = "east"))
  expect_close(robust_looks(formula, alone)[c("se", "df")], looks[c("se", "df")])
})

test_that("`variance` is refused where it cannot apply", {
  trial <- make_trial()
  estimate <- function(formula, data = trial, ...) stage_estimates(formula, data, "group", ...)
  expect_identical(estimate(score ~ arm, variance = "pooled"), estimate(score ~ arm))
  expect_refusal(estimate(score ~ arm, variance = "welch"), "`variance` must be one of")
  expect_refusal(estimate(cured ~ arm, variance = "robust"), "only for a mean difference")
  expect_refusal(estimate(score ~ arm, variance = "robust", sigma = 1), "Leave one of them out")
  one_control <- transform(trial, arm = as.integer(duplicated(group)))
  expect_refusal(estimate(score ~ arm, one_control, variance = "robust"), "too few patients")
})

test_that("unequal arms with unequal variances get one caution, with its direction", {
  withr::local_seed(2)
  trial <- make_unequal()
  said <- capture_warnings(look_estimates(score ~ arm, trial, "group", "look"))
  expect_length(said, 1L)
  expect_match(said, "too\\s+small.*variance = \"robust\"")
  expect_warning(summarise(trial), "too\\s+small")
  reversed <- make_unequal(control_sd = 0.5)
  expect_warning(stage_estimates(score ~ arm, reversed, "group"), "too\\s+large")
})

test_that("equal arms, and equal variances of any shape, seldom get that caution", {
  withr::local_seed(3)
  is_cautioned <- function(...) {
    length(capture_warnings(stage_estimates(score ~ arm, make_unequal(...), "group"))) > 0L
  }
  for (noise in c(stats::rnorm, stats::rlnorm, function(n) stats::rt(n, 3))) {
    expect_lte(sum(replicate(40L, is_cautioned(90L, 1, noise))), 1L)
  }
  expect_false(any(replicate(20L, is_cautioned(control_sd = 3, arm = 0:1))))
  expect_silent(summarise(make_unequal(control_sd = 3, arm = 0:1)))
  expect_silent(summarise(make_unequal(control_sd = 1)))
})
