#' Plan, decide and report on a web page
#'
#' A page for a trial team that does not write R, in four steps:
#'
#' 1. **Design:** subgroups, endpoint, looks, rule and boundaries, shown in words and as a picture.
#' 2. **Plan:** power, false claims, coverage and sample size.
#' 3. **Analyse:** typed estimates, or a file of estimates or patients. It gives the decision while
#'    the trial runs, and the results once it has ended.
#' 4. **Take away:** both reports in Word and HTML, the R script, and the settings.
#'
#' Before the first verdict from a file, the page says what it will analyse, and asks which way is
#' better. It runs the calls that its script shows, so the script gives the same numbers when it is
#' run beside the data file. Settings are versioned JSON, which later releases read too. They hold
#' typed estimates, but never a file's data.
#'
#' @section Files:
#' Those of [read_trial_data()], whose questions the page asks. Looks come from a column of their
#' numbers, or from a column of dates and the cuts. Each value of a binary outcome or a status is
#' ticked as the event, no event or missing.
#'
#' @section Reloading:
#' The tab's own session storage keeps the answers, typed estimates among them, for as long as the
#' browser keeps the tab. After a reload or a lost connection, the page asks only for the file
#' again, and repeats its simulations from their seed.
#'
#' @section Limits:
#' 100 MB a file, also once unpacked, and 50 million cells; 20 scenarios of a million trials each.
#' Counts, ordinal outcomes, contrasts and `selected_on` need R, but estimates of any kind can be
#' typed as a difference in means.
#'
#' @section Serving it:
#' Nothing typed or uploaded is run as code, visitors share nothing, a visit's files are removed
#' when it ends, and the page asks nothing of another host. It has no log-in or encryption of its
#' own: beyond your own machine, put it behind a server that has. Each simulation, search and report
#' runs in an R process of its own, which ends when it is cancelled or its visitor leaves. Their
#' number is not limited. Files are read and analysed in the serving process, so a very large one
#' keeps other visitors waiting for some seconds.
#'
#' To deploy it, write an `app.R` that holds `cumau::cumau_app()`. It needs the packages shiny,
#' bslib, callr, ggplot2, rmarkdown, jsonlite, readr, readxl, haven, xml2 and survival, and Pandoc
#' for reports.
#'
#' @param design An [enrichment_design()] to open with, instead of the example. Its estimates are
#'   taken as differences in means, and numeric boundaries as they stand.
#' @param ... Named options of [shiny::runApp()], such as `port` or `launch.browser`.
#' @return A Shiny app, which opens when it is printed.
#' @examplesIf interactive()
#' cumau_app()
#'
#' design <- enrichment_design(c(a = 0.4, b = 0.6), rule_each(0.5), sizes = c(200, 400), sigma = 1)
#' cumau_app(design, port = 8080)
#' @export
cumau_app <- function(design = NULL, ...) {
  for (package in page_packages) {
    require_package(package, "for the page")
  }
  options <- list(...)
  known <- c("port", "launch.browser", "host", "quiet", "display.mode", "test.mode")
  unknown <- setdiff(rlang::names2(options), known)
  if (length(unknown) > 0L) {
    abort_surplus(unknown[[1L]], c("design", known))
  }
  settings <- if (is.null(design)) page_examples$enrich$settings else design_settings(design)
  shiny::shinyApp(page_ui(), page_server(settings), start_page, options)
}

page_packages <- c(
  c("shiny", "bslib", "htmltools", "ggplot2", "rmarkdown", "jsonlite", "callr"),
  c("readr", "readxl", "haven", "xml2", "survival")
)

page_steps <- c(design = "Design", plan = "Plan", analyse = "Analyse", take_away = "Take away")

start_page <- function() {
  before <- options(shiny.maxRequestSize = max_upload_bytes)
  locale <- use_utf8_locale()
  shiny::onStop(function() {
    options(before)
    Sys.setlocale("LC_CTYPE", locale)
  })
}

page_ui <- function() {
  tags <- shiny::tags
  link <- function(step, number) {
    label <- list(shiny::span(class = "step-number", number), page_steps[[step]])
    tags$li(step_button(step, label, "step-link"))
  }
  screen <- function(step, ui) {
    shiny::conditionalPanel(sprintf("(input.step || 'design') === '%s'", step), ui(step), id = step)
  }
  screens <- list(design_ui, plan_ui, analyse_ui, take_away_ui)
  bslib::page(
    title = "cumau: adaptive enrichment trials",
    theme = bslib::bs_theme(version = 5L),
    lang = "en-GB",
    htmltools::htmlDependency(
      "cumau-page",
      as.character(utils::packageVersion("cumau")),
      "app",
      package = "cumau",
      meta = list(viewport = "width=device-width, initial-scale=1"),
      script = c("page.js", "memory.js"),
      stylesheet = "page.css",
      # Or the browser asks for an icon that is not there.
      head = "<link rel=\"icon\" href=\"data:,\">"
    ),
    tags$header(
      class = "masthead",
      shiny::h1("cumau", shiny::span("Adaptive enrichment trials")),
      tags$nav(`aria-label` = "Steps", tags$ol(unname(Map(link, names(page_steps), 1:4))))
    ),
    tags$main(
      `data-max-upload` = max_upload_bytes,
      shiny::div(id = "kept", hidden = NA),
      shiny::div(id = "lost", hidden = NA, lost_html()),
      unname(Map(screen, names(page_steps), screens))
    )
  )
}

lost_html <- function() {
  notice(
    "fault",
    "The connection is lost",
    shiny::p("What you see may be out of date. Your answers are kept while this tab stays open."),
    shiny::tags$button(type = "button", class = "btn btn-primary", "Reconnect")
  )
}

page_server <- function(settings) {
  function(input, output, session) {
    visit <- new_visit(session, settings)
    origin <- rlang::hash(settings)
    shiny::isolate(recall_visit(visit, input$kept, origin))
    design <- design_server("design", visit)
    planning <- plan_server("plan", visit, design)
    trial <- analyse_server("analyse", visit, design)
    take_away_server("take_away", visit, design, planning, trial)
    remember_visit(session, visit, origin, planning$work)
  }
}
