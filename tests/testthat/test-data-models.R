skip_if_not_installed("MASS")
skip_if_not_installed("survival")
trial <- make_trial()
estimate <- function(formula, data = trial, ...) stage_estimates(formula, data, "group", ...)
logistic <- function(formula) function(data) stats::glm(formula, stats::binomial(), data)

test_that("adjusted risks are standardised, with a sandwich variance", {
  skip_if_not_installed("sandwich")
  formula <- cured ~ arm + age + site
  expect_direct_fit(estimate(formula), trial, function(x) direct_standardised(formula, x), 1e-6)
  expect_direct_fit(
    estimate(formula, measure = "log_risk_ratio"),
    trial,
    function(x) direct_standardised(formula, x, log),
    1e-6
  )
})

test_that("the adjusted risk difference's standard error is the bootstrap's, in a wrong model", {
  withr::local_seed(2)
  data <- data.frame(group = "A", arm = stats::rbinom(400L, 1L, 0.7), x = stats::rnorm(400L))
  data$y <- stats::rlogis(400L) < 2 * data$x + data$arm * data$x^2 - 1
  resampled <- replicate(1500L, {
    rows <- sample(400L, replace = TRUE)
    x <- cbind(1, data$x[rows])
    b <- stats::glm.fit(cbind(x, data$arm[rows]), data$y[rows], family = stats::binomial())$coef
    mean(stats::plogis(x %*% b[1:2] + b[[3L]]) - stats::plogis(x %*% b[1:2]))
  })
  # Three standard errors of the bootstrap's own.
  expect_close(estimate(y ~ arm + x, data)$se / stats::sd(resampled), 1, 3 / sqrt(2 * 1500))
  expect_gt(estimate(y ~ arm, data)$se / stats::sd(resampled), 1.1)
})

test_that("a risk ratio without covariates is that of a log-binomial model", {
  log_binomial <- function(data) {
    stats::glm(cured ~ arm, stats::binomial("log"), data, control = list(epsilon = 1e-14))
  }
  expect_direct_fit(estimate(cured ~ arm, measure = "log_risk_ratio"), trial, log_binomial, 1e-6)
})

test_that("an arm of one outcome is refused only where the effect is infinite", {
  none <- transform(trial, cured = cured & arm == 1L)
  treated_risk <- function(data) {
    model <- stats::glm(cured ~ age, stats::binomial(), data[data$arm == 1L, ])
    mean(stats::predict(model, data, type = "response"))
  }
  expect_close(estimate(cured ~ arm + age, none)$estimate, by(none, none$group, treated_risk), 1e-6)
  expect_refusal(estimate(cured ~ arm, none, measure = "log_risk_ratio"), "among controls")
  expect_close(
    estimate(!cured ~ arm, none, measure = "log_risk_ratio")$estimate,
    log(with(trial[trial$arm == 1L, ], tapply(!cured, group, mean)))
  )
  expect_refusal(estimate(age > 60 ~ arm + age), "separate the outcomes")
})

test_that("rates are negative binomial, or Poisson without overdispersion", {
  formula <- flares ~ arm + age + offset(log(years))
  rates <- function(data) estimate(formula, data, measure = "log_rate_ratio")
  expect_direct_fit(rates(trial), trial, function(data) MASS::glm.nb(formula, data))
  even <- transform(trial, flares = round(years * (3 + arm)))
  expect_direct_fit(rates(even), even, function(data) stats::glm(formula, stats::poisson(), data))
  expect_refusal(rates(transform(trial, flares = flares * arm)), "no events among controls")
  expect_refusal(rates(transform(trial, flares = flares / 2)), "must be a count of events")
})

test_that("a rate ratio maximises the likelihood where glm.nb() fails", {
  data <- data.frame(group = "A", arm = 0:1, y = c(rep(0, 34L), 1, 300, 250, 2, 0, 900))
  expect_false(is.null(suppressWarnings(MASS::glm.nb(y ~ arm, data))$th.warn))
  means <- tapply(data$y, data$arm, mean)
  likelihood <- function(size) sum(stats::dnbinom(data$y, size, mu = means, log = TRUE))
  size <- stats::optimize(likelihood, c(1e-3, 1), maximum = TRUE, tol = 1e-10)$maximum
  expect_close(
    estimate(y ~ arm, data, measure = "log_rate_ratio")[2:3],
    c(diff(log(means)), sqrt(sum((1 / means + 1 / size) / 20))),
    1e-3
  )
})

test_that("an ordered outcome gives proportional odds for the higher categories", {
  # polr() takes its Hessian from finite differences.
  direct <- function(data) direct_polr(grade ~ arm + scale(age) + site, data)
  expect_direct_fit(estimate(grade ~ arm + age + site), trial, direct, 1e-5)
  expect_direct_fit(estimate(grade ~ arm + I(1e6 * age) + site), trial, direct, 1e-5)
  expect_equal(estimate(ordered(grade, -1:6) ~ arm), estimate(grade ~ arm))
  expect_direct_fit(estimate(ordered(cured) ~ arm), trial, logistic(cured ~ arm))
  apart <- transform(trial, grade = ordered(ifelse(arm == 1L, 2 + cured, 1 + cured)))
  expect_refusal(estimate(grade ~ arm, apart), "separate the outcomes")
  flat <- transform(trial, grade = replace(grade, group == "B", "1"))
  expect_refusal(estimate(grade ~ arm, flat), "\"B\": the outcome has no variation")
})

