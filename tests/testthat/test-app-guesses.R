skip_without_page()

patients <- measured_patients()
renamed <- function(old, new) stats::setNames(patients, replace(names(patients), old, new))

test_that("a name that leaves doubt is no guess", {
  files <- list(
    arm_column = cbind(renamed(1L, "group"), treatment_completed = 0:1),
    outcome_column = cbind(renamed(6L, "week12"), score_baseline = 1:300),
    outcome_column = cbind(patients, `Score at week 12` = 1:300),
    outcome_column = cbind(renamed(6L, "AVAL"), CHG = 1:300),
    look_column = cbind(renamed(4L, "batch"), stage = 1:2)
  )
  for (i in seq_along(files)) {
    problem <- local_trial(file = local_csv(files[[i]]))$problem()
    expect_identical(problem[-2L], list(field = names(files)[[i]], is_question = TRUE))
  }
})

test_that("where patients have a row for each visit, the visit is asked for", {
  looks <- look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo")
  later <- transform(patients, event = "month6", arm = NA, subgroup = NA, look = NA)
  visits <- cbind(id = 1:300, rbind(transform(patients, event = "baseline", score = 0), later))
  trial <- local_trial(file = local_csv(visits))
  expect_identical(trial$problem()$field, "filter_1_value")
  trial$answer(filter_1_value = "month6")
  expect_identical(trial$estimates(), looks$estimate)
  expect_null(guess_filter(cbind(patients, id = 1:300, event = 0:1)))
})
