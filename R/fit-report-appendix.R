# What a reviewer needs to retrace a report: patients, reasons, windows and further estimates.

appendix_section <- function(summary) {
  fit <- summary$fit
  # These hold given every decision, so they would only confuse a report that does not.
  is_conditional <- length(methods_with(fit$analysis$method, "law", "decisions")) > 0L
  c(
    heading("Appendix"),
    patient_blocks(fit),
    heading("Reasons", depth = 2L),
    bullets(vapply(fit$decision$interims, reason_in_report, "", fit)),
    claim_reason_blocks(fit),
    window_blocks(summary$windows, fit),
    if (is_conditional) estimate_blocks(summary$estimates, fit)
  )
}

reason_in_report <- function(interim, fit) {
  scale <- if (is.null(fit$correlation)) {
    fit$targets$se
  } else {
    look_matrix(fit$decision$interims, "se")
  }
  design <- fit$decision$design
  paste(format_decision(interim, design), format_reason(interim, design, scale))
}

window_blocks <- function(windows, fit) {
  if (nrow(windows) == 0L) {
    return(NULL)
  }
  look <- windows[["look"]] %||% rep(1L, nrow(windows))
  windows <- windows[order(look), ]
  c(
    heading("Windows", depth = 2L),
    paragraphs(paste0(
      "A window holds the values of a population's estimate that give the same decision.",
      if (!is.null(fit$decision$departed)) " These estimates are from the data after the departure."
    )),
    table_block(
      left = 2L,
      list(
        Look = as.character(sort(look)),
        Population = windows$population,
        `Estimate (SE)` = with_se(windows$stage1, windows$se1, fit$targets$se),
        Window = format_interval(windows$lower, windows$upper, function(x) {
          format_effect(x, fit$targets$se)
        })
      )
    )
  )
}

estimate_blocks <- function(estimates, fit) {
  reported <- function(values) ifelse(is.na(values), "-", format_reported(values, fit))
  columns <- c(estimates[1L], lapply(estimates[-1L], reported))
  names(columns) <- c("Population", "Naive", "MLE", "Median-unbiased", "UMVCUE")
  c(
    heading(paste("Point estimates of the", effect_name(fit$endpoint)), depth = 2L),
    table_block(columns),
    if (is_ratio(fit$endpoint)) paragraphs("The UMVCUE is unbiased for the ratio's logarithm.")
  )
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
  analysed_by <- function(look, what = "patients") {
    rows <- is_used & counts$look <= look
    sum(tapply(counts[[what]][rows], paste(position, seq_along(rows) %% 2L)[rows], max))
  }
  looks <- seq_along(fit$looks)
  is_resized <- !is.na(fit$decisions$size)
  stages <- replace(design$stage_sizes, which(is_resized) + 1L, fit$decisions$size[is_resized])
  planned <- replace(cumsum(stages)[looks], vapply(looks, look_role, "", fit) == "overrun", NA)
  shown <- intersect(order(counts$look, position), which(is_used))
  by_arm <- arm_count_columns(counts[shown, ], fit$endpoint$arms)
  totals <- list(
    Look = as.character(looks),
    Planned = ifelse(is.na(planned), "-", format_count(planned)),
    Analysed = format_count(vapply(looks, analysed_by, 0))
  )
  # Such a design's sizes may be events.
  if (is_timed(fit$endpoint) && !anyNA(counts$events)) {
    totals$Events <- format_count(vapply(looks, analysed_by, 0, "events"))
  }
  c(
    heading("Patients", depth = 2L),
    table_block(totals),
    blank_line(),
    paragraphs(if (anyNA(counts$events)) "Patients by arm:" else "Events / patients by arm:"),
    table_block(stats::setNames(by_arm, c("Look", "Subgroup", names(by_arm)[3:4])), left = 2L)
  )
}
