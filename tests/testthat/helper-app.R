skip_without_page <- function() {
  lapply(page_packages, testthat::skip_if_not_installed)
}

with_answers <- function(work, ...) {
  fill_form(complete_settings(list(...)), work, "file")
}

# The table must also be what its code gives, since the script runs that.
opened_file <- function(path, ...) {
  opened <- with_answers(function(ask) open_file(ask, path), ...)
  if (!is.null(opened$value)) {
    again <- silently(run_code(opened$value$code, file = path))
    testthat::expect_identical(again$data, opened$value$table)
  }
  opened
}

enrich_settings <- function(...) {
  utils::modifyList(page_examples$enrich$settings, list(...))
}

# A visit, and what its Design step would give the others.
local_visit <- function(settings = enrich_settings(), envir = parent.frame()) {
  session <- shiny::MockShinySession$new()
  withr::defer(session$close(), envir)
  visit <- new_visit(session, settings)
  outcome <- shiny::reactive(make_design(design_form(visit$settings)))
  plan <- function() outcome()$value$plan
  missing_names <- function() Filter(is_missing_text, shiny::isolate(plan())$subgroups)
  fields <- function() design_form(visit$settings)$fields
  design <- list(outcome = outcome, fields = fields, plan = plan, missing_names = missing_names)
  list(visit = visit, design = design)
}

# The Analyse step without its outputs, which are slow to draw. `answer()` acts as an input does,
# and `fit()` confirms what is shown.
local_trial <- function(settings = enrich_settings(), file = NULL, envir = parent.frame()) {
  shiny::reactiveConsole(TRUE)
  withr::defer(shiny::reactiveConsole(FALSE), envir)
  made <- local_visit(settings, envir)
  if (!is.null(file)) {
    take_upload(made$visit, uploaded(as_upload(file)))
  }
  stages <- trial_stages(made$visit, made$design)
  confirm_design <- function(benefit = made$visit$settings$benefit) {
    confirm(made$visit, stages$picked(), benefit)
  }
  c(
    made,
    stages,
    list(
      confirm = confirm_design,
      fit = function() {
        confirm_design()
        stages$result()$value$fit
      },
      problem = function() stages$result()$problem,
      estimates = function() stages$looks()$value$variables$looks$estimate,
      answer = function(...) {
        Map(change_setting, list(made$visit$settings), ...names(), list(...), list(stages$fields()))
      }
    )
  )
}

# As Shiny gives it. The page owns an upload, and deletes it.
as_upload <- function(path, name = "trial.csv") {
  copy <- tempfile()
  file.copy(path, copy)
  data.frame(name = name, size = file.size(path), type = "", datapath = copy)
}

html_of <- function(output) {
  as.character(output$html)
}

# ENRICH's subgroups, with a measurement.
measured_patients <- function() {
  withr::local_seed(4)
  patients <- expand.grid(
    arm = c("Placebo", "Surgery"),
    subgroup = c("lobar", "basal_ganglia"),
    number = 1:75,
    stringsAsFactors = FALSE
  )
  patients$look <- rep(1:2, c(200L, 100L))
  patients$age <- round(stats::rnorm(300L, 60, 9))
  patients$score <- round(0.15 * (patients$arm == "Surgery") + stats::rnorm(300L, 0, 0.36), 2L)
  patients
}

typed_design <- function(...) {
  made <- make_design(design_form(complete_settings(enrich_settings(...))))
  list(value = made$value$design, problem = made$problem)
}

# Each would end a chunk, be run, or become markup, if it were taken for more than text.
hostile_names <- c("<script>alert(1)</script> `r stop('run')`", "\"); stop('run') # ``` \\")

hostile_trial <- function(envir = parent.frame()) {
  patients <- measured_patients()
  patients$subgroup <- hostile_names[match(patients$subgroup, c("lobar", "basal_ganglia"))]
  names(patients)[names(patients) == "score"] <- "score `r stop('run')`\n```"
  settings <- enrich_settings(subgroups = paste(hostile_names, collapse = "\n"), nsim = "200")
  file <- withr::local_tempfile()
  utils::write.csv(patients, file, row.names = FALSE)
  trial <- local_trial(settings, file, envir)
  trial$answer(outcome_column = "score `r stop('run')` ```")
  trial$confirm()
  planning <- list(
    form = function() {
      fill_form(trial$visit$settings, function(ask) planning_code(ask, trial$design$plan()))
    },
    steps = function() NULL
  )
  list(visit = trial$visit, design = trial$design, planning = planning, trial = trial)
}

# Lets a test's clock run until the visit has no work under way.
finish_jobs <- function(session, visit) {
  session$flushReact()
  while (any(vapply(visit$jobs, function(job) !is.null(shiny::isolate(job$about())), NA))) {
    Sys.sleep(0.05)
    session$elapse(poll_milliseconds)
  }
}

# What a reload makes of `trial`.
reloaded <- function(trial, typed = NULL, origin = "page", envir = parent.frame()) {
  kept <- list(visit = visit_copy(trial$visit, "page", "simulate"), typed = typed)
  again <- local_trial(envir = envir)
  recall_visit(again$visit, jsonlite::toJSON(kept, auto_unbox = TRUE, null = "null"), origin)
  again
}

# A trial whose response is the second of two `values` for a score above 0.1, but in the first 30
# rows one of the `others`.
with_responses <- function(values, others, ..., envir = parent.frame()) {
  patients <- measured_patients()
  patients$response <- replace(values[1L + (patients$score > 0.1)], 1:30, others)
  file <- withr::local_tempfile()
  utils::write.csv(patients[c("arm", "subgroup", "look", "response")], file, row.names = FALSE)
  local_trial(enrich_settings(endpoint = "risk_difference", control_risk = "40%", ...), file, envir)
}

# A time to an event, without boundaries.
timed_settings <- list(
  subgroups = "high\nlow",
  shares = "50%\n50%",
  endpoint = "log_hazard_ratio",
  benefit = "lower",
  median = "13",
  rate = "18",
  most_patients = "520",
  sizes = "120, 300",
  threshold = "0.9",
  scenarios = "0.7, 0.7\n0.65, 1\n1, 1",
  source = "file",
  cuts = "2022-06-30\n2024-03-31"
)
