trial <- make_trial()
estimate <- function(formula, data = trial, ...) stage_estimates(formula, data, "group", ...)
with_column <- function(...) transform(trial, ...)
smoking <- estimate(smoker == "Yes" ~ arm)

test_that("a factor's unused levels reach the expression", {
  gapped <- with_column(grade = replace(grade, grade == "2", "4"))
  gapped$rank <- as.numeric(gapped$grade)
  expect_identical(estimate(as.numeric(grade) ~ arm, gapped), estimate(rank ~ arm, gapped))
  expect_silent(result <- estimate(grade <= 2 ~ arm, gapped))
  expect_identical(result, estimate(rank <= 3 ~ arm, gapped))
  expect_refusal(estimate(grade <= 7 ~ arm), "never occurs: 7")
})

test_that("a factor's own contrasts and missing level are kept", {
  data <- with_column(site = factor(site), smoker = replace(smoker, 1:30, NA))
  for (formula in c(score ~ arm + stats::C(site, "contr.poly", 1), score ~ arm + addNA(smoker))) {
    expect_direct_fit(estimate(formula, data), data, function(part) stats::lm(formula, part))
  }
})

test_that("value labels reach the expression", {
  skip_if_not_installed("haven")
  trial$coded <- haven::labelled(1 + (trial$smoker == "No"), c(Yes = 1, No = 2))
  expect_identical(estimate(haven::as_factor(coded) == "Yes" ~ arm, trial), smoking)
  expect_identical(estimate(coded == 1 ~ arm, trial), smoking)
  expect_identical(estimate(coded ~ arm, trial, event = "Yes"), smoking)
  expect_identical(estimate(coded ~ arm, trial, event = 1), smoking)
  expect_refusal(estimate(coded == "Yes" ~ arm, trial), "The values are 1, 2")
  expect_equal(
    estimate(score ~ arm + I(haven::as_factor(coded) == "No"), trial),
    estimate(score ~ arm + smoker)
  )
})

test_that("a comparison ignores padding on both sides", {
  padded <- with_column(smoker = paste0(smoker, c("", " ")))
  for (formula in c(smoker == "Yes " ~ arm, " Yes" == smoker ~ arm, smoker %in% "Yes" ~ arm)) {
    expect_silent(expect_identical(estimate(formula, padded), smoking))
    expect_identical(estimate(formula, transform(padded, smoker = factor(smoker))), smoking)
  }
})

test_that("a value that never occurs is named, with those that do", {
  expect_refusal(estimate(smoker == "yes" ~ arm), "never occurs: \"yes\"")
  expect_refusal(estimate(smoker == "yes" ~ arm), "The values are \"No\", \"Yes\"")
  expect_refusal(estimate(score ~ I(smoker == "{x}")), "never occurs: \"{x}\"")
  expect_warning(estimate(score ~ arm + I(site == "east")), "never occurs", class = "cumau_warning")
  expect_warning(estimate(site %in% c("west", "North") ~ arm), "never occurs: \"North\"")
  expect_silent(estimate(flares %in% 2:999 ~ arm))
  dated <- with_column(day = as.Date("2020-01-01") + look)
  expect_silent(estimate(score ~ arm + I(day == as.Date("2020-01-02")), dated))
})

test_that("blanks are said to be missing, and the advice counts them as no", {
  flagged <- with_column(flag = ifelse(smoker == "Yes", "Y", ""))
  expect_warning(
    expect_refusal(estimate(flag == "Y" ~ arm, flagged), "nothing but events"),
    "Blanks in flag were taken as missing.*flag %in% \"Y\""
  )
  expect_refusal(estimate(flag != "" ~ arm, flagged), "is.na()")
  for (formula in c(flag %in% "Y" ~ arm, !is.na(flag) ~ arm, !(is.na(flag) | flag == "") ~ arm)) {
    expect_silent(expect_identical(estimate(formula, flagged), smoking))
  }
})

test_that("any other change that tidying makes to an expression is reported", {
  padded <- with_column(smoker = paste0(" ", smoker))
  expect_warning(result <- estimate(startsWith(smoker, "Y") ~ arm, padded), "Tidying the text")
  expect_same_estimates(result, smoking)
  expect_refusal(estimate(grepl(" Yes", smoker) ~ arm, padded), "compute this as a column")
  expect_silent(estimate(grepl("Yes", smoker) ~ arm + interaction(site, group), padded))
  shouted <- with_column(smoker = replace(smoker, 1:20, toupper(smoker[1:20])))
  expect_warning(
    expect_message(result <- estimate(smoker == "Yes" ~ arm, shouted), "other spellings"),
    "differ in case"
  )
  expect_same_estimates(result, smoking)
})
