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

summary_blocks <- function(summary) {
  fit <- summary$fit
  reported <- function(values) ifelse(is.na(values), "-", format_reported(values, fit))
  estimates <- lapply(summary$estimates[-1L], reported)
  names(estimates) <- c("Naive", "MLE", "Median-unbiased", "UMVCUE")
  c(
    heading("Rules as planned"),
    rule_blocks(without(fit$decision$design)),
    boundary_blocks(fit$decision$design),
    paragraphs(note_on_rule_scale(fit$decision$endpoint)),
    patient_blocks(fit),
    heading("Course of the trial"),
    paragraphs(note_on_looks(summary)),
    join_blocks(lapply(seq_along(fit$looks), look_blocks, summary)),
    heading("Results"),
    result_blocks(fit),
    heading(paste("Point estimates of the", effect_name(fit$endpoint))),
    table_block(c(list(Population = summary$estimates$population), estimates)),
    if (is_ratio(fit$endpoint)) paragraphs("The UMVCUE is unbiased for the ratio's logarithm."),
    heading("Assumptions"),
    bullets(assumptions(fit))
  )
}

note_on_looks <- function(summary) {
  endpoint <- summary$fit$endpoint
  sentences <- c(
    "Estimates are cumulative, with standard errors in brackets.",
    if (nrow(summary$windows) > 0L) {
      "A population's window holds the values of its estimate that give the same decision."
    },
    if (is_ratio(endpoint)) {
      paste0("All are on the scale of the ", estimate_label(endpoint$measure), ".")
    }
  )
  paste(sentences, collapse = " ")
}

patient_blocks <- function(fit) {
  counts <- fit$endpoint$counts
  if (is.null(counts)) {
    return(NULL)
  }
  design <- fit$decision$design
  counts <- counts[counts$look <= length(fit$looks), ]
  position <- count_positions(counts, subgroup_names(design))
  is_used <- look_matrix(fit$looks, "is_new")[cbind(position, counts$look)]
  # A dropped subgroup's patients stay in the trial.
  analysed_by <- function(look) {
    rows <- is_used & counts$look <= look
    sum(tapply(counts$patients[rows], paste(position, seq_along(rows) %% 2L)[rows], max))
  }
  looks <- seq_along(fit$looks)
  is_resized <- !is.na(fit$decisions$size)
  stages <- replace(design$stage_sizes, which(is_resized) + 1L, fit$decisions$size[is_resized])
  planned <- replace(cumsum(stages)[looks], vapply(looks, look_role, "", fit) == "overrun", NA)
  shown <- intersect(order(counts$look, position), which(is_used))
  by_arm <- arm_count_columns(counts[shown, ], fit$endpoint$arms)
  c(
    heading("Patients"),
    table_block(list(
      Look = as.character(looks),
      Planned = ifelse(is.na(planned), "-", format_count(planned)),
      Analysed = format_count(vapply(looks, analysed_by, 0))
    )),
    blank_line(),
    paragraphs(if (anyNA(counts$events)) "Patients by arm:" else "Events / patients by arm:"),
    table_block(stats::setNames(by_arm, c("Look", "Subgroup", names(by_arm)[3:4])), left = 2L)
  )
}

look_blocks <- function(look, summary) {
  fit <- summary$fit
  design <- fit$decision$design
  effect <- function(values, scale = fit$targets$se) format_effect(values, scale)
  with_se <- function(values, se, ...) paste0(effect(values, ...), " (", effect(se, ...), ")")
  rows <- summary$looks[summary$looks$look == look, ]
  members <- match(rows$subgroup, subgroup_names(design))
  estimates <- list(
    Subgroup = rows$subgroup,
    Prevalence = format(design$prevalence, digits = 4L)[members],
    Estimate = with_se(rows$estimate, rows$se)
  )
  if (is_ratio(fit$endpoint)) {
    estimates[[capitalise(effect_name(fit$endpoint))]] <- format_reported(rows$estimate, fit)
  }
  interim <- if (look <= length(fit$decision$interims)) fit$decision$interims[[look]]
  if (!is.null(interim) && !is.null(fit$correlation)) {
    estimates$`The rule saw` <- with_se(interim$estimate, interim$se, interim$se)[members]
  }
  windows <- summary$windows
  windows <- windows[(windows[["look"]] %||% rep(1L, nrow(windows))) == look, ]
  c(
    heading(paste0("Look ", look, ": ", look_role(look, fit)), depth = 2L),
    if (nrow(rows) > 0L) table_block(estimates) else paragraphs("No subgroup has new data."),
    if (!is.null(interim)) {
      paragraphs(c(format_decision(interim, design), format_reason(interim, design)))
    },
    if (nrow(windows) > 0L) {
      table_block(list(
        Population = windows$population,
        Estimate = with_se(windows$stage1, windows$se1),
        Window = format_interval(windows$lower, windows$upper, effect)
      ))
    }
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

assumptions <- function(fit) {
  c(
    "The rules were fixed in advance and followed.",
    if (is.null(fit$correlation)) {
      "The interim estimates are those seen at each interim analysis."
    } else {
      "The interim estimates are the eventual results of the patients that each rule saw."
    },
    fit$endpoint$assumed,
    paste(
      "A population's effect is the prevalence-weighted mean of its subgroups' effects, not a",
      "marginal or stratified ratio."
    ),
    "The subgroups are disjoint, and their estimates are normal with independent increments.",
    "Stage sizes, and any overrun, depend on the estimates only through the decisions.",
    "Coverage is exact with known variances, and approximate with estimated ones."
  )
}
