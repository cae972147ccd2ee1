skip_if_not_installed("MASS")
trial <- make_trial()
graded <- function(levels) transform(trial, grade = levels[pmin(as.integer(grade), length(levels))])
estimate <- function(formula, levels) stage_estimates(formula, graded(levels), "group")
severities <- c("none", "mild", "moderate", "severe")

test_that("levels that the alphabet put in order get a caution that shows them", {
  expect_warning(estimate(ordered(grade) ~ arm, severities), "mild < moderate < none < severe")
  scales <- list(
    c("Low", "Medium", "High"),
    c("PD", "SD", "PR", "CR"),
    c("1 day", "2 days", "10 days"),
    c("none", "Grade 1", "Grade 2")
  )
  for (levels in scales) {
    column <- transform(graded(levels), grade = factor(grade, ordered = TRUE))
    expect_warning(stage_estimates(grade ~ arm, column, "group"), "alphabetical order")
  }
})

test_that("the advice for text gives polr() on the true order", {
  expect_refusal(estimate(grade ~ arm, severities), "`ordered(grade, levels = c(...))`")
  table <- expect_silent(estimate(ordered(grade, levels = severities) ~ arm, severities))
  direct <- function(data) direct_polr(ordered(grade, severities) ~ arm, data)
  expect_direct_fit(table, graded(severities), direct, 1e-4)
})

test_that("an order that is given, or that the names bear out, is silent", {
  scales <- list(
    1:5,
    c("Mild", "Moderate", "Severe"),
    c("better", "same", "worse"),
    paste("Grade", 0:4),
    c("1 - none", "2 - mild", "3 - bad"),
    paste("Stage", c("I", "II", "III", "IV")),
    c("A", "B", "C")
  )
  for (levels in scales) {
    expect_silent(estimate(ordered(grade) ~ arm, levels))
  }
  outcomes <- c("alive", "bedridden", "dead")
  expect_silent(estimate(ordered(grade, outcomes) ~ arm, outcomes))
})
