skip_if_not_installed("survival")
trial <- make_trial()
estimate <- function(formula, data = trial, ...) stage_estimates(formula, data, "group", ...)

test_that("survival's terms are honoured in a Cox model, with or without a prefix", {
  terms <- c(
    "strata(site)",
    "strata(site, smoker)",
    "strata(site) + strata(smoker)",
    "strata(site) * age",
    "strata(site):age",
    "cluster(family)",
    "pspline(age)",
    "frailty(family)",
    "frailty(site) + age",
    "ridge(age, years, theta = 1)"
  )
  for (term in terms) {
    written <- function(prefix) {
      stats::reformulate(c("arm", paste0(prefix, term)), "Surv(time, status)")
    }
    direct <- function(data) direct_cox(written(""), data)
    expect_direct_fit(estimate(written("")), trial, direct)
    expect_identical(estimate(written("survival::")), estimate(written("")))
  }
})

test_that("an offset is one with a prefix too, and a masked strata() is survival's", {
  expect_identical(
    estimate(score ~ arm + stats::offset(years)),
    estimate(score - years ~ arm)
  )
  expected <- estimate(Surv(time, status) ~ arm + strata(site))
  strata <- function(...) stop("another package's function")
  expect_identical(estimate(Surv(time, status) ~ arm + strata(site)), expected)
})

test_that("a term that the model cannot honour is refused by name", {
  refusals <- list(
    "random effect `(1 | family)`" = score ~ arm + (1 | family),
    "random effect `(1 + arm || family)`" = cured ~ arm + (1 + arm || family),
    "cannot take `cluster(family)`" = score ~ arm + survival::cluster(family),
    "cannot take `frailty(family)`" = cured ~ arm + frailty(family),
    "cannot take `pspline(age)`" = grade ~ arm + pspline(age),
    "cannot take `offset(years)`" = cured ~ arm + offset(years),
    "time transform `tt(age)`" = Surv(time, status) ~ arm + survival::tt(age),
    "`offset(years)` must be added" = score ~ arm + site:offset(years),
    "`offset(years)` must be added" = score ~ arm - offset(years),
    "`cluster(family)` must be added" = Surv(time, status) ~ arm + I(cluster(family)),
    "ignores cluster()" = Surv(time, status) ~ arm + pspline(age) + cluster(family),
    "only one cluster" = Surv(time, status) ~ arm + cluster(group),
    "at `Error(family)`" = score ~ arm + Error(family),
    "`list(age)` in `formula` must give one value a row" = score ~ arm + list(age),
    "with the arm first" = Surv(time, status) ~ strata(smoker) + arm,
    "with the arm first" = score ~ arm + score
  )
  for (i in seq_along(refusals)) {
    expect_refusal(estimate(refusals[[i]]), names(refusals)[[i]])
  }
})

test_that("counts with an exposure are not taken for a mean difference unasked", {
  formula <- flares ~ arm + offset(log(years))
  expect_refusal(estimate(formula), "measure = \"log_rate_ratio\"")
  logged <- transform(trial, x = log(years), log_years = log(years))
  expect_refusal(estimate(flares ~ arm + offset(log_years), logged), "like a rate")
  expect_warning(estimate(flares ~ arm + offset(x), logged), "like a rate")
  expect_silent(estimate(flares ~ arm + offset(age)))
  linear <- estimate(formula, measure = "mean_difference")
  expect_direct_fit(linear, trial, function(data) stats::lm(formula, data))
})

test_that("the outcome is evaluated on all rows, and covariates within each subgroup", {
  shifted <- transform(trial, score = score + (group == "A"), age = age + 5 * (group == "A"))
  shifted$high <- shifted$score > stats::median(shifted$score)
  expect_identical(
    estimate(score > stats::median(score) ~ arm, shifted, measure = "log_odds_ratio"),
    estimate(high ~ arm, shifted, measure = "log_odds_ratio")
  )
  formula <- score ~ arm + I(age > stats::median(age))
  expect_direct_fit(estimate(formula, shifted), shifted, function(data) stats::lm(formula, data))
})

