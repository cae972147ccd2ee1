# Step 2: simulate the design, find its sample size, and improve it.

plan_ids <- function() {
  c(names(plan_fields()), option_ids)
}

plan_ui <- function(id) {
  ns <- shiny::NS(id)
  step_layout(
    "Plan",
    "How often would this design find a true benefit, or claim a false one?",
    list(
      panel("How patients come", field_slots(ns, calendar_ids), class = "if-asked"),
      panel(
        "What might be true",
        field_slots(ns, c("scenarios", "nsim", "seed")),
        shiny::actionButton(ns("simulate"), "Simulate", class = "btn-primary")
      ),
      panel(
        "How many patients",
        field_slots(ns, c("power", "claim")),
        shiny::actionButton(ns("find_size"), "Find the sample size", class = "btn-outline-primary")
      ),
      panel(
        "A better design",
        field_slots(ns, c("vary", "cost", "max_size")),
        shiny::actionButton(ns("improve"), "Improve this design", class = "btn-outline-primary")
      ),
      folded_panel("If it turns out otherwise than planned", field_slots(ns, truth_ids)),
      options_panel(ns)
    ),
    list(
      shiny::uiOutput(ns("problem")),
      shiny::uiOutput(ns("find_size_work")),
      shiny::uiOutput(ns("size")),
      shiny::uiOutput(ns("improve_work")),
      shiny::uiOutput(ns("improved")),
      shiny::uiOutput(ns("simulate_work")),
      panel(
        "Simulation",
        shiny::uiOutput(ns("state")),
        shiny::uiOutput(ns("overview")),
        plot_slot(ns("calendar_plot")),
        plot_slot(ns("power_plot"))
      ),
      folded_panel(
        "Each scenario in full, with coverage and bias",
        shiny::uiOutput(ns("simulation")),
        plot_slot(ns("coverage_plot"))
      )
    ),
    step_button("analyse", "Next: analyse", "btn-outline-primary")
  )
}

# Returns the reactive `form`, whose value is the code for the planning inputs; `steps()`, the
# calls behind the results that are up to date; and the buttons of that `work()`.
plan_server <- function(id, visit, design) {
  shiny::moduleServer(id, function(input, output, session) {
    form <- shiny::reactive({
      plan <- shiny::req(design$plan())
      fill_form(visit$settings, function(ask) planning_code(ask, plan, design_call()))
    })
    design_call <- shiny::reactiveVal()
    shiny::observeEvent(design$outcome()$value, priority = 2L, {
      design_call(design$outcome()$value$code$design[[3L]])
    })
    job <- function(button, title, task, inputs, steps) {
      code <- shiny::reactive(attempt({
        made <- value_of(design$outcome())
        c(made$code, value_of(form())[c("scenarios", "seed", inputs)], steps(made$design))
      }))
      long_job(session, visit, button, title, task, code)
    }
    simulated_with <- c("analysis", "nsim", "truth")
    simulation <- job("simulate", "Simulating", "run_code_aloud", simulated_with, simulation_steps)
    # It simulates again and again, so no share of it is known to be done.
    size <- job("find_size", "Finding the size", "run_code", c("power", "claim"), size_steps)
    tuning <- job("improve", "Improving the design", "run_code", c("power", "tuning"), tuning_steps)
    jobs <- list(simulation, size, tuning)
    of_jobs <- function(part) do.call(c, lapply(jobs, function(job) job[[part]]()))
    input_problem <- shiny::reactive(design$outcome()$problem %||% form()$problem)
    problem <- shiny::reactive({
      input_problem() %||% simulation$problem() %||% size$problem() %||% tuning$problem()
    })
    fields <- shiny::reactive(c(form()$fields, design$fields()))
    serve_form(session, visit$settings, plan_ids(), fields, problem)

    output$problem <- shiny::renderUI(if (!is.null(problem())) problem_html(problem(), "plan"))
    output$state <- shiny::renderUI({
      if (is.null(simulation$result())) {
        shiny::p(
          class = "awaiting",
          "Press Simulate to see power, false claims, patients and months."
        )
      } else {
        stale_html(simulation, "Simulate")
      }
    })
    output$simulation <- shiny::renderUI(simulation_html(shiny::req(simulation$result())))
    simulated <- function() simulation$result()$value$simulation
    output$overview <- shiny::renderUI(overview_html(shiny::req(simulation$result())))
    output$calendar_plot <- render_plot(
      function() if (any(simulated()$calendar$probability >= 0.01)) simulated(),
      "Patients and outcomes over the months, as each scenario's table of looks has them.",
      420L,
      type = "calendar"
    )
    output$power_plot <- render_plot(
      simulated,
      "Claims and expected patients in each scenario, as in the tables below.",
      440L,
      type = "power"
    )
    output$coverage_plot <- render_plot(simulated, "Coverage and widths, as tabled above.", 520L)
    output$size <- shiny::renderUI(size_html(size, session$ns))
    shiny::observeEvent(input$use_size, {
      shiny::req(size$is_current())
      use_settings(visit, size_settings(size$result()$value$sized))
    })
    serve_improvement(session, visit, tuning)
    list(form = form, steps = function() of_jobs("steps"), work = function() of_jobs("work"))
  })
}

