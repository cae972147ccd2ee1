trial <- transform(make_trial(), look = pmin(look, 2L))
stopping <- enrichment_design(c(A = 0.5, B = 0.5), rule_futility(50))
refusal <- function(code) {
  gsub("\\s+", " ", conditionMessage(testthat::expect_error(silently(code), class = "cumau_error")))
}
looks_of <- function(data) quietly(look_estimates(score ~ arm, data, "group", "look"))

test_that("a refusal shows the cautions before it, and a doubt holds back advice on conduct", {
  gap <- looks_of(transform(trial, score = replace(score, 1L, NA)))
  expect_match(refusal(cumau_ci(stopping, looks = gap)), "departed = 1.*Caution: Left out 1")
  repeated <- looks_of(cbind(trial, id = 1:40))
  for (analyse in c(cumau_ci, interim_decision)) {
    text <- refusal(analyse(stopping, looks = repeated))
    expect_match(text, "may explain this.*id repeats")
    expect_no_match(text, "departed|overrun")
  }
  expect_no_match(refusal(cumau_ci(stopping, looks = looks_of(trial))), "Caution")
})

test_that("a refusal of patients shows who was left out, with names as they are", {
  lacking <- transform(trial, score = replace(score, group == "A" & arm == 1L, NA))
  attr(lacking, "cautions") <- "Row {1} is a note."
  expect_match(refusal(looks_of(lacking)), "no patient in the treatment.*Row [{]1[}].*Left out")
})