test_that("any formula on any form of the columns gives the direct fit, or is refused", {
  lapply(c("bit64", "haven", "MASS", "sandwich"), skip_if_not_installed)
  withr::local_seed(8)
  pick <- function(choices) choices[[sample.int(length(choices), 1L)]]
  spaces <- function(x) strrep(" ", sample(0:2, length(x), TRUE))
  pad <- function(x) paste0(spaces(x), x, spaces(x))
  text_forms <- list(
    identity,
    pad,
    function(x) factor(pad(x)),
    function(x) factor(x, c("unused", rev(sort(unique(x))))),
    function(x) haven::labelled(pad(x), stats::setNames(nm = unique(x)))
  )
  whole_forms <- list(as.double, bit64::as.integer64, function(x) haven::labelled(x, c(none = -1L)))
  logistic <- function(formula, data) stats::glm(formula, stats::binomial(), data)
  models <- list(
    list("mean_difference", c("score", "as.numeric(grade)", "log(time)"), stats::lm),
    list("risk_difference", c("cured", "grade <= 1", "smoker == 'Yes'"), direct_standardised),
    list("log_risk_ratio", c("cured", "flares > 1"), function(...) direct_standardised(..., log)),
    list("log_odds_ratio", c("cured", "smoker != 'No'"), logistic),
    list("log_odds_ratio", "grade", direct_polr),
    list("log_rate_ratio", "flares", function(f, x) do.call(MASS::glm.nb, list(f, x))),
    list("log_hazard_ratio", c("Surv(time, status)", "Surv(time, status == 1)"), direct_cox)
  )
  plain <- c(
    "site",
    "factor(site)",
    "I(site == 'west')",
    "I(site %in% c('west', 'north'))",
    "site:years",
    "scale(age)",
    "poly(age, 2)",
    "cut(age, 3)",
    "I(age > 60)",
    "factor(family %% 3)",
    "strata(site)"
  )
  special <- c("offset(log(years))", "cluster(family)", "pspline(age)", "frailty(family)")
  never <- c("tt(age)", "(1 | family)")
  refused <- logical()
  for (case in 1:120) {
    model <- pick(models)
    extra <- if (stats::runif(1L) < 0.4) pick(c(special, special[[1L]], never))
    terms <- c("arm", sample(plain, sample(0:1, 1L)), if (stats::runif(1L) < 0.5) "years", extra)
    formula <- stats::reformulate(terms, pick(model[[2L]]), env = asNamespace("survival"))
    if (stats::runif(1L) < 0.5) {
      terms <- sub("^offset", "stats::offset", terms)
      terms <- sub("^(strata|cluster|pspline|frailty|tt)", "survival::\\1", terms)
    }
    data <- trial
    data[c("group", "site", "smoker")] <- lapply(data[c("group", "site", "smoker")], function(x) {
      pick(text_forms)(x)
    })
    wholes <- c("arm", "age", "family", "flares", "time", "status")
    data[wholes] <- lapply(data[wholes], function(x) pick(whole_forms)(x))
    result <- tryCatch(
      estimate(stats::reformulate(terms, formula[[2L]]), data, measure = model[[1L]]),
      cumau_error = identity
    )
    honoured <- switch(
      model[[1L]],
      log_hazard_ratio = special,
      risk_difference = ,
      log_risk_ratio = NULL,
      "offset(log(years))"
    )
    refused[[case]] <- inherits(result, "cumau_error")
    expect_identical(refused[[case]], !all(extra %in% honoured), info = deparse1(formula))
    if (!refused[[case]]) {
      # polr() and glm.nb() stop within this of their maxima.
      result <- result[order(result$subgroup), ]
      expect_direct_fit(result, trial, function(part) model[[3L]](formula, part), 1e-4)
    }
  }
  expect_gt(sum(!refused), 80L)
  expect_gt(sum(refused), 10L)
})
