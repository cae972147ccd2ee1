# What a long computation needs: threads, a progress bar, and a way to be interrupted.

chosen_threads <- function() {
  check_whole(getOption("cumau.threads", 2), "cumau.threads")
}

# Starts a bar that lasts as long as its caller, and returns the function that moves it on.
progress_bar <- function(name, total = NA, frame = parent.frame()) {
  spinner <- if (is.na(total)) "{cli::pb_spin} {cli::pb_name} [{cli::pb_elapsed}]"
  bar <- cli::cli_progress_bar(name, total = total, format = spinner, .envir = frame)
  # An interrupt while cli is drawing would leave it unable to close the bar.
  function(steps = 1) suspendInterrupts(cli::cli_progress_update(steps, id = bar, .envir = frame))
}

# Slices are brief, but on its own R looks for an interrupt only every thousand steps or so.
allow_interrupt <- function() {
  Sys.sleep(0)
}
