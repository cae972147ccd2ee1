# Runs a task over rows on either engine, and returns a list of result columns.
# A task is a list with a `name` and its options; `Task` in src/rust/src/theorem.rs lists them.
solve_rows <- function(task, rows, engine = "rust", threads = getOption("cumau.threads", 2)) {
  threads <- check_whole(threads, "threads")
  slices <- list()
  done <- 0
  while (done < rows$count) {
    if (done > 0) {
      allow_interrupt()
    }
    slice <- if (engine == "R") {
      solve_in_r(task, rows, done)
    } else {
      rust_theorem(task, rows, done, threads)
    }
    if (!is.null(slice[["failure"]])) {
      abort_unsolved(slice, rows, engine)
    }
    slices[[length(slices) + 1L]] <- slice
    done <- done + length(slice[[1L]])
  }
  if (length(slices) == 0L) {
    return(list(double(), double()))
  }
  if (length(slices) == 1L) slices[[1L]] else bind_columns(slices)
}

advice_on_engine <- "Use {.code engine = \"rust\"} for extreme cases."

abort_unsolved <- function(slice, rows, engine) {
  abort_row(
    rows,
    slice$index %||% 1,
    "Cannot compute a result at {row$x}: {slice$failure}.",
    i = if (engine == "R") advice_on_engine else advice_on_scale
  )
}
