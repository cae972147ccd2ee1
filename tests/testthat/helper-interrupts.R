# A background job inherits an ignored SIGINT, and newer R keeps it so. A test that waited for one
# there would run its long call to the end.
skip_unless_interruptible <- function() {
  testthat::skip_on_os("windows")
  heard <- tryCatch(
    {
      tools::pskill(Sys.getpid(), tools::SIGINT)
      Sys.sleep(0.1)
      FALSE
    },
    interrupt = function(signal) TRUE
  )
  testthat::skip_if_not(heard, "this process ignores SIGINT")
}

# The brackets put the wait in the background too.
interrupt_soon <- function() {
  system(paste("(sleep 1; kill -INT", Sys.getpid(), ")"), wait = FALSE)
}
