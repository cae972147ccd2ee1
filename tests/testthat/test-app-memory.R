skip_without_page()

test_that("a reloaded visit asks only for its file, and confirms any other anew", {
  file <- local_csv(measured_patients())
  trial <- local_trial(enrich_settings(sd = "0.4"), file)
  trial$answer(covariates = "age")
  fit <- trial$fit()
  again <- reloaded(trial)
  expect_match(again$problem()$text, "Choose trial.csv again")
  expect_identical(again$visit$resumed, "simulate")
  take_upload(again$visit, uploaded(as_upload(file)))
  expect_identical(tidy(again$result()$value$fit), tidy(fit))
  other <- reloaded(trial)
  take_upload(other$visit, uploaded(as_upload(file, "other.csv")))
  expect_identical(other$problem()$field, "confirmed")
})

test_that("an example comes back whole, with the last edit, but not to another page", {
  trial <- local_trial()
  use_example(trial$visit, "survival")
  again <- reloaded(trial, list(sizes = "100, 300"))
  expect_identical(again$result()$value$fit$decision$design$stage_sizes, c(100, 200))
  expect_identical(reloaded(trial, origin = "another")$visit$settings$sizes, "200, 300")
  for (damaged in list("{", "[1]", "{\"visit\": {\"origin\": \"page\"}}", 3)) {
    recall_visit(again$visit, damaged, "page")
    expect_identical(again$visit$settings$sizes, "100, 300")
  }
})

test_that("a design that was left with a fault says so in the Analyse step", {
  arguments <- local_visit(enrich_settings(shares = "1"))
  shiny::testServer(analyse_server, args = arguments, {
    expect_match(html_of(output$result), "Shares of patients.*Go to Design")
  })
})