test_that("`ties` reaches the Cox model, and no other", {
  formula <- Surv(time, status) ~ arm + strata(site)
  for (ties in c("efron", "breslow", "exact")) {
    direct <- function(data) direct_cox(formula, data, ties = ties)
    expect_direct_fit(estimate(formula, ties = ties), trial, direct)
  }
  expect_refusal(estimate(formula, ties = "sas"), "`ties` must be one of")
  expect_refusal(estimate(score ~ arm, ties = "efron"), "`ties` is only for a hazard ratio")
  expect_refusal(estimate(Surv(time - 1, time, status) ~ arm, ties = "exact"), "start and stop")
})

test_that("a coefficient other than the arm's may run off", {
  tiny <- trial
  tiny[1:8, c("site", "cured", "grade", "flares", "status")] <- list("tiny", FALSE, "0", 0, 0)
  rest <- tiny[-(1:8), ]
  odds <- estimate(cured ~ arm + site, tiny, measure = "log_odds_ratio")
  expect_direct_fit(odds, tiny, logistic(cured ~ arm + site))
  formula <- Surv(time, status) ~ arm + site
  expect_direct_fit(estimate(formula, tiny), tiny, function(data) direct_cox(formula, data))
  # In the limit, that site says nothing about the arm.
  rates <- estimate(flares ~ arm + site, tiny, measure = "log_rate_ratio")
  expect_direct_fit(rates, rest, function(data) MASS::glm.nb(flares ~ arm + site, data), 1e-4)
  ordinal <- estimate(grade ~ arm + site, tiny)
  expect_direct_fit(ordinal, rest, function(data) direct_polr(grade ~ arm + site, data), 1e-4)
  share <- as.vector(table(rest$group) / table(tiny$group))
  expect_close(
    estimate(cured ~ arm + site, tiny)$estimate,
    share * estimate(cured ~ arm + site, rest)$estimate,
    1e-6
  )
  outlying <- transform(trial, age = replace(age, which.max(cured), 900))
  odds <- estimate(cured ~ arm + age, outlying, measure = "log_odds_ratio")
  expect_direct_fit(odds, outlying, logistic(cured ~ arm + age))
})

test_that("an infinite effect is refused even where its standard error looks sane", {
  withr::local_seed(1)
  # Only three patients share a site with the other arm, and none of them has an event.
  data <- data.frame(group = "A", arm = 0:1, site = 0:1, y = stats::runif(1e5) < 0.5)
  data[c(1L, 3L, 5L), c("arm", "y")] <- list(1L, FALSE)
  expect_lt(arm_effect(logistic(y ~ arm + site)(data))[[2L]], 50)
  expect_refusal(estimate(y ~ arm + site, data, measure = "log_odds_ratio"), "did not converge")
  late <- transform(trial, time = time + 1000 * arm)
  expect_refusal(estimate(Surv(time, status) ~ arm + cluster(family), late), "did not converge")
})

test_that("covariates that determine the arm are refused, also with the help of strata", {
  data <- transform(trial, z = arm + 2 * (site == "west"))
  expect_refusal(estimate(Surv(time, status) ~ arm + z + strata(site), data), "determine the arm")
  expect_refusal(estimate(Surv(time, status) ~ arm + strata(z), data), "determine the arm")
  spread <- transform(trial, z = 10 * arm + 100 * (site == "west"))
  expect_refusal(
    estimate(Surv(time, status) ~ arm + ridge(z, theta = 0) + strata(site), spread),
    "determine the arm"
  )
  expect_equal(
    estimate(Surv(time, status) ~ arm + age * strata(group) + site + strata(site)),
    estimate(Surv(time, status) ~ arm + age + strata(site)),
    # Each term costs a degree of freedom, even if the strata absorb it.
    ignore_attr = "df"
  )
  for (formula in c(score ~ arm + z + site, cured ~ arm + z + site, grade ~ arm + z + site)) {
    expect_refusal(estimate(formula, data), "the covariates determine the arm")
  }
})

test_that("arms with the same outcomes differ by exactly nothing", {
  withr::local_seed(1)
  for (trial in 1:10) {
    scores <- sample(c(0.1, 0.7, 0.3), 30L, TRUE)
    patients <- data.frame(group = "A", arm = rep(0:1, each = 30L), y = c(scores, sample(scores)))
    estimate <- function(...) {
      silently(stage_estimates(..., data = patients, subgroup = "group"))$estimate
    }
    expect_identical(
      c(estimate(y ~ arm), estimate(y > 0.2 ~ arm, measure = "log_odds_ratio")),
      c(0, 0)
    )
  }
})
