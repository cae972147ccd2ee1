# Long work runs in a process of its own, so that the page goes on serving every visitor.

poll_milliseconds <- 150L

# One piece of work at a time. `start()` calls the package's function `task`, and `about` says what
# for. Reactive are `about()` while it runs, its `progress()`, and at the end `done()`: what
# `attempt()` gave, with that `about`.
new_job <- function(visit) {
  worker <- NULL
  about <- shiny::reactiveVal()
  progress <- shiny::reactiveVal()
  done <- shiny::reactiveVal()
  end <- function(outcome = NULL) {
    if (!is.null(outcome)) done(c(outcome, list(about = shiny::isolate(about()))))
    if (!is.null(worker)) end_worker(worker)
    worker <<- NULL
    about(NULL)
  }
  shiny::observe({
    if (is.null(about())) {
      return()
    }
    if (worker$process$is_alive()) {
      progress(worker_progress(worker, shiny::isolate(progress())$share))
      shiny::invalidateLater(poll_milliseconds)
    } else {
      end(worker_outcome(worker))
    }
  })
  job <- list(
    about = about,
    progress = progress,
    done = done,
    start = function(subject, task, ...) {
      end()
      started <- attempt(start_worker(visit$folder, task, list(...)))
      worker <<- started$value
      progress(NULL)
      about(subject)
      if (is.null(worker)) end(started)
    },
    end = end,
    cancel = function() {
      if (!is.null(worker)) end(list(problem = pending("Cancelled", "The work was stopped.")))
    }
  )
  visit$jobs <- c(visit$jobs, list(job))
  job
}

# A problem that is no fault.
pending <- function(title, text) {
  list(title = title, text = text, is_question = TRUE)
}

# Whatever the worker reads or writes is in its folder, which goes when it ends.
start_worker <- function(parent, task, arguments) {
  folder <- tempfile("job-", parent)
  dir.create(folder)
  options <- options()[intersect("cumau.threads", names(options()))]
  saveRDS(list(task = task, arguments = arguments, options = options), file.path(folder, "task"))
  process <- callr::r_bg(
    work_in,
    list(folder),
    stderr = file.path(folder, "messages"),
    env = c(callr::rcmd_safe_env(), TMPDIR = folder),
    user_profile = FALSE,
    supervise = TRUE,
    package = TRUE
  )
  list(process = process, folder = folder, started = Sys.time())
}

work_in <- function(folder) {
  use_utf8_locale()
  job <- readRDS(file.path(folder, "task"))
  options(job$options)
  outcome <- attempt(do.call(job$task, job$arguments, quote = TRUE, envir = topenv()))
  saveRDS(outcome, file.path(folder, "outcome"), compress = FALSE)
}

end_worker <- function(worker) {
  # The tree holds any Pandoc. It is found by a variable, which a process hides while it starts.
  worker$process$kill()
  worker$process$kill_tree()
  unlink(worker$folder, recursive = TRUE)
}

worker_outcome <- function(worker) {
  attempt({
    if (!identical(worker$process$get_exit_status(), 0L)) {
      abort_cumau("The work was cut off, perhaps for lack of memory. Try again, or ask for less.")
    }
    outcome <- readRDS(file.path(worker$folder, "outcome"))
    lapply(outcome$notes, function(note) inform_cumau("{note}"))
    value_of(outcome)
  })
}

# A worker prints counts such as 3/10, as cli's logger does, or 3/NA where it cannot tell.
worker_progress <- function(worker, share) {
  lines <- worker$process$read_output_lines()
  counts <- regmatches(lines, regexpr("[0-9.e+]+/([0-9.e+]+|NA)", lines))
  if (length(counts) > 0L) {
    share <- Reduce(`/`, parse_numbers(strsplit(counts[[length(counts)]], "/")[[1L]]))
  }
  list(share = share, seconds = floor(as.double(Sys.time() - worker$started, units = "secs")))
}

run_code_aloud <- function(code) {
  options(cli.progress_handlers_only = "logger", cli.progress_show_after = 0)
  run_code(code)
}

# Fills the output `name` while the job runs. The button is drawn once, so that no click is lost.
serve_progress <- function(session, name, job, title) {
  id <- function(part) paste0(name, "_", part)
  is_running <- shiny::reactiveVal(FALSE)
  shiny::observe(is_running(!is.null(job$about())))
  session$output[[name]] <- shiny::renderUI({
    if (is_running()) {
      cancel <- session$ns(id("cancel"))
      notice(
        "question working",
        paste0(title, "\u2026"),
        shiny::uiOutput(session$ns(id("bar")), `aria-live` = "off"),
        shiny::actionButton(cancel, "Cancel", class = "btn-outline-primary btn-sm")
      )
    }
  })
  session$output[[id("bar")]] <- shiny::renderUI({
    progress <- job$progress()
    percent <- if (isTRUE(progress$share > 0)) floor(100 * progress$share)
    shiny::tagList(
      shiny::tags$progress(max = 100L, value = percent, `aria-label` = title),
      toString(c(if (!is.null(percent)) paste0(percent, "%"), paste(progress$seconds %||% 0, "s")))
    )
  })
  shiny::observeEvent(session$input[[id("cancel")]], job$cancel())
}
