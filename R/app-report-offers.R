# The buttons that write the reports, and their downloads.

# `contents` is reactive, and gives the report's `code` and `note`.
serve_report <- function(session, template, visit, contents) {
  ids <- stats::setNames(paste0(template, "_", names(report_formats)), names(report_formats))
  wanted <- shiny::reactive({
    file <- if (template != "simulation") named_path(visit$file())
    if (is.null(contents()$problem)) c(contents()$value, list(file = file))
  })
  serve <- function(id, format) serve_format(session, id, template, format, visit, wanted)
  formats <- Map(serve, ids, names(ids))
  session$output[[paste0(template, "_offer")]] <- shiny::renderUI({
    if (!is.null(contents()$problem)) {
      return(problem_html(contents()$problem, "take_away"))
    }
    shiny::tagList(
      shiny::div(class = "buttons", lapply(unname(formats), function(format) format$button())),
      lapply(unname(formats), function(format) format$state())
    )
  })
}

# A button writes the report. Once that is ready it is downloaded, and a link takes the button's
# place: a server may drop a download that keeps it waiting.
serve_format <- function(session, id, template, format, visit, wanted) {
  job <- new_job(visit)
  part <- function(name) paste0(id, "_", name)
  label <- report_formats[[format]]$label
  name <- paste0("cumau-", template, ".", report_formats[[format]]$extension)
  path <- file.path(visit$folder, name)
  done <- function() if (identical(job$done()$about, wanted())) job$done()
  is_ready <- function() !is.null(done()$value)
  serve_progress(session, part("work"), job, paste("Writing the", label, "report"))
  shiny::observeEvent(session$input[[part("write")]], {
    shiny::req(wanted(), is.null(job$about()), !is_ready())
    job$done(NULL)
    job$start(wanted(), "write_report", template, wanted(), format, path)
  })
  shiny::observe(if (!is.null(job$about()) && !identical(job$about(), wanted())) job$end())
  shiny::observeEvent(job$done(), {
    if (is_ready()) session$sendCustomMessage("cumau-download", session$ns(id))
  })
  session$output[[id]] <- shiny::downloadHandler(name, function(to) {
    shiny::req(is_ready())
    file.copy(path, to)
  })
  shiny::outputOptions(session$output, id, suspendWhenHidden = FALSE)
  class <- if (id == "estimation_word") "btn-primary" else "btn-outline-primary"
  list(
    button = function() {
      if (is_ready()) {
        download_button(session$ns(id), paste(label, "(ready)"), class)
      } else {
        shiny::actionButton(session$ns(part("write")), label, class = class)
      }
    },
    state = function() {
      list(
        shiny::uiOutput(session$ns(part("work"))),
        if (!is.null(done()$problem)) problem_html(done()$problem, "take_away")
      )
    }
  )
}
