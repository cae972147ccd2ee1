# The searches for a worst case that a design or an analysis needs, as jobs.

# A calibration, or an overall interval, meets its searches in the midst of quick work. Returns a
# function to run such reactive work, which ends at a new search and runs again once that is done.
serve_searches <- function(session, visit) {
  job <- new_job(visit)
  serve_progress(session, "search", job, "Searching for the worst case")
  session$output$search_again <- shiny::renderUI({
    if (identical(job$done()$problem$title, "Cancelled")) {
      shiny::actionButton(session$ns("again"), "Search again", class = "btn-outline-primary btn-sm")
    }
  })
  shiny::observeEvent(session$input$again, job$done(NULL))
  function(work) {
    is_needed <- FALSE
    search <- function(request) {
      is_needed <<- TRUE
      if (identical(job$done()$about, request)) {
        return(value_of(job$done()))
      }
      if (!identical(shiny::isolate(job$about()), request)) {
        job$start(request, "run_search", request)
      }
      value_of(list(problem = pending("Please wait", "This needs a search, which is under way.")))
    }
    outcome <- withr::with_options(list(cumau.search_with = search), work)
    if (!is_needed) {
      job$end()
      job$done(NULL)
    }
    outcome
  }
}

search_slots <- function(ns) {
  list(shiny::uiOutput(ns("search")), shiny::uiOutput(ns("search_again")))
}
