# A fit's summary as a report.

#' @export
print.cumau_fit_summary <- function(x, ...) {
  check_method_call()
  print_blocks(x, summary_blocks(check_object(x, "cumau_fit_summary")))
}

# nolint start: object_name_linter. This is a method of knitr's generic.
#' @exportS3Method knitr::knit_print
knit_print.cumau_fit_summary <- function(x, ...) {
  knit_blocks(summary_blocks(check_object(x, "cumau_fit_summary")))
}
# nolint end

report_sections <- c(
  result = "result_section",
  course = "course_section",
  design = "design_section",
  assumptions = "assumption_section",
  appendix = "appendix_section"
)

summary_blocks <- function(summary) {
  join_blocks(lapply(report_sections[summary$sections], do.call, list(summary), envir = topenv()))
}

result_section <- function(summary) {
  c(heading("Result"), paragraphs(format_verdict(summary$fit)), result_blocks(summary$fit))
}

design_section <- function(summary) {
  decision <- summary$fit$decision
  c(
    heading("Rules as planned"),
    rule_blocks(decision$design),
    paragraphs(note_on_rule_scale(decision)),
    boundary_blocks(decision$design),
    paragraphs(notes_on_inference(decision$design))
  )
}

course_section <- function(summary) {
  fit <- summary$fit
  design <- fit$decision$design
  # A look without new data still has its decision.
  rows <- merge(summary$looks, list(look = seq_along(fit$looks)), all = TRUE)
  rows <- rows[order(rows$look, match(rows$subgroup, subgroup_names(design))), ]
  cell <- function(text) ifelse(is.na(rows$estimate), "-", text)
  outcomes <- c(course_labels(fit$decision), look_role(length(fit$looks), fit))
  columns <- list(
    Look = as.character(rows$look),
    Decision = ifelse(duplicated(rows$look), "", outcomes[rows$look]),
    Subgroup = cell(rows$subgroup),
    `Estimate (SE)` = cell(with_se(rows$estimate, rows$se, fit$targets$se))
  )
  if (is_ratio(fit$endpoint)) {
    columns[[capitalise(effect_name(fit$endpoint))]] <- cell(format_reported(rows$estimate, fit))
  }
  if (!is.null(fit$correlation)) {
    index <- cbind(match(rows$subgroup, subgroup_names(design)), rows$look)
    seen <- function(field) cbind(look_matrix(fit$decision$interims, field), NA)[index]
    scale <- look_matrix(fit$decision$interims, "se")
    columns$`The rule saw` <- ifelse(
      is.na(seen("se")),
      "-",
      with_se(seen("estimate"), seen("se"), scale)
    )
  }
  c(
    record_blocks(fit$endpoint),
    heading("Course of the trial"),
    paragraphs(paste0(
      "Estimates are cumulative",
      if (is_ratio(fit$endpoint)) {
        paste(", on the scale of the", estimate_label(fit$endpoint$measure))
      },
      "."
    )),
    table_block(columns, left = 3L)
  )
}

record_blocks <- function(endpoint) {
  analysed <- endpoint[["analysed"]]
  if (length(analysed) > 0L) c(heading("What was analysed"), bullets(analysed))
}

course_labels <- function(decision) {
  decisions <- all_decisions(decision)
  has_departed <- !vapply(lapply(decision$interims, `[[`, "planned"), is.null, NA)
  paste0(
    ifelse(goes_on(decisions), "continue: ", ""),
    decision_labels(decisions, decision$design),
    ifelse(has_departed, " (departure)", "")
  )
}

look_role <- function(look, fit) {
  if (look <= length(fit$decision$interims)) {
    "interim analysis"
  } else if (goes_on(fit$decision)) {
    "final analysis"
  } else {
    "overrun"
  }
}

assumption_section <- function(summary) {
  fit <- summary$fit
  methods <- fit$analysis$method
  c(
    heading("Assumptions"),
    bullets(c(
      if (!is.null(fit$decision$design$closed)) {
        paste(
          "The closed test, and its repeated and duality intervals, need only that the stages'",
          "weights were fixed in advance, and that each stage's estimates are independent of what",
          "was decided before it."
        )
      },
      if (!all(method_promises[methods] %in% c("none", "claims"))) assumptions_on_decisions(fit),
      if (length(methods_with(methods, "law")) > 0L) {
        "Stage sizes, and any overrun, depend on the estimates only through the decisions."
      },
      if ("overall" %in% methods) {
        paste(
          "The overall interval's constants come from a numerical search over all effects, at the",
          "planned sizes. They do not rely on any boundary for futility being followed."
        )
      },
      if (any(colSums(fit$targets$weights != 0) > 1L)) {
        paste0(
          "The subgroups are disjoint, and a population's effect is the prevalence-weighted mean ",
          "of theirs",
          if (is_ratio(fit$endpoint)) " on the log scale, not a marginal or stratified ratio",
          "."
        )
      },
      fit$endpoint$assumed,
      "Estimates are normal with independent increments: only roughly, if variances are estimated."
    ))
  )
}

assumptions_on_decisions <- function(fit) {
  c(
    paste0(
      "The rules were fixed in advance",
      if (is.null(fit$decision$departed)) {
        " and followed"
      } else {
        paste0(", and followed after look ", fit$decision$departed)
      },
      ", as they would have been on any other data."
    ),
    if (is.null(fit$correlation)) {
      "The interim estimates are those seen at each interim analysis."
    } else {
      "The interim estimates are the eventual results of the patients that each rule saw."
    }
  )
}
