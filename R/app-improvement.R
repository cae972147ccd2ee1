# "Improve this design": what tuning found, and the button that adopts it.

serve_improvement <- function(session, visit, job) {
  is_adopted <- shiny::reactiveVal(FALSE)
  shiny::observeEvent(job$result(), is_adopted(FALSE))
  # Such settings type their ratios in a way that the design does not know of.
  can_adopt <- function() job$is_current() && is_unfilled(visit$settings$treated_risk)
  session$output$improved <- shiny::renderUI({
    result <- shiny::req(job$result())
    tuned <- result$value$tuned
    panel(
      "Before and after",
      if (is_adopted()) {
        notice("question", "Adopted", shiny::p("The Design step has taken on these numbers."))
      } else {
        stale_html(job, "Improve this design")
      },
      notes_html(union(result$notes, tuned$cautions)),
      blocks_html(c(tuning_blocks(tuned), paragraphs(note_on_floor(tuned)))),
      if (can_adopt()) {
        shiny::actionButton(session$ns("adopt"), "Use this design", class = "btn-outline-primary")
      }
    )
  })
  shiny::observeEvent(session$input$adopt, {
    shiny::req(can_adopt())
    settings <- shiny::reactiveValuesToList(visit$settings)
    use_settings(visit, tuned_settings(job$result()$value$tuned, settings))
    is_adopted(TRUE)
  })
}
