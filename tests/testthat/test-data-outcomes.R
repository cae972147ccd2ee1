trial <- make_trial()
estimate <- function(formula, data = trial, ...) stage_estimates(formula, data, "group", ...)

test_that("`event` names the value that counts, as the messages advise", {
  expected <- estimate(smoker == "Yes" ~ arm)
  expect_refusal(estimate(smoker ~ arm), "`event = \"No\"` or `event = \"Yes\"`")
  expect_identical(estimate(smoker ~ arm, event = "Yes"), expected)
  expect_identical(estimate(factor(smoker) ~ arm, event = "yes "), expected)
  expect_equal(estimate(smoker ~ arm, event = "No")$estimate, -expected$estimate)
  coded <- transform(trial, code = 1 + (smoker == "Yes"))
  expect_refusal(estimate(code ~ arm, coded, measure = "risk_difference"), "with `event`")
  expect_identical(estimate(code ~ arm, coded, event = 2), expected)
})

test_that("`event` is refused where it cannot apply", {
  expect_refusal(estimate(smoker ~ arm, event = "Y"), "The values are \"No\", \"Yes\"")
  expect_refusal(estimate(smoker ~ arm, event = c("No", "Yes")), "`event` must be one value")
  expect_refusal(estimate(site ~ arm, event = "west"), "`site == \"north\"`")
  skip_if_not_installed("survival")
  expect_refusal(estimate(Surv(time, status) ~ arm, event = 1), "inside the outcome")
})

test_that("ADaM's censoring flag gets advice that works", {
  skip_if_not_installed("survival")
  adam <- transform(trial, CNSR = (1 - status) * look)
  expect_refusal(estimate(Surv(time, 1 - CNSR) ~ arm, adam), "`CNSR == 0`")
  expect_identical(estimate(Surv(time, CNSR == 0) ~ arm, adam), estimate(Surv(time, status) ~ arm))
  expect_warning(
    estimate(Surv(time, CNSR) ~ arm, transform(trial, CNSR = 1 - status)),
    "counts the censored patients as events"
  )
  expect_refusal(estimate(Surv(time, status == 2) ~ arm), "never occurs: 2")
})

test_that("an outcome function finds its own columns, as it does in coxph()", {
  skip_if_not_installed("survival")
  adam <- transform(trial, AVAL = time, CNSR = 1 - status)
  adam$notes <- as.list(adam$site)
  from_adam <- function() {
    columns <- mget(c("AVAL", "CNSR"), parent.frame())
    survival::Surv(columns$AVAL, columns$CNSR == 0)
  }
  table <- estimate(from_adam() ~ arm + age, rbind(NA, adam))
  expect_direct_fit(table, adam, function(data) survival::coxph(from_adam() ~ arm + age, data))
  expect_refusal(estimate(from_adam() ~ arm), "Cannot evaluate `formula` at `from_adam()`")
})

test_that("a status that is a factor gets advice that works", {
  skip_if_not_installed("survival")
  states <- transform(trial, state = factor(status, 0:1, c("alive", "dead")))
  expect_refusal(estimate(Surv(time, state) ~ arm, states), "as in `state == \"dead\"`")
  expect_identical(
    estimate(Surv(time, state == "dead") ~ arm, states),
    estimate(Surv(time, status) ~ arm)
  )
  expect_refusal(estimate(Surv(time, status, type = "left") ~ arm), "of type \"left\"")
})
