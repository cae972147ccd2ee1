skip_without_page()

test_that("the step gives a decision while the trial runs, and after a bad file takes a good one", {
  patients <- measured_patients()
  looks <- look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo")
  bad <- as_upload(local_bytes(raw()))
  good <- as_upload(local_csv(patients))
  running <- "Look\tSubgroup\tEstimate\n1\tLobar\t0,11\n1\tbasal_ganglia\t-0,16"
  shiny::testServer(analyse_server, args = local_visit(enrich_settings(estimates = running)), {
    session$flushReact()
    expect_match(html_of(output$result), "goes on.*continue with lobar.*does not hold")

    session$setInputs(estimates = paste0(running, "\n2\tbasal_ganglia\t0,1"), scope = "stage")
    expect_match(html_of(output$result), "did not select")
    expect_no_match(problem()$text, "`")

    session$setInputs(file = bad)
    expect_match(html_of(output$file_problem), "empty")
    session$setInputs(file = good)
    expect_false(file.exists(bad$datapath))
    session$setInputs(confirm_higher = 1L)
    expect_equal(tidy(stages$result()$value$fit), tidy(cumau_ci(enrich_design(), looks = looks)))
    expect_match(html_of(output$preview), "300 rows")
    expect_match(html_of(output$control_slot), "value=\"Placebo\" selected")
    expect_match(output$forest$src, "^data:image/png")

    session$setInputs(look_column = "age")
    expect_match(html_of(output$look_column_problem), "skips look")
    # Only an upload names a path.
    session$setInputs(file = list(name = "x", datapath = local_bytes("a,b")))
    expect_identical(visit$file()$path, good$datapath)
  })
})

test_that("ENRICH's stages give the fit of a direct call, with or without standard errors", {
  trial <- local_trial()
  expect_equal(tidy(trial$fit()), tidy(enrich_fit()))
  rows <- c("1 lobar .1 .07", "1 basal_ganglia 0 .08", "2 lobar .2 .1", "2 basal_ganglia 0 .1")
  trial$answer(estimates = paste(gsub(" ", ",", c("stage subgroup est SE", rows)), collapse = "\n"))
  expect_identical(trial$problem()$field, "scope")
  trial$answer(scope = "stage")
  stage <- function(...) estimates_of(..., subgroup = c("lobar", "basal_ganglia"))
  direct <- cumau_ci(enrich_design(), stage(c(0.1, 0), c(0.07, 0.08)), stage(c(0.2, 0), 0.1))
  expect_equal(tidy(trial$fit()), tidy(direct))
})

test_that("ratios, and stages by themselves, are taken as such only when the user says so", {
  rows <- c("look;subgroup;HR;SE", "1;high;0,7;0,3", "1;low;0,9;0,3", "2;high;0,6;0,2")
  rows <- c(rows, "2;low;1;0,2")
  trial <- local_trial(timed_settings, local_bytes(rows))
  expect_identical(trial$problem()$field, "ratio_scale")
  trial$answer(ratio_scale = "ratio")
  expect_identical(trial$problem()$field, "scope")
  trial$answer(scope = "cumulative")
  expect_identical(trial$estimates(), log(c(0.7, 0.9, 0.6, 1)))
  expect_identical(trial$fit()$endpoint$measure, "log_hazard_ratio")
  expect_match(toString(trial$fit()$endpoint$analysed), "File: trial.csv.*estimate .HR.")

  take_upload(trial$visit, uploaded(as_upload(local_bytes(rows))))
  expect_identical(trial$problem()$field, "ratio_scale")
})

test_that("what sets a sign is asked, and filters and other arms are reported", {
  patients <- measured_patients()
  coded <- rbind(
    cbind(patients, PARAMCD = "MRS"),
    cbind(transform(patients, score = -score), PARAMCD = "OTHER"),
    cbind(transform(patients[1:4, ], arm = "Third"), PARAMCD = "mrs")
  )
  coded$arm <- c(Placebo = "A", Surgery = "B", Third = "C")[coded$arm]
  coded$subgroup <- ifelse(coded$subgroup == "lobar", "Y", "N")
  trial <- local_trial(file = local_csv(coded))
  answers <- list(filter_1_value = "MRS", control = "A", treated = "B")
  answers <- c(answers, subgroup_1 = "Y", subgroup_2 = "N")
  for (id in names(answers)) {
    expect_identical(trial$problem()[-2L], list(field = id, is_question = TRUE))
    do.call(trial$answer, answers[id])
  }
  trial$answer(covariates = "age", variance = "robust")
  looks <- look_estimates(
    score ~ arm + age,
    patients,
    "subgroup",
    "look",
    control = "Placebo",
    variance = "robust"
  )
  expect_equal(tidy(trial$fit()), tidy(cumau_ci(enrich_design(), looks = looks)))
  expect_match(trial$fit()$endpoint$analysed, "only the 304 in which PARAMCD is MRS", all = FALSE)
  expect_match(trial$fit()$cautions, "not used: C \\(4\\)", all = FALSE)
})

test_that("several values may be the event, and a missing outcome is no non-event", {
  patients <- measured_patients()
  patients$response <- as.character(cut(patients$score, c(-Inf, 0, 0.3, Inf), c("PD", "PR", "CR")))
  patients$response[1:3] <- NA
  settings <- enrich_settings(endpoint = "log_odds_ratio", control_risk = "50%", threshold = "1")
  trial <- local_trial(settings, local_csv(patients))
  expect_identical(trial$problem()$field, "event")
  trial$answer(event = c("CR", "PR"), no_event = "PD", no_outcome = blank_value)
  looks <- look_estimates(
    score > 0 ~ arm,
    patients[-(1:3), ],
    "subgroup",
    "look",
    control = "Placebo",
    measure = "log_odds_ratio"
  )
  expect_equal(trial$estimates(), looks$estimate)
  expect_match(trial$fit()$cautions, "Left out 3 patients", all = FALSE)
})

