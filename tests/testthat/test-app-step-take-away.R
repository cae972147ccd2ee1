skip_without_page()

test_that("the script needs nothing internal, and gives the page's numbers", {
  shiny::testServer(take_away_server, args = hostile_trial(), {
    script_path <- output$script
    withr::local_dir(withr::local_tempdir())
    file.copy(visit$file()$path, visit$file()$name)
    made <- new.env(parent = as.environment("package:cumau"))
    utils::capture.output(eval(parse(script_path, encoding = "UTF-8"), made))
    expect_identical(tidy(made$fit), tidy(trial$fit()))
    expect_match(readLines(script_path), "^data <- read_trial_data[(]file[)]$", all = FALSE)
    expect_no_match(readLines(script_path), "function")
    expect_identical(tidy(made$fit)$population, rep(c("full", hostile_names), each = 3L))
  })
})

test_that("typed estimates stand in the script as text, whatever their columns are called", {
  columns <- c("look", "subgroup", "stagewise estimate", "se", "x = stop('run'), `y` \u00e9")
  rows <- paste(c(1, 1, 2, 2), c("lobar", "basal_ganglia"), 1:4 / 30, 0.07, "\\ ` '", sep = ";")
  text <- paste(c(paste(columns, collapse = ";"), rows), collapse = "\n")
  trial <- local_trial(enrich_settings(estimates = text))
  script <- page_script(trial$design$outcome()$value$code, list(steps = function() NULL), trial)
  made <- new.env(parent = as.environment("package:cumau"))
  utils::capture.output(eval(str2expression(script), made))
  expect_named(made$data, columns)
  expect_identical(tidy(made$fit), tidy(trial$fit()))
})

test_that("both reports hold users' text as text, and no template's words", {
  skip_if_not(rmarkdown::pandoc_available())
  arguments <- hostile_trial()
  arguments$visit$settings$report_simulation <- "yes"
  arguments$visit$settings$scenarios <- "0.2, 0.1"
  shiny::testServer(take_away_server, args = arguments, {
    session$flushReact()
    session$setInputs(estimation_html_write = 1L, simulation_html_write = 1L)
    finish_jobs(session, visit)
    for (report in c(output$estimation_html, output$simulation_html)) {
      # Not expect_match(), which takes minutes over a megabyte of embedded pictures.
      html <- readLines(report, encoding = "UTF-8")
      holds <- function(text) any(grepl(text, html, fixed = TRUE, useBytes = TRUE))
      expect_true(holds("&lt;script&gt;alert(1)&lt;/script&gt;"))
      unwanted <- c("<script>alert", "This is a template", "mathjax.rstudio")
      expect_identical(Filter(holds, unwanted), character())
    }
    expect_length(list.files(visit$folder), 2L)
    expect_match(html_of(output$estimation_offer), "HTML [(]ready")
    visit$settings$level <- "0.9"
    session$flushReact()
    expect_no_match(html_of(output$estimation_offer), "ready")
  })
})

test_that("settings hold typed estimates, and never patients", {
  arguments <- hostile_trial()
  shiny::testServer(take_away_server, args = arguments, {
    saved <- read_settings(output$settings)
    expect_identical(saved$control, "Placebo")
    expect_no_match(paste(readLines(output$settings), collapse = ""), "trial.csv|0[.]113")
  })
  trial <- local_trial()
  saved_estimates <- function() settings_to_save(trial$visit, trial)$estimates
  expect_identical(saved_estimates(), enrich_settings()$estimates)
  trial$answer(estimates = "look,subgroup,estimate\n1,lobar,3\n1,lobar,4\n1,basal_ganglia,5")
  expect_identical(saved_estimates(), "")
})

test_that("a trial that goes on has a script, but no results report yet", {
  arguments <- hostile_trial()
  arguments$trial$answer(filter_1 = "look")
  arguments$trial$answer(filter_1_value = "1")
  arguments$trial$confirm()
  shiny::testServer(take_away_server, args = arguments, {
    expect_match(html_of(output$estimation_offer), "goes on")
    expect_match(readLines(output$script), "interim_decision", all = FALSE)
  })
})

test_that("a running trial has its chances, in the script and in a report for the committee", {
  skip_if_not(rmarkdown::pandoc_available())
  trial <- local_trial(page_examples$closed$settings)
  direct <- interim_decision(
    trial$design$outcome()$value$design,
    looks = looks_of(c(0.31, 0.16), c(0.162, 0.164), c("positive", "negative"))
  )
  chances <- conditional_power(direct, seed = 1)
  expect_identical(trial$result()$value$chances, chances)
  shown <- as.character(result_html(trial))
  expect_match(shown, sprintf("full [(]the rule[)].*%.0f%%", 100 * chances$probability[[1L]]))
  design_code <- trial$design$outcome()$value$code
  made <- new.env(parent = as.environment("package:cumau"))
  utils::capture.output(eval(
    str2expression(page_script(design_code, list(steps = c), trial)),
    made
  ))
  expect_identical(made$chances, chances)
  code <- c(design_code, running_trial_code(trial), quote(scenarios <- NULL))
  withr::defer(knitr::opts_hooks$restore())
  report <- withr::local_tempfile()
  utils::capture.output(write_report("committee", list(code = code), "html", report))
  text <- gsub("\\s+", " ", paste(readLines(report), collapse = " "))
  parts <- c("continue with the full population", "full &amp; positive", "(the rule)", "predictive")
  expect_identical(Filter(function(part) !grepl(part, text, fixed = TRUE), parts), character())

  trial$answer(
    estimates = paste0(
      page_examples$closed$settings$estimates,
      "\n2, positive, 0.3, 0.11\n2, negative, 0.1, 0.11"
    )
  )
  trial$answer(scope = "cumulative")
  expect_identical(trial$fit()$claims$claimed, c(TRUE, TRUE))
  expect_identical(unique(tidy(trial$fit())$method), c("repeated", "sequential", "naive"))
  expect_error(running_trial_code(trial), "has ended")
})
