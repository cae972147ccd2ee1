# A form is the list of inputs that some work asked for. Settings live on the server, and an input
# is drawn again only when it no longer shows them, so that typing is never disturbed.

# As `attempt()`, with the `fields` that `work(ask)` asked for, even if it then failed.
fill_form <- function(settings, work, field = NULL) {
  fields <- list()
  # `...` overrides the catalogue. An answer that is not among the choices gives way to the `guess`,
  # as does one about another column than the one now picked.
  ask <- function(id, ..., guess = NULL) {
    field <- page_fields()[[id]]
    field[names(list(...))] <- list(...)
    value <- settings[[id]]
    parent <- field$about
    is_current <- is.null(parent) || identical(settings[[parent]], fields[[parent]]$value)
    if (!is_current || !is_offered(value, field)) {
      value <- guess %||% if (field$type == "checkboxes") character() else field$default
    }
    field$value <- value
    fields[[id]] <<- field
    value
  }
  outcome <- attempt(work(ask), field)
  c(outcome, list(fields = fields))
}

is_offered <- function(value, field) {
  is.null(field$choices) || all(value %in% names(field$choices))
}

fields_of <- function(...) {
  do.call(c, lapply(list(...), `[[`, "fields"))
}

field_slots <- function(ns, ids) {
  shiny::div(
    class = "fields",
    lapply(ids, function(id) shiny::uiOutput(ns(paste0(id, "_slot")), class = "slot"))
  )
}

# Binds the inputs `ids` to the `settings`. `fields` and `problem` are reactive.
serve_form <- function(session, settings, ids, fields, problem) {
  in_browser <- list()
  drawn <- shiny::reactiveValues()
  draws <- 0L
  shiny::observe(priority = 1L, {
    wanted <- fields()
    for (id in ids) {
      if (!identical(wanted[[id]], in_browser[[id]])) {
        in_browser[id] <<- list(wanted[[id]])
        draws <<- draws + 1L
        drawn[[id]] <- draws
      }
    }
  })
  serve_field <- function(id) {
    slot <- paste0(id, "_slot")
    session$output[[slot]] <- shiny::renderUI({
      drawn[[id]]
      if (!is.null(in_browser[[id]])) field_html(session$ns(id), in_browser[[id]])
    })
    shiny::outputOptions(session$output, slot, suspendWhenHidden = FALSE)
    serve_problem(session, id, problem)
    shiny::observeEvent(session$input[[id]], ignoreNULL = FALSE, ignoreInit = TRUE, priority = 2L, {
      value <- as.character(unlist(session$input[[id]]))
      if (is_setting(value, page_fields()[[id]]) && !identical(value, in_browser[[id]]$value)) {
        change_setting(settings, id, value, in_browser)
        if (!is.null(in_browser[[id]])) in_browser[[id]]$value <<- value
      }
    })
  }
  lapply(ids, serve_field)
}

# An answer about a column fixes that column, which may have been a guess. A new column takes away
# the answers about the old one: 1 is the event in one column, and the opposite in the next.
change_setting <- function(settings, id, value, shown) {
  about <- unlist(lapply(page_fields(), `[[`, "about"))
  set <- function(id, value) {
    if (!identical(settings[[id]], value)) {
      for (dependent in names(about)[about == id]) settings[[dependent]] <- ""
      settings[[id]] <- value
    }
  }
  if (id %in% names(about) && !is.null(shown[[about[[id]]]])) {
    set(about[[id]], shown[[about[[id]]]]$value)
  }
  set(id, value)
}

serve_problem <- function(session, id, problem) {
  session$output[[paste0(id, "_problem")]] <- shiny::renderUI({
    if (identical(problem()$field, id)) {
      shiny::span(class = if (problem()$is_question) "question" else "fault", problem()$text)
    }
  })
}

field_html <- function(id, field) {
  choices <- stats::setNames(as.character(names(field$choices)), field$choices)
  label <- field$label
  value <- field$value
  control <- switch(
    field$type,
    text = shiny::textInput(id, label, value, "100%"),
    lines = shiny::textAreaInput(id, label, value, "100%", rows = field$rows %||% 3L),
    select = shiny::selectInput(
      id,
      label,
      c(if (!nzchar(value)) c("Choose\u2026" = ""), choices),
      value,
      selectize = FALSE,
      width = "100%"
    ),
    radios = shiny::radioButtons(id, label, choices, intersect(value, choices), width = "100%"),
    checkboxes = shiny::checkboxGroupInput(id, label, choices, value, width = "100%")
  )
  with_help(id, control, field$help, field$place)
}

with_help <- function(id, control, help, place = NULL) {
  shiny::div(
    class = "field",
    class = place,
    control,
    shiny::uiOutput(paste0(id, "_problem"), class = "problem", `aria-live` = "polite"),
    if (!is.null(help)) shiny::div(id = paste0(id, "_help"), class = "help", help)
  )
}
