#' @export
print.cumau_fit <- function(x, ...) {
  check_method_call()
  x <- check_fit(x, "x")
  verdict <- if (can_succeed(x$decision$design)) format_verdict(x)
  print_blocks(x, c(paragraphs(c(format_decisions(x$decision), verdict)), result_blocks(x)))
}

result_blocks <- function(fit) {
  results <- fit$results
  reported <- function(x) format_reported(x, fit)
  against <- c(two.sided = "other than", greater = "above", less = "below")
  c(
    claim_table_blocks(fit),
    paragraphs(notes_on_dropped_claims(fit)),
    subgroup_blocks(claimed_subgroups(fit)),
    blank_line(),
    paragraphs(c(
      if (!is.null(fit$endpoint$measure)) paste0(effect_title(fit$endpoint), "."),
      paste0(
        format_analysis(fit$analysis),
        "; p-values for ",
        an_effect(fit$endpoint),
        paste(
          "",
          against[[fit$analysis$alternative]],
          format_null(fit$analysis$null, fit$endpoint)
        ),
        "."
      )
    )),
    table_block(
      left = 2L,
      list(
        Population = results$population,
        Method = unname(method_labels[results$method]),
        Estimate = reported(results$estimate),
        Interval = format_interval(results$conf.low, results$conf.high, reported),
        `p-value` = format_p_value(results$p.value)
      )
    ),
    caution_blocks(fit$cautions),
    blank_line(),
    paragraphs(result_notes(fit))
  )
}

# Each method's promise, in the same words everywhere.
promise_notes <- function(analysis) {
  over_all <- methods_with(analysis$method, "promise", "all")
  has_others <- !identical(over_all, methods_with(over_all, "selected_only"))
  meanings <- c(
    decisions = ".",
    selection = ", whenever and however the trial then ends.",
    all = paste0(
      ", not given what this one decided: ",
      if (analysis$adjust == "none" && has_others) "for each population, ",
      "at most ",
      format_constant(100 - 100 * analysis$level),
      "% of all trials report an interval that misses."
    ),
    claims = ", whatever the committee did."
  )
  note <- function(promise) {
    labels <- paste(
      method_labels[methods_with(analysis$method, "promise", promise)],
      collapse = " and "
    )
    if (nzchar(labels)) paste0(labels, " results hold ", promises[[promise]], meanings[[promise]])
  }
  c(
    unlist(lapply(names(meanings), note)),
    if ("duality" %in% analysis$method) "A duality limit that is the null effect excludes it.",
    if ("naive" %in% analysis$method) "Naive results are unadjusted: they ignore the decisions."
  )
}

result_notes <- function(fit) {
  has_law <- length(methods_with(fit$analysis$method, "law")) > 0L
  c(
    promise_notes(fit$analysis),
    if (has_law) notes_on_law(fit),
    if (isTRUE(fit$overall$has_old_p_value)) {
      paste(
        "This fit was saved by version 0.3.0, whose overall p-value only says whether it is below",
        "the fit's own level. Analyse the trial again for one that holds at every level."
      )
    },
    if (any(fit$targets$df < Inf)) "Limits and p-values allow for the degrees of freedom.",
    if (is_ratio(fit$endpoint) && any(fit$targets$weights < 0)) {
      "A contrast is of log ratios, so a difference of subgroups shows as a ratio of their ratios."
    },
    if (fit$analysis$adjust == "sidak") {
      "Sidak's simultaneous coverage is not guaranteed: these intervals are dependent."
    }
  )
}

notes_on_law <- function(fit) {
  is_common <- length(unique(fit$correlation)) == 1L
  c(
    if (fit$analysis$conditioning == "cumulative") {
      "Conditioning is cumulative: the rest of the last cumulative estimates is held fixed."
    },
    if (!is.null(fit$correlation)) {
      paste0(
        "The rules saw another endpoint, whose correlation with this one is taken to be ",
        toString(format_statistic(if (is_common) fit$correlation[[1L]] else fit$correlation)),
        "."
      )
    }
  )
}
