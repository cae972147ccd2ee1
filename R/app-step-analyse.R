# Step 3: bring the data, and see what to do now or how the trial ended.

analyse_slots <- list(
  source = c("source", "estimates"),
  file = c("sheet", "hidden", "encoding", "decimal_mark", "date_order", "missing_codes"),
  columns = c(
    "rows",
    paste0(rep(paste0("filter_", 1:3), each = 2L), c("", "_value")),
    c("subgroup_column", "look_column", paste0("subgroup_", 1:20)),
    c("estimate_column", "se_column", "ratio_scale", "scope"),
    c("arm_column", "control", "treated", "outcome_column", "event", "no_event", "no_outcome"),
    c("time_column", "entry_column", "cuts", "unit", "day_origin")
  ),
  model = c("covariates", "strata", "variance"),
  conduct = c("overrun", "departed"),
  report = "population"
)

analyse_ids <- function() {
  c(unlist(analyse_slots, use.names = FALSE), option_ids)
}

# What one file's answer says nothing about the next file.
answers_about_file <- c(
  c("hidden", "encoding", "decimal_mark", "date_order", "day_origin"),
  c("rows", "ratio_scale", "scope", "confirmed")
)

analyse_ui <- function(id) {
  ns <- shiny::NS(id)
  file_help <- paste0(
    "Patients or estimates, a row each: CSV, Excel or SAS, up to ",
    max_upload_bytes / 2^20,
    " MB, also once unpacked. It is deleted when you leave."
  )
  kinds <- c(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xpt", ".sas7bdat")
  step_layout(
    "Analyse",
    "At a look, see what the rules say to do. At the end, see the results.",
    list(
      panel(
        "Data",
        file_field(ns, "file", kinds, file_help),
        field_slots(ns, c(analyse_slots$source, analyse_slots$file))
      ),
      panel("Columns", field_slots(ns, analyse_slots$columns), class = "if-asked"),
      folded_panel("Adjustment", field_slots(ns, analyse_slots$model)),
      folded_panel("Late data and departures", field_slots(ns, analyse_slots$conduct)),
      options_panel(ns, analyse_slots$report)
    ),
    list(
      panel(
        "Result",
        shiny::div(class = "help", shiny::textOutput(ns("design"))),
        shiny::uiOutput(ns("result")),
        search_slots(ns),
        plot_slot(ns("forest")),
        plot_slot(ns("path")),
        plot_slot(ns("claims"))
      ),
      shiny::uiOutput(ns("preview"))
    ),
    step_button("take_away", "Next: take away")
  )
}

# Returns the reactive stages, each as `attempt()` gives it.
analyse_server <- function(id, visit, design) {
  shiny::moduleServer(id, function(input, output, session) {
    upload <- shiny::reactive(uploaded(input$file))
    shiny::observeEvent(upload(), take_upload(visit, upload()), priority = 3L)
    stages <- trial_stages(visit, design, serve_searches(session, visit))
    problem <- shiny::reactive(stages$result()$problem)
    serve_form(session, visit$settings, analyse_ids(), stages$fields, problem)
    serve_problem(session, "file", problem)

    output$design <- shiny::renderText(format_plan(shiny::req(design$plan())))
    output$result <- shiny::renderUI({
      if (!is.null(design$outcome()$problem)) {
        problem_html(design$outcome()$problem, "analyse")
      } else if (identical(problem()$field, "confirmed")) {
        confirmation_html(stages, design$outcome()$value, session$ns)
      } else {
        result_html(stages)
      }
    })
    shiny::observeEvent(input$confirm_higher, confirm(visit, stages$picked(), "higher"))
    shiny::observeEvent(input$confirm_lower, confirm(visit, stages$picked(), "lower"))
    fit <- function() stages$result()$value$fit
    output$forest <- render_plot(fit, "The estimates and intervals of the table above.", 340L)
    output$path <- render_plot(fit, "Each subgroup's estimate at each look.", 420L, type = "path")
    with_claims <- function() if (!is.null(fit()[["claims"]])) fit()
    output$claims <- render_plot(with_claims, "The evidence for each claim.", 340L, type = "claims")
    output$preview <- shiny::renderUI(preview_html(stages$opened(), stages$picked(), session$ns))
    output$example <- shiny::downloadHandler(
      function() visit$file()$name,
      function(path) file.copy(visit$file()$path, path)
    )
    stages
  })
}

take_upload <- function(visit, file) {
  # An example's cuts and picks are not this trial's.
  is_after_example <- !is.null(visit$file()$example)
  # Loaded settings await any file, and a reloaded page the one that it had.
  if (!isTRUE(visit$awaits_file) && !identical(visit$awaits_file, file$name)) {
    forgotten <- if (is_after_example) names(data_fields()) else answers_about_file
    use_settings(visit, complete_settings(list())[setdiff(forgotten, "estimates")])
  }
  visit$awaits_file <- FALSE
  visit$settings$source <- "file"
  use_file(visit, file)
}

trial_stages <- function(visit, design, searching = identity) {
  plan <- function() shiny::req(design$plan())
  source_field <- function() if (visit$settings$source == "file") "file" else "estimates"
  opened <- shiny::reactive({
    file <- visit$file()
    subgroups <- design$missing_names()
    open <- function(ask) open_source(ask, file, subgroups, visit$awaits_file)
    fill_form(visit$settings, open, source_field())
  })
  picked <- shiny::reactive({
    plan <- plan()
    fill_form(visit$settings, function(ask) looks_code(ask, value_of(opened()), plan))
  })
  options <- shiny::reactive({
    plan <- plan()
    fill_form(visit$settings, function(ask) analysis_code(ask, plan))
  })
  looks <- shiny::reactive(attempt(make_looks(opened(), picked())))
  analyse <- function() {
    made <- value_of(design$outcome())$design
    data <- value_of(looks())
    code <- value_of(options())
    file <- opened()$value$file
    if (!is.null(file) && is.null(file$example)) {
      check_confirmed(visit$settings$confirmed, shown_answers(picked()), made$benefit)
    }
    analyse_looks(made, data, code)
  }
  result <- shiny::reactive(searching(attempt(analyse(), source_field())))
  list(
    opened = opened,
    picked = picked,
    looks = looks,
    result = result,
    fields = shiny::reactive(fields_of(opened(), picked(), options()))
  )
}

format_plan <- function(plan) {
  cli::format_inline(
    "For the design of step 1: the {measures[[plan$endpoint]]$label} in {plan$subgroups}, ",
    "with {plan$interims} interim look{?s}."
  )
}

notes_so_far <- function(stages) {
  unique(unlist(lapply(stages[c("opened", "picked", "looks", "result")], function(x) x()$notes)))
}

result_html <- function(stages) {
  result <- stages$result()$value
  file <- stages$opened()$value$file
  source <- if (is.null(file)) "the typed estimates" else file$name
  if (is.null(result)) {
    problem <- problem_html(stages$result()$problem, "analyse")
    return(shiny::tagList(problem, notes_html(notes_so_far(stages))))
  }
  notes <- c(stages$opened()$notes, stages$picked()$notes)
  found <- result$fit %||% result$decision
  notes <- setdiff(c(found$endpoint[["analysed"]], notes), found$cautions)
  shiny::tagList(
    if (is.null(result$fit)) {
      decision_html(result$decision, result$chances)
    } else {
      fit_html(result$fit)
    },
    notes_html(notes, "note", paste("From", source))
  )
}

decision_html <- function(decision, chances) {
  latest <- latest_decision(decision)
  earlier <- list(design = decision$design, interims = decision$interims[-latest$look])
  shiny::tagList(
    notice("verdict", "The trial goes on", shiny::p(format_decision(latest, decision$design))),
    blocks_html(paragraphs(c(
      format_reason(latest, decision$design),
      note_on_rule_scale(decision),
      format_next_look(decision),
      if (latest$look > 1L) format_decisions(earlier),
      "Estimates and intervals follow once the trial has ended. Add the next look when it comes."
    ))),
    notes_html(decision$cautions),
    blocks_html(c(evidence_blocks(decision), chance_blocks(chances)))
  )
}

chance_blocks <- function(chances) {
  if (is.null(chances)) {
    return(NULL)
  }
  percent <- split(sprintf("%.0f%%", 100 * chances$probability), chances$assumption)
  rows <- chances[chances$assumption == "trend", ]
  c(
    heading("The chance of a claim"),
    table_block(
      left = 2L,
      list(
        `Going on with` = paste0(rows$continue_with, ifelse(rows$by_rule, " (the rule)", "")),
        `Claim in` = rows$population,
        `If the trend is true` = percent$trend,
        `Allowing for its uncertainty` = percent$predictive
      )
    ),
    paragraphs("The step Take away has a short report for the committee.")
  )
}

fit_html <- function(fit) {
  verdict <- format_verdict(fit)
  # These two stand out above the rest, instead of among it.
  blocks <- c(result_blocks(replace(fit, "cautions", list(NULL))), claim_reason_blocks(fit))
  blocks <- Filter(function(block) !identical(block$content, verdict), blocks)
  shiny::tagList(
    notice("verdict", verdict, lapply(format_decisions(fit$decision), shiny::p)),
    notes_html(fit$cautions),
    blocks_html(blocks)
  )
}

preview_rows <- 6L
preview_columns <- 30L

preview_html <- function(opened, picked, ns) {
  table <- shiny::req(opened$value$table)
  file <- shiny::req(opened$value$file)
  picked_first <- table[union(unlist(picked$value$picks), names(table))]
  shown <- utils::head(picked_first, c(preview_rows, preview_columns))
  rows <- utils::head(file_rows(table), preview_rows)
  as_text <- function(column) shorten_each(replace(as.character(column), is.na(column), ""))
  panel(
    "The file",
    shiny::p(
      paste0(file$name, ": ", format_count(nrow(table)), " rows and ", ncol(table), " columns."),
      if (!is.null(file$example)) {
        list("Its patients are simulated.", shiny::downloadLink(ns("example"), "Download it"))
      }
    ),
    table_html(c(list(Row = format_constant(rows)), lapply(shown, as_text)), ncol(shown) + 1L)
  )
}