test_that("a time to an event is cut by its dates, and its event follows its column", {
  patients <- example_patients("survival")
  looks <- look_estimates(
    Surv(AVAL, CNSR == 0) ~ TRTP,
    patients,
    "MARKER",
    entry = "STARTDT",
    cuts = c("2022-06-30", "2024-03-31"),
    control = "Placebo"
  )
  patients$DIED <- 1L - patients$CNSR
  patients[c("STARTDT", "ADT")] <- lapply(patients[c("STARTDT", "ADT")], format, "%d.%m.%Y")
  trial <- local_trial(timed_settings, local_csv(patients))
  expect_equal(trial$estimates(), looks$estimate)
  trial$answer(event = c("0", "1"))
  expect_match(trial$problem()$text, "Every value")
  trial$answer(event = "1")
  expect_match(trial$picked()$warnings, "0 usually marks the event")
  trial$answer(event = "0")
  trial$answer(outcome_column = "DIED")
  expect_equal(trial$estimates(), looks$estimate)
  trial$answer(time_column = "ADT")
  expect_equal(trial$estimates(), looks$estimate)
  trial$answer(cuts = "03/04/2022")
  expect_match(trial$problem()$text, "one meaning")
})

test_that("entries and cuts may be plain numbers", {
  patients <- transform(make_trial(), group = ifelse(group == "A", "high", "low"))
  patients <- patients[c("group", "arm", "entry", "time", "status")]
  formula <- Surv(time, status) ~ arm
  looks <- look_estimates(formula, patients, "group", entry = "entry", cuts = c(20, 60))
  trial <- local_trial(timed_settings, local_csv(patients))
  trial$answer(cuts = "20, 60")
  expect_equal(trial$estimates(), looks$estimate)
})

test_that("a column that cannot be what it was picked for is refused beside its input", {
  patients <- transform(measured_patients(), blank = "", site = c("a", "b", "c"), id = 1:300)
  faults <- list(
    list(subgroup_column = "site"),
    list(subgroup_column = "blank"),
    list(subgroup_column = "id"),
    list(outcome_column = "site"),
    list(look_column = "score")
  )
  causes <- c("has 3 subgroups", "is empty", "300 different values", "no numbers", "picked twice")
  for (i in seq_along(faults)) {
    trial <- local_trial(file = local_csv(patients))
    do.call(trial$answer, faults[[i]])
    expect_identical(trial$problem()$field, names(faults[[i]]))
    expect_match(trial$problem()$text, causes[[i]])
  }
})

test_that("one subgroup needs no column, and looks may be words with numbers", {
  patients <- measured_patients()
  patients$subgroup <- "all"
  looks <- look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo")
  patients$subgroup <- NULL
  patients$look <- paste(c("Stage", "STAGE"), patients$look)
  settings <- enrich_settings(subgroups = "all", shares = "1", rule = "none", futility = "0")
  expect_equal(local_trial(settings, local_csv(patients))$estimates(), looks$estimate)

  patients$look <- rep(c("Interim 1", "Final 1"), c(200L, 100L))
  expect_identical(local_trial(settings, local_csv(patients))$problem()$field, "look_column")
})

test_that("every example runs to a result without a caution, and leaves none of its answers", {
  trial <- local_trial()
  successes <- c(enrich = NA, success = TRUE, survival = TRUE)
  for (name in names(successes)) {
    use_example(trial$visit, name)
    expect_identical(trial$result()$value$fit$success, successes[[name]])
    expect_identical(trial$fit()$cautions, character())
  }
  take_upload(trial$visit, uploaded(as_upload(trial$visit$file()$path)))
  expect_identical(trial$problem()$field, "cuts")
})

test_that("looks come from a column of dates or times and the cuts", {
  patients <- measured_patients()
  looks <- look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo")
  dated <- cbind(patients[c(1:300, 1:3), -4L], day = 1:303, seen = as.Date("2024-01-01") + 1:303)
  trial <- local_trial(file = local_csv(dated))
  trial$answer(look_column = "seen")
  expect_identical(trial$problem()$field, "cuts")
  trial$answer(cuts = "19 July 2024\n2024-10-27")
  expect_identical(trial$estimates(), looks$estimate)
  expect_match(attr(trial$looks()$value$variables$looks, "analysed"), "3 filtered out", all = FALSE)
  trial$answer(look_column = "day", cuts = "200, 300")
  expect_identical(trial$estimates(), looks$estimate)
  expect_match(trial$picked()$warnings, "In 3 rows, which are not used")
})

test_that("a refusal shows the cautions on the way to it, and no advice that they make doubtful", {
  twice <- cbind(transform(measured_patients(), score = -score), `Study ID` = 1:150)
  trial <- local_trial(file = local_csv(twice))
  trial$confirm()
  html <- as.character(result_html(trial))
  expect_match(html, "after the trial ended.*Study ID repeats")
  expect_no_match(html, "overruled")
})

test_that("percentage points are refused as risk differences, whatever the rule", {
  rows <- "look,subgroup,estimate,se\n1,lobar,2.1,9.1\n1,basal_ganglia,1.2,9.3"
  settings <- enrich_settings(endpoint = "risk_difference", control_risk = "30%", estimates = rows)
  trial <- local_trial(settings)
  for (rule in c("each", "futility")) {
    trial$answer(rule = rule)
    expect_match(trial$problem()$text, "If these are percentage points")
  }
  trial$answer(threshold = "2.5")
  expect_match(trial$design$outcome()$problem$text, "write 2.5%")
})
