# Step 1: describe the design, and see it in words.

design_ui <- function(id) {
  ns <- shiny::NS(id)
  example_button <- function(name) {
    label <- page_examples[[name]]$label
    shiny::actionButton(ns(paste0("example_", name)), label, class = "btn-outline-primary btn-sm")
  }
  step_layout(
    "Design",
    "What was fixed before the trial began. Change the example until it is your trial.",
    list(
      panel(
        "Start from",
        shiny::div(
          class = "fields",
          shiny::div(
            class = "slot field",
            shiny::div(class = "control-label", "An example, with data"),
            shiny::div(class = "buttons", lapply(names(page_examples), example_button)),
            shiny::div(class = "help", "It replaces all that you have entered.")
          ),
          shiny::div(
            class = "slot",
            file_field(ns, "settings_file", ".json", "As saved in the step Take away.")
          )
        )
      ),
      panel("Subgroups", field_slots(ns, design_slots$subgroups)),
      panel("Endpoint", field_slots(ns, design_slots$endpoint)),
      panel("Looks", field_slots(ns, design_slots$sizes)),
      panel("Selection", field_slots(ns, design_slots$rule)),
      panel("Boundaries", field_slots(ns, design_slots$boundaries))
    ),
    panel(
      "Your design",
      shiny::uiOutput(ns("words")),
      search_slots(ns),
      plot_slot(ns("picture")),
      class = "pinned"
    ),
    shiny::div(
      class = "buttons",
      step_button("analyse", "I have data", "btn-outline-primary"),
      step_button("plan", "Next: plan")
    )
  )
}

# Returns reactives: the `outcome` of `make_design()`, and its `fields`; the last valid `plan`,
# which keeps the other steps' inputs in place during a fault; and its subgroups' `missing_names`,
# such as NA, which are all that the reading of a file depends on.
design_server <- function(id, visit) {
  shiny::moduleServer(id, function(input, output, session) {
    form <- shiny::reactive(design_form(visit$settings))
    searching <- serve_searches(session, visit)
    outcome <- shiny::reactive(searching(make_design(form())))
    design <- shiny::reactive(outcome()$value$design)
    plan <- shiny::reactiveVal()
    missing_names <- shiny::reactiveVal(character())
    shiny::observeEvent(design(), priority = 2L, {
      plan(outcome()$value$plan)
      missing_names(Filter(is_missing_text, plan()$subgroups))
    })

    fields <- shiny::reactive(form()$fields)
    problem <- shiny::reactive(outcome()$problem)
    serve_form(session, visit$settings, unlist(design_slots, use.names = FALSE), fields, problem)
    serve_starting_points(session, visit)

    output$words <- shiny::renderUI({
      if (is.null(design())) problem_html(problem(), "design") else design_html(outcome())
    })
    output$picture <- render_plot(
      function() if (length(design()$prevalence) == 2L) design(),
      "The decision at the first look for each pair of estimates, as the text above describes it.",
      300L
    )
    list(outcome = outcome, fields = fields, plan = plan, missing_names = missing_names)
  })
}

serve_starting_points <- function(session, visit) {
  problem <- shiny::reactiveVal()
  serve_problem(session, "settings_file", problem)
  lapply(names(page_examples), function(name) {
    shiny::observeEvent(session$input[[paste0("example_", name)]], priority = 3L, {
      problem(NULL)
      visit$awaits_file <- FALSE
      use_example(visit, name)
    })
  })
  shiny::observeEvent(uploaded(session$input$settings_file), priority = 3L, {
    file <- uploaded(session$input$settings_file)
    loaded <- attempt(read_settings(file$path), "settings_file")
    unlink(file$path)
    done <- list(field = "settings_file", text = paste("Loaded", file$name), is_question = TRUE)
    problem(loaded$problem %||% done)
    if (is.null(loaded$problem)) {
      load_settings(visit, loaded$value)
    }
  })
}

design_html <- function(outcome) {
  design <- outcome$value$design
  plan <- outcome$value$plan
  shiny::tagList(
    notes_html(c(
      union(outcome$notes, design$cautions),
      if (is_timed(design$endpoint) && design$benefit == "higher") {
        "This design favours a higher hazard. That suits a recovery, but not a death or a relapse."
      }
    )),
    blocks_html(c(
      plan_blocks(design),
      paragraphs(
        if (length(plan$subgroups) != 2L) "Decisions can be pictured for two subgroups only."
      )
    ))
  )
}
