skip_without_page()

test_that("a job can be cancelled, says when it dies, and ends with its visit", {
  session <- shiny::MockShinySession$new()
  visit <- new_visit(session, enrich_settings())
  job <- shiny::withReactiveDomain(session, new_job(visit))
  said <- function() shiny::isolate(job$done())$problem$text
  job$start("a fault", "check_number", "a", "x")
  finish_jobs(session, visit)
  expect_match(said(), "must be one finite number")
  job$start("a crash", "quit", status = 9L)
  finish_jobs(session, visit)
  expect_match(said(), "cut off")

  for (leave in c(job$cancel, session$close)) {
    job$start("long work", "Sys.sleep", 600)
    process <- environment(job$start)$worker$process
    expect_true(process$is_alive())
    leave()
    expect_false(process$is_alive())
    expect_length(list.files(visit$folder), 0L)
  }
  expect_match(said(), "stopped")
})

test_that("a worker is ended even while its environment cannot be read", {
  skip_on_os("windows")
  process <- callr::process$new("env", c("-i", "sh", "-c", "echo; exec sleep 600"), stdout = "|")
  process$poll_io(-1L)
  end_worker(list(process = process, folder = withr::local_tempdir()))
  expect_false(process$is_alive())
})

test_that("a calibration is searched for elsewhere, may be cancelled, and is the direct one", {
  settings <- enrich_settings(rule = "each", threshold = "0.123", boundary = "pocock")
  # On a busy machine, the first worker could otherwise be done before it is looked at.
  hold <- quote(returnValue()$process$suspend())
  suppressMessages(trace("start_worker", exit = hold, print = FALSE, where = asNamespace("cumau")))
  release <- function() suppressMessages(untrace("start_worker", where = asNamespace("cumau")))
  shiny::testServer(design_server, args = local_visit(settings)["visit"], {
    tryCatch(session$flushReact(), finally = release())
    expect_match(html_of(output$words), "under way")
    session$setInputs(search_cancel = 1L)
    expect_match(html_of(output$words), "Cancelled")
    session$setInputs(again = 1L)
    finish_jobs(session, visit)
    rm(list = ls(searches), envir = searches)
    expect_identical(design(), run_code(form()$value)$design)
  })
})
