many <- withr::with_seed(1, stats::rnorm(2e5))

test_that("threads and time slices never change a result", {
  limits <- conditional_ci(many, 1, 1, 0, threads = 1)
  expect_identical(conditional_ci(many, 1, 1, 0, threads = 2), limits)
  some <- c(1, 257, 123456, 2e5)
  expect_identical(conditional_ci(many[some], 1, 1, 0)$conf.low, limits$conf.low[some])
})

test_that("forked children work after the parent has used threads", {
  skip_on_os("windows")
  solve <- function(...) conditional_ci(many[1:5000], 1, 1, 0, threads = 2)
  expected <- solve()
  expect_identical(parallel::mclapply(1:2, solve, mc.cores = 2L), list(expected, expected))
})

test_that("long calls can be interrupted", {
  skip_unless_interruptible()
  withr::local_options(cli.progress_show_after = 0)
  interrupt <- function(code) {
    interrupt_soon()
    tryCatch(code, interrupt = function(signal) "interrupted")
  }
  # Each would run for most of a minute, or longer.
  expect_identical(interrupt(simulate_trials(paper_design(), c(2, 2), 1e8)), "interrupted")
  expect_identical(
    interrupt(conditional_ci(rep(many, 25L), 1, 30, 0, 1e-3, threads = 1)),
    "interrupted"
  )
})
