# The page's building blocks. Text goes in only as the children of tags, which escape it.

blocks_html <- function(blocks) {
  tags <- shiny::tags
  as_html <- function(block) {
    text <- if (block$type != "table") in_page_words(block$content)
    switch(
      block$type,
      heading = shiny::tag(paste0("h", 3L + block$depth), list(text)),
      paragraphs = lapply(text, tags$p),
      bullets = tags$ul(lapply(text, tags$li)),
      numbered = tags$ol(lapply(text, tags$li)),
      table = table_html(block$content, block$left)
    )
  }
  shiny::div(class = "blocks", unname(lapply(blocks, as_html)))
}

# The first column labels the rows, and the first `left` are aligned left.
table_html <- function(columns, left = 1L) {
  tags <- shiny::tags
  columns[[1L]] <- without_repeats(columns[[1L]])
  cell <- function(text, column, scope = NULL) {
    is_header <- !is.null(scope) && nzchar(text)
    class <- c(if (column > left) "number", if (startsWith(text, " ")) "indented")
    if (is_header) tags$th(text, class = class, scope = scope) else tags$td(text, class = class)
  }
  row <- function(i) {
    tags$tr(lapply(seq_along(columns), function(j) cell(columns[[j]][[i]], j, if (j == 1L) "row")))
  }
  shiny::div(
    class = "table-frame",
    # So that a wide table can be scrolled by keyboard.
    tabindex = "0",
    tags$table(
      class = "table table-sm",
      tags$thead(tags$tr(unname(Map(cell, names(columns), seq_along(columns), "col")))),
      tags$tbody(lapply(seq_along(columns[[1L]]), row))
    )
  )
}

# `kind` is "fault", "question", "caution", "note" or "verdict".
notice <- function(kind, title, ...) {
  shiny::div(
    class = paste("notice", kind),
    role = if (kind == "fault") "alert" else "status",
    if (!is.null(title)) shiny::strong(title),
    ...
  )
}

notes_html <- function(notes, kind = "caution", title = "Cautions") {
  if (length(notes) > 0L) {
    notice(kind, title, shiny::tags$ul(lapply(in_page_words(notes), shiny::tags$li)))
  }
}

# Says what holds a result up, and where to mend it if that is another step than `step`.
problem_html <- function(problem, step) {
  label <- c(page_fields()[[problem$field %||% "none"]]$label, file_labels[problem$field])
  home <- step_of(problem$field, step)
  notice(
    if (problem$is_question) "question" else "fault",
    c(problem$title, stats::na.omit(label), "No result")[[1L]],
    shiny::p(problem$text),
    if (home != step) {
      step_button(home, paste("Go to", page_steps[[home]]), "btn-outline-primary btn-sm")
    }
  )
}

# The step that shows an input, which is the `current` one if it can be.
step_of <- function(field, current) {
  analysed <- c("file", "confirmed", analyse_ids())
  shown <- list(design = design_slots, analyse = analysed, plan = plan_ids())
  homes <- names(Filter(function(ids) isTRUE(field %in% unlist(ids)), shown))
  if (length(homes) == 0L || current %in% homes) current else homes[[1L]]
}

file_labels <- c(file = "Data file", settings_file = "Saved settings")

file_field <- function(ns, id, accept, help) {
  control <- shiny::fileInput(
    ns(id),
    file_labels[[id]],
    accept = accept,
    width = "100%",
    buttonLabel = "Choose\u2026",
    placeholder = "or drop it here"
  )
  control <- htmltools::tagQuery(control)
  control$find(".form-control")$addAttrs(`aria-label` = "Name of the file", tabindex = "-1")
  with_help(ns(id), control$allTags(), help)
}

# Only a real upload is a data frame: a visitor cannot name a path on the server.
uploaded <- function(input) {
  if (is.data.frame(input)) list(name = input$name[[1L]], path = input$datapath[[1L]])
}

panel <- function(title, ..., class = NULL) {
  shiny::tags$section(class = paste(c("panel", class), collapse = " "), shiny::h3(title), ...)
}

folded_panel <- function(title, ...) {
  shiny::tags$details(class = "panel", shiny::tags$summary(title), ...)
}

options_panel <- function(ns, more = NULL) {
  folded_panel("Methods and confidence level", field_slots(ns, c(option_ids, more)))
}

step_button <- function(step, label, class = "btn-primary") {
  shiny::tags$button(type = "button", class = paste("btn", class), `data-step` = step, label)
}

step_layout <- function(title, lead, inputs, results, onward) {
  shiny::tagList(
    shiny::div(
      class = "step-head",
      shiny::div(shiny::h2(title, tabindex = "-1"), shiny::p(class = "lead-in", lead)),
      onward
    ),
    shiny::div(
      class = "columns",
      shiny::div(class = "inputs", inputs),
      shiny::div(class = "results", results)
    ),
    shiny::div(class = "step-foot", onward)
  )
}

# A plot takes no room until there is one.
plot_slot <- function(id) {
  shiny::plotOutput(id, height = "auto")
}

# `subject` is reactive, and `NULL` while there is nothing to plot.
render_plot <- function(subject, alt, height, ...) {
  arguments <- list(...)
  shiny::renderPlot(
    do.call(plot, c(list(shiny::req(subject())), arguments)),
    height = height,
    res = 88L,
    alt = alt
  )
}
