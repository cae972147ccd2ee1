# Every input of the page. The names are also the keys of saved settings, and the names of `choices`
# their values, so neither may change. A value is text, as it was typed.

page_fields <- local({
  fields <- NULL
  function() {
    fields <<- fields %||% c(design_fields(), plan_fields(), analysis_fields(), data_fields())
    fields
  }
})

# A `default` of "" with `choices` means that nothing is chosen yet. `about` names the input whose
# column this one describes. Its `place` may be "wide", or "first" in its row.
new_field <- function(type, label, help = NULL, default = "", choices = NULL, ...) {
  list(type = type, label = label, help = help, default = default, choices = choices, ...)
}

choice_field <- function(label, choices, help = NULL, type = "select", ...) {
  new_field(type, label, help, names(choices)[[1L]], choices, ...)
}

method_choices <- function() {
  method_labels[c("repeated", "duality", "overall", "sequential", "cumau", "ctost", "naive")]
}

analysis_fields <- function() {
  levels <- c(80, 90, 95, 97.5, 99)
  list(
    methods = new_field(
      "checkboxes",
      "Methods",
      paste(
        "An interval that holds given a decision is right as often as it promises, even among",
        "trials that decided as yours did. One that holds over all trials is narrower, and is",
        "right that often on average. Name the method in the protocol."
      ),
      choices = method_choices(),
      place = "wide"
    ),
    level = new_field(
      "select",
      "Confidence level",
      default = "0.95",
      choices = stats::setNames(paste0(levels, "%"), c("0.8", "0.9", "0.95", "0.975", "0.99"))
    ),
    alternative = choice_field(
      "Limits",
      c(two.sided = "Both", greater = "Lower only", less = "Upper only")
    ),
    null = new_field(
      "text",
      "Effect to test against",
      "For the p-values alone. Leave empty for the design's effect to beat."
    ),
    population = choice_field(
      "Report on",
      c(selected = "The selected patients", subgroups = "Every subgroup, dropped ones too")
    ),
    overrun = new_field(
      "checkboxes",
      "Late data",
      "From patients already enrolled when their subgroup was dropped, or the trial ended.",
      choices = c(yes = "Use them")
    ),
    departed = new_field(
      "select",
      "Departure from the rules",
      "If the committee decided otherwise than the rules said. Of several, name the last.",
      "none"
    ),
    report_simulation = new_field(
      "checkboxes",
      "Also in the results report",
      choices = c(yes = "Simulated coverage and bias in the planned scenarios (slower)"),
      place = "wide"
    )
  )
}
