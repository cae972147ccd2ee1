skip_without_page()

patients <- transform(measured_patients(), well = score > 0.1)
settings <- enrich_settings(endpoint = "risk_difference", control_risk = "40%")
first <- 1:30

direct <- function(data) {
  look_estimates(well ~ arm, data, "subgroup", "look", control = "Placebo")$estimate
}

test_that("a third value gets no estimate until it has a role, and then has that role", {
  cases <- list(c("No", "Yes", "Unknown"), c(0, 1, 9), c("0", "1", ".A"), c("No", "Yes", ""))
  for (values in cases) {
    trial <- with_responses(values[1:2], values[[3L]])
    values <- sub("^$", blank_value, values)
    trial$answer(event = values[[2L]])
    expect_identical(trial$problem()$field, "no_event")
    trial$answer(no_event = values[[1L]])
    expect_identical(trial$problem()$field, "no_outcome")
    expect_null(trial$estimates())
    trial$answer(no_outcome = values[[3L]])
    expect_equal(trial$estimates(), direct(patients[-first, ]))
    trial$answer(event = values[2:3])
    expect_equal(trial$estimates(), direct(transform(patients, well = replace(well, first, TRUE))))
  }
})

test_that("a blank may be named as no event, and is then not what NA or a code is", {
  trial <- with_responses(c("", "Y"), c("", "Y")[1L + patients$well[first]])
  expect_identical(trial$problem()$field, "no_event")
  trial$answer(no_event = blank_value)
  expect_equal(trial$estimates(), direct(patients))
  for (mark in c("N/A", "ND")) {
    trial <- with_responses(c("", "Y"), mark, missing_codes = "ND")
    trial$answer(event = "Y", no_event = blank_value, no_outcome = mark)
    expect_equal(trial$estimates(), direct(patients[-first, ]))
  }
})

test_that("an unknown status is not censoring", {
  timed <- example_patients("survival")
  timed$CNSR[first] <- "unknown"
  trial <- local_trial(timed_settings, local_csv(timed))
  expect_identical(trial$problem()$field, "no_event")
  trial$answer(no_event = "1", no_outcome = "unknown")
  known <- local_trial(timed_settings, local_csv(timed[-first, ]))
  expect_length(known$estimates(), 4L)
  expect_identical(trial$estimates(), known$estimates())
})

test_that("codes for missing values are typed for one column or for all", {
  coded <- transform(patients, score = replace(score, first, c(-99, 999)), age = 999)
  looks <- look_estimates(score ~ arm, patients[-first, ], "subgroup", "look", control = "Placebo")
  trial <- local_trial(file = local_csv(coded))
  trial$answer(missing_codes = "-99, ND\nScore: 999")
  expect_equal(trial$estimates(), looks$estimate)
  expect_identical(unique(trial$opened()$value$table$age), 999)
  for (text in c("scor: 1", "99,999")) {
    trial$answer(missing_codes = text)
    expect_identical(trial$problem()$field, "missing_codes")
  }
})

test_that("a flag from the first visit is no outcome of a later one", {
  flagged <- transform(patients, visit = "first", response = ifelse(well, "Y", "N"))
  flagged$response[[1L]] <- NA
  visits <- cbind(id = 1:300, rbind(flagged, transform(flagged, visit = "last", response = NA)))
  trial <- local_trial(c(settings, outcome_column = "response"), local_csv(visits))
  trial$answer(filter_1_value = "last", no_event = "N", no_outcome = blank_value)
  expect_match(trial$problem()$text, "only in each patient's first row")
})
