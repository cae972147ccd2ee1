trial <- make_trial()
with_values <- function(values, answers = c("No", "Yes")) {
  transform(trial, answer = replace(answers[1L + trial$cured], seq_along(values), values))
}
estimate <- function(formula, data, ...) stage_estimates(formula, data, "group", ...)

test_that("a value that says nothing is pointed out where a comparison counts it", {
  for (value in c("Unknown", "ND", ".A", "not done", "?", "99")) {
    data <- with_values(rep(value, 3L))
    expect_warning(estimate(answer == "Yes" ~ arm, data), "counts as no event, in 3 rows")
  }
  expect_warning(estimate(answer != "No" ~ arm, data), "counts as an event")
  expect_warning(estimate(answer == 1 ~ arm, with_values(9, 0:1)), "\"9\" counts as no event")
  expect_warning(estimate(answer == "Yes" ~ arm, with_values("Y")), "but \"Y\" as none")
  two <- with_values(NULL, c("Unknown", "Yes"))
  expect_warning(estimate(answer ~ arm, two, event = "Yes"), "\"Unknown\" counts as no event")
  skip_if_not_installed("survival")
  status <- with_values("unknown", c("alive", "dead"))
  expect_warning(estimate(Surv(time, answer == "dead") ~ arm, status), "counts as no event")
})

test_that("the comparison keeps its meaning, and one that was thought through is silent", {
  data <- with_values(rep("NE", 9L))
  counted <- transform(data, answer = answer == "Yes")
  doubted <- quietly(estimate(answer == "Yes" ~ arm, data))
  expect_same_estimates(doubted, estimate(answer ~ arm, counted))
  expect_silent(estimate(!answer %in% c("No", "NE") ~ arm, data))
  expect_silent(estimate(answer %in% c("Yes", "Y") ~ arm, with_values("Y")))
  expect_silent(estimate(answer == "CR" ~ arm, with_values(c("SD", "PR"), c("PD", "CR"))))
  expect_silent(estimate(answer == 1 ~ arm, with_values(2:9, 0:1)))
})
