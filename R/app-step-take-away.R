# Step 4: the reports, the script and the settings.

take_away_ui <- function(id) {
  ns <- shiny::NS(id)
  item <- function(name, title, text, ...) {
    panel(title, shiny::p(text), ..., shiny::uiOutput(ns(paste0(name, "_offer"))))
  }
  shiny::tagList(
    shiny::div(
      class = "step-head",
      shiny::div(
        shiny::h2("Take away", tabindex = "-1"),
        shiny::p(class = "lead-in", "Nothing outlasts this tab, so save what you need.")
      )
    ),
    shiny::div(
      class = "cards",
      item(
        "estimation",
        "Results report",
        "The rules, the decisions, the estimates and their cautions, for a study report.",
        field_slots(ns, "report_simulation")
      ),
      item(
        "committee",
        "Report for the committee",
        "While the trial runs: what the rules say to do, why, and its chances. It is not blind."
      ),
      item(
        "simulation",
        "Simulation report",
        "Power, false claims, sample size and coverage, for a protocol. It can take minutes."
      ),
      item("script", "R script", "The calls that this page ran, for a statistician to repeat."),
      item("settings", "Settings", "To go on another day: load them in the Design step.")
    ),
    folded_panel("See the script", shiny::uiOutput(ns("script_text")))
  )
}

take_away_server <- function(id, visit, design, planning, trial) {
  shiny::moduleServer(id, function(input, output, session) {
    form <- shiny::reactive(fill_form(visit$settings, function(ask) ask("report_simulation")))
    fields <- function() form()$fields
    serve_form(session, visit$settings, "report_simulation", fields, function() NULL)
    design_part <- function() value_of(design$outcome())$code
    contents <- function(...) list(code = c(design_part(), ...))
    serve_report(
      session,
      "estimation",
      visit,
      shiny::reactive(attempt({
        scenarios <- if (length(form()$value) > 0L) value_of(planning$form())$scenarios
        contents(ended_trial_code(trial), scenarios %||% quote(scenarios <- NULL))
      }))
    )
    serve_report(
      session,
      "committee",
      visit,
      shiny::reactive(attempt({
        contents(running_trial_code(trial), quote(scenarios <- NULL))
      }))
    )
    serve_report(
      session,
      "simulation",
      visit,
      shiny::reactive(attempt({
        contents(value_of(planning$form()))
      }))
    )

    script <- shiny::reactive(attempt(page_script(design_part(), planning, trial)))
    output$script_offer <- shiny::renderUI({
      if (!is.null(script()$problem)) {
        return(problem_html(script()$problem, "take_away"))
      }
      left_out <- if (is.null(trial$result()$value)) "It leaves out the analysis: no result yet."
      list(download_button(session$ns("script"), "R script"), shiny::div(class = "help", left_out))
    })
    output$script_text <- shiny::renderUI({
      shiny::pre(tabindex = "0", paste(shiny::req(script()$value), collapse = "\n"))
    })
    output$script <- shiny::downloadHandler("cumau-analysis.R", function(path) {
      write_utf8(value_of(script()), path)
    })

    settings <- shiny::reactive(settings_to_save(visit, trial))
    output$settings_offer <- shiny::renderUI({
      held <- if (nzchar(settings()$estimates)) {
        "They hold your typed estimates, so keep them from anyone who must stay blind."
      }
      list(
        download_button(session$ns("settings"), "Settings"),
        shiny::div(class = "help", "They never hold a file or patients' data.", held)
      )
    })
    output$settings <- shiny::downloadHandler("cumau-settings.json", function(path) {
      write_utf8(settings_json(settings()), path)
    })
  })
}

download_button <- function(id, label, class = "btn-outline-primary") {
  shiny::downloadButton(id, label, class = class, icon = NULL)
}

ended_trial_code <- function(trial) {
  if (is.null(value_of(trial$result())$fit)) {
    need_answer(NULL, "The trial goes on, and this report is written at its end.")
  }
  c(trial$looks()$value$code, trial$result()$value$preparation)
}

running_trial_code <- function(trial) {
  result <- value_of(trial$result())
  if (is.null(result$decision)) {
    need_answer(NULL, "The trial has ended, and this report is written while it runs.")
  }
  c(trial$looks()$value$code, result$step[1L])
}

page_script <- function(design_code, planning, trial) {
  planned <- planning$steps()
  result <- trial$result()$value
  script_lines(
    list(
      Design = c(design_code, quote(print(design))),
      Plan = if (length(planned) > 0L) c(planning$form()$value, with_printing(planned)),
      Data = if (!is.null(result)) trial$looks()$value$code,
      Analysis = c(result$preparation, with_printing(c(result$step)))
    ),
    if (!is.null(result)) trial$opened()$value$file$name
  )
}

# With the page's guesses as answers, since a later release may guess otherwise.
settings_to_save <- function(visit, trial) {
  settings <- shiny::reactiveValuesToList(visit$settings)
  shown <- lapply(trial$fields(), `[[`, "value")
  # That a column is absent today is no reason to ignore it tomorrow.
  shown <- shown[!vapply(shown, identical, NA, no_column)]
  settings[names(shown)] <- shown
  if (!holds_only_estimates(trial$opened()$value, trial$picked()$value)) {
    settings$estimates <- ""
  }
  settings
}
