skip_without_page()

patients <- transform(measured_patients()[1:200, ], died = ifelse(score < -0.1, "Yes", "No"))
is_waiting <- function(trial) identical(trial$problem()$field, "confirmed")
shown <- function(trial) {
  html <- confirmation_html(trial, trial$design$outcome()$value, identity)
  gsub("(\\s|<[^>]*>)+", " ", gsub("[\u201c\u201d]", "", as.character(html)))
}

test_that("a file gives no verdict until it is confirmed, with its counts and summaries", {
  trial <- local_trial(file = local_csv(patients))
  expect_true(is_waiting(trial))
  expect_null(trial$result()$value)
  sentence <- paste(
    "Surgery will be compared with the control, Placebo, from arm, by the mean difference in",
    "score, in lobar and basal_ganglia from subgroup, at 1 look from look; in the design, a higher",
    "score is better."
  )
  expect_match(shown(trial), sentence, fixed = TRUE)
  x <- patients$score[patients$arm == "Surgery"]
  row <- paste(c("Surgery 100", signif(c(mean(x), stats::sd(x), range(x)), 3L)), collapse = " ")
  expect_match(shown(trial), row, fixed = TRUE)
  trial$confirm()
  expect_identical(trial$result()$value$decision$action, "continue")

  trial$answer(level = "0.9", covariates = "number")
  expect_false(is_waiting(trial))
  trial$answer(outcome_column = "age")
  expect_true(is_waiting(trial))
  trial$confirm()
  take_upload(trial$visit, uploaded(as_upload(local_csv(patients))))
  expect_true(is_waiting(trial))
})

test_that("a direction that is not the design's stops the verdict until the design follows", {
  settings <- enrich_settings(endpoint = "risk_difference", control_risk = "40%")
  trial <- local_trial(c(settings, outcome_column = "died"), local_csv(patients))
  deaths <- sum(patients$died[patients$arm == "Placebo"] == "Yes")
  expect_match(shown(trial), paste("the event: Yes; no event: No.*Placebo 100", deaths))
  trial$confirm("lower")
  expect_match(trial$problem()$text, "said that fewer events are better, but in the design more")
  trial$answer(benefit = "lower", threshold = "-0.025")
  expect_identical(trial$result()$value$decision$action, "continue")
  trial$answer(event = "No")
  expect_true(trial$problem()$is_question)
})

test_that("a file of estimates is confirmed too, and saving a guess does not confirm it", {
  rows <- paste(c(1, 1, 2, 2), c("lobar", "basal_ganglia"), 1:4 / 10, sep = ",")
  file <- local_bytes(c("look,subgroup,stagewise estimate", rows))
  trial <- local_trial(file = file)
  expect_match(shown(trial), "at 2 looks from look.*2 lobar 0.3")
  load_settings(trial$visit, settings_to_save(trial$visit, trial))
  take_upload(trial$visit, uploaded(as_upload(file)))
  expect_true(is_waiting(trial))
})
