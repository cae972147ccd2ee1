patients <- make_patients()
estimate <- function(formula, data = patients, ..., control = "placebo") {
  stage_estimates(formula, data, "group", control = control, ...)
}

# The arm's coefficient in each subgroup, from a model function called directly.
directly <- function(fit_model) {
  patients$arm <- factor(patients$arm, c("placebo", "drug"))
  t(vapply(
    split(patients, patients$group),
    function(data) {
      model <- fit_model(data)
      c(
        stats::coef(model)[["armdrug"]],
        sqrt(stats::vcov(model)[["armdrug", "armdrug"]]),
        nrow(data)
      )
    },
    double(3L)
  ))
}

test_that("estimates are those of lm(), glm() and coxph()", {
  expect_identical(estimate(score ~ arm)$subgroup, c("ganglia", "lobar"))
  for (formula in c(
    score ~ arm,
    score ~ arm + poly(age, 2) * site,
    log(time) ~ arm + offset(age / 9)
  )) {
    expect_close(estimate(formula)[-1L], directly(function(data) stats::lm(formula, data)))
  }
  expect_close(
    estimate(responded ~ arm + age, measure = "log_odds_ratio")[-1L],
    directly(function(data) stats::glm(responded ~ arm + age, stats::binomial(), data))
  )
  skip_if_not_installed("survival")
  strata <- survival::strata
  formula <- survival::Surv(time, status) ~ arm + age + strata(site)
  expect_close(estimate(formula)[-1L], directly(function(data) survival::coxph(formula, data)))
})

test_that("a logical outcome gives Wald's risk difference", {
  risk <- tapply(patients$responded, patients[c("group", "arm")], mean)
  n <- table(patients[c("group", "arm")])
  expect_close(
    estimate(responded ~ arm)[2:3],
    c(risk[, "drug"] - risk[, "placebo"], sqrt(rowSums(risk * (1 - risk) / n)))
  )
  cut <- 3.5
  expect_identical(estimate(score > cut ~ arm), estimate(responded ~ arm))
})

test_that("a known sigma replaces the estimated one", {
  n <- table(patients[c("group", "arm")])
  expect_close(
    estimate(score ~ arm, sigma = c(lobar = 2, ganglia = 3))$se,
    c(3, 2) * sqrt(rowSums(1 / n))
  )
  expect_refusal(estimate(score ~ arm, sigma = c(2, 3)), "needs names")
  expect_refusal(estimate(responded ~ arm, sigma = 1), "only for a mean difference")
})

test_that("only a 0/1 or logical arm has a default control", {
  expected <- columns_of(estimate(score ~ arm))
  coded <- transform(patients, flag = arm == "drug", code = as.integer(arm == "drug"))
  expect_identical(columns_of(estimate(score ~ flag, coded, control = NULL)), expected)
  expect_identical(columns_of(estimate(score ~ code, coded, control = NULL)), expected)
  expect_identical(columns_of(estimate(score ~ I(arm == "drug"), control = NULL)), expected)
  expect_equal(estimate(score ~ code, coded, control = 1)$estimate, -expected$estimate)
  expect_refusal(estimate(score ~ arm, control = NULL), "`control` is needed")
  expect_refusal(estimate(score ~ I(code + 1), coded, control = NULL), "`control` is needed")
  expect_refusal(estimate(score ~ arm, control = "sham"), "not \"sham\"")
})

test_that("`treated` picks one of several arms", {
  three <- patients
  three$arm[1:30] <- "low dose"
  three$score[[1L]] <- NA
  expect_refusal(estimate(score ~ arm, three), "as `control` and `treated`")
  expect_silent(result <- estimate(score ~ arm, three, treated = "Drug"))
  expect_identical(result, estimate(score ~ arm, patients[-(1:30), ]))
  expect_identical(estimate(score ~ arm, control = NULL, treated = "drug"), estimate(score ~ arm))
  expect_refusal(estimate(score ~ arm, three, treated = "high"), "`treated` must be one of")
  expect_refusal(estimate(score ~ arm, treated = "placebo"), "are the same arm")
  expect_refusal(estimate(score ~ age + arm), "The arm must come first")
})