# Work that starts on a button. Its `result()` stays when the inputs change, but `is_current()` no
# more.
long_job <- function(session, visit, button, title, task, code) {
  job <- new_job(visit)
  serve_progress(session, paste0(button, "_work"), job, title)
  result <- shiny::reactiveVal()
  failure <- shiny::reactiveVal()
  start <- function() {
    calls <- shiny::req(code()$value, !is_current(), !is_for_inputs(job$about()))
    failure(NULL)
    job$done(NULL)
    job$start(list(code = calls), task, calls)
  }
  shiny::observeEvent(session$input[[button]], start())
  if (button %in% visit$resumed) {
    shiny::observeEvent(code()$value, start(), once = TRUE)
  }
  shiny::observeEvent(job$done(), {
    done <- c(job$done(), job$done()$about)
    if (is.null(done$problem)) result(done) else failure(done)
  })
  is_for_inputs <- function(done) !is.null(done) && identical(done$code, code()$value)
  is_current <- shiny::reactive(is_for_inputs(result()))
  list(
    result = result,
    is_current = is_current,
    work = function() if (is_current() || is_for_inputs(job$about())) button,
    problem = shiny::reactive(if (is_for_inputs(failure())) failure()$problem),
    steps = function() if (is_current()) Filter(length, result()$code[names(planning_calls)])
  )
}

stale_html <- function(job, button) {
  if (!job$is_current()) {
    notice(
      "caution stale",
      "Out of date",
      shiny::p("An input has changed since. Press", paste0("\u201c", button, "\u201d"), "again.")
    )
  }
}

overview_html <- function(result) {
  simulation <- result$value$simulation
  shiny::tagList(
    blocks_html(overview_blocks(simulation)),
    notes_html(union(result$notes, simulation$cautions))
  )
}

# The console stops after a few scenarios. The page has all, of which the first is unfolded.
simulation_html <- function(result) {
  simulation <- result$value$simulation
  scenario_html <- function(scenario) {
    blocks <- scenario_blocks(scenario, simulation)
    shiny::tags$details(
      class = "scenario",
      open = if (scenario == 1L) NA,
      shiny::tags$summary(blocks[[1L]]$content),
      blocks_html(blocks[-1L])
    )
  }
  shiny::tagList(
    blocks_html(paragraphs(opening_notes(simulation))),
    lapply(seq_len(nrow(simulation$effect)), scenario_html),
    blocks_html(c(
      paragraphs(closing_notes(simulation)),
      worst_blocks(result$value$worst, simulation$design$endpoint)
    ))
  )
}

worst_blocks <- function(worst, endpoint) {
  if (is.null(worst)) {
    return(NULL)
  }
  events <- c(false_claim = "A false claim of benefit", naive_miss = "The naive interval misses")
  effects <- lapply(worst[-(1:3)], function(effect) sprintf("%.3g", as_spoken(effect, endpoint)))
  c(
    heading("The worst case, over all effects"),
    table_block(c(
      list(
        Event = unname(events[worst$measure]),
        `Trials %` = format_percent(worst$probability, worst$probability_se)
      ),
      stats::setNames(effects, paste(capitalise(effect_name(endpoint)), "in", names(effects)))
    ))
  )
}

size_html <- function(job, ns) {
  result <- shiny::req(job$result())
  sized <- result$value$sized
  # Typed cases hold sizes of their own, which the button would leave as they were.
  resizes <- "resize" %in% unlist(lapply(sized$cases, `[[`, "action"))
  panel(
    "Sample size",
    stale_html(job, "Find the sample size"),
    notes_html(union(result$notes, sized$cautions)),
    blocks_html(c(plan_blocks(sized), sizing_blocks(sized))),
    if (job$is_current() && !resizes) {
      shiny::actionButton(ns("use_size"), "Use these sizes", class = "btn-outline-primary")
    }
  )
}
