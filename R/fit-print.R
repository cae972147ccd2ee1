#' @export
print.cumau_fit <- function(x, ...) {
  check_method_call()
  x <- check_fit(x, "x")
  print_blocks(x, c(paragraphs(format_decisions(x$decision)), result_blocks(x)))
}

result_blocks <- function(fit) {
  results <- fit$results
  reported <- function(x) format_reported(x, fit)
  against <- c(two.sided = "other than", greater = "above", less = "below")
  name <- effect_name(fit$endpoint)
  c(
    if (can_succeed(fit$decision$design)) paragraphs(format_verdict(fit)),
    blank_line(),
    paragraphs(c(
      if (!is.null(fit$endpoint$measure)) paste0(effect_title(fit$endpoint), "."),
      paste0(
        format_analysis(fit$analysis),
        "; p-values for ",
        paste(if (grepl("^[aeiou]", name)) "an" else "a", name),
        paste("", against[[fit$analysis$alternative]], format_null(fit)),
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

result_notes <- function(fit) {
  methods <- fit$analysis$method
  conditional <- method_labels[methods_with(methods, "promise", "decisions")]
  has_law <- length(methods_with(methods, "law")) > 0L
  decisions <- if (length(fit$decision$interims) == 1L) "the decision" else "the decisions"
  c(
    if (length(conditional) > 0L) {
      paste0(paste(conditional, collapse = " and "), " results are conditional on ", decisions, ".")
    },
    if ("hybrid" %in% methods) {
      paste0(
        "The hybrid promise is not conditional: ",
        if (fit$analysis$adjust == "none") "for each population, ",
        "at most ",
        format_constant(100 - 100 * fit$analysis$level),
        "% of all trials report an interval that misses."
      )
    },
    if ("naive" %in% methods) paste0("Naive results are unadjusted: they ignore ", decisions, "."),
    if ("rosenblum" %in% methods) {
      "Rosenblum's interval covers on average over decisions, not given this one."
    },
    if (has_law) notes_on_law(fit),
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