test_that("patients with missing values are counted in a warning", {
  holed <- patients
  holed$score[1:2] <- NA
  holed$arm[2:3] <- ""
  holed$group[4L] <- NA
  holed$age[5L] <- NA
  expect_warning(
    result <- estimate(score ~ arm, holed),
    "Left out 4 patients",
    class = "cumau_warning"
  )
  expect_same_estimates(result, estimate(score ~ arm, patients[-(1:4), ]))
  skip_if_not_installed("survival")
  formula <- survival::Surv(time, status) ~ arm + age
  expect_warning(result <- estimate(formula, holed), "2 in arm, 1 in age, 1 in group")
  expect_same_estimates(result, estimate(formula, patients[-(2:5), ]))
})

test_that("a category that is constant in a subgroup adjusts for nothing there", {
  data <- transform(patients, site = ifelse(group == "lobar", "north", site))
  data$age[data$group == "lobar"] <- 60
  for (formula in c(score ~ arm + site, score ~ arm + factor(site), score ~ arm + poly(age, 2))) {
    expect_equal(estimate(formula, data)[2L, ], estimate(score ~ arm)[2L, ])
  }
  expect_equal(estimate(score ~ arm + site:time, data)[2L, ], estimate(score ~ arm + time)[2L, ])
})

test_that("a subgroup that cannot be analysed is named", {
  in_lobar <- function(column, value, rows = TRUE) {
    rows <- patients$group == "lobar" & rows
    patients[rows, column] <- rep_len(value, nrow(patients))[rows]
    patients
  }
  odds <- function(formula, data) estimate(formula, data, measure = "log_odds_ratio")
  expect_refusal(
    estimate(score ~ arm, in_lobar("arm", "drug")),
    "\"lobar\" has no patient in the control"
  )
  expect_refusal(
    estimate(score ~ arm, in_lobar("score", 0.1)),
    "\"lobar\": the outcome has no residual"
  )
  expect_refusal(
    estimate(score ~ arm + site, in_lobar("site", patients$arm)),
    "\"lobar\": the covariates"
  )
  expect_refusal(
    estimate(responded ~ arm, in_lobar("responded", FALSE)),
    "\"lobar\": it has no events"
  )
  expect_refusal(
    odds(responded ~ arm, in_lobar("responded", TRUE, patients$arm == "drug")),
    "nothing but events among the treated"
  )
  expect_refusal(
    odds(responded ~ arm + age, in_lobar("responded", patients$age > 60)),
    "\"lobar\": the model did not converge"
  )
  expect_refusal(
    estimate(score ~ arm + poly(age, 2), in_lobar("age", 60:61)),
    "\"lobar\": poly(age, 2) cannot be evaluated there"
  )
  skip_if_not_installed("survival")
  hazard <- function(data) estimate(survival::Surv(time, status) ~ arm, data)
  expect_refusal(hazard(in_lobar("status", 0:2)), "Cannot evaluate `formula`")
  expect_refusal(hazard(in_lobar("time", -99)), "negative times")
  expect_refusal(hazard(in_lobar("status", 0)), "\"lobar\": it has no events")
  expect_refusal(
    hazard(in_lobar("time", patients$time + 100, patients$arm == "drug")),
    "did not converge"
  )
})

test_that("a bad formula or column is named", {
  expect_refusal(estimate(score ~ site), "site must hold two arms, but has 3")
  expect_refusal(estimate(scor ~ arm), "no column scor")
  expect_refusal(estimate(site ~ arm), "site holds text")
  expect_refusal(estimate(I(1 / status) ~ arm), "infinite values")
  expect_refusal(estimate(nonesuch(score) ~ arm), "Cannot evaluate `formula`")
  expect_refusal(estimate(score ~ arm, measure = "log_odds_ratio"), "must be logical or 0/1")
  expect_refusal(estimate(score ~ arm, measure = "log_hazard_ratio"), "Surv()")
  for (formula in c(score ~ arm * age, score ~ arm - 1, score ~ 1, score ~ ., ~arm)) {
    expect_refusal(estimate(formula), "outcome ~ arm + covariates")
  }
  expect_refusal(estimate(score ~ arm, as.matrix(patients)), "`data` must be a data frame")
  expect_refusal(stage_estimates(score ~ arm, patients, group), "in quotes")
  expect_refusal(stage_estimates(score ~ arm, patients, 1), "`subgroup`")
})
