test_that("a seed gives the default generator's results under any RNGkind()", {
  simulate <- function(...) tidy(simulate_trials(paper_design(), cbind(1:2, 0), 200, ...))
  withr::local_preserve_seed()
  withr::defer(RNGkind("default", "default", "default"))
  set.seed(1, "default", "default", "default")
  expected <- simulate()
  for (kind in c("Mersenne-Twister", "L'Ecuyer-CMRG", "Wichmann-Hill")) {
    set.seed(2, kind, "Box-Muller")
    state <- .Random.seed
    expect_identical(simulate(seed = 1), expected)
    expect_identical(.Random.seed, state)
  }
})

test_that("an interrupt stops the workers, which then serve the next call", {
  skip_if_not_installed("future")
  # With covr loaded, future 1.31 asks a cluster's busy workers for their libraries, and loses step.
  skip_on_covr()
  skip_unless_interruptible()
  simulate <- function(nsim) {
    simulate_trials(paper_design(), cbind(1:2, 2), nsim, seed = 1, threads = 1)
  }
  expected <- simulate(100)
  workers <- parallel::makeCluster(2L)
  withr::defer(parallel::stopCluster(workers))
  old_plan <- future::plan(future::cluster, workers = workers)
  withr::defer(future::plan(old_plan))
  # Each worker notes which of its scenarios reach their end. The second interrupts the long run.
  ends <- withr::local_tempfile()
  parallel::clusterCall(workers, options, test.ends = ends)
  parallel::clusterCall(workers[2L], options, test.caller = Sys.getpid())
  parallel::clusterEvalQ(
    workers,
    trace(
      "run_scenario",
      where = cumau::simulate_trials,
      print = FALSE,
      tracer = quote(
        if (nsim > 100 && !is.null(getOption("test.caller"))) {
          Sys.sleep(1)
          tools::pskill(getOption("test.caller"), tools::SIGINT)
        }
      ),
      exit = quote(write(!is.null(returnValue()), getOption("test.ends"), append = TRUE))
    )
  )

  # This would run for most of a minute.
  outcome <- tryCatch(simulate(1e7), interrupt = function(signal) "interrupted")
  expect_identical(outcome, "interrupted")
  expect_identical(simulate(100), expected)
  expect_identical(sort(scan(ends, logical(), quiet = TRUE)), c(FALSE, FALSE, TRUE, TRUE))
})
