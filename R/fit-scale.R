# The scale on which an endpoint is reported. A ratio is analysed as its logarithm.

# Such as "Hazard ratio, drug over placebo".
effect_title <- function(endpoint) {
  arms <- endpoint$arms %||% c(control = "control", treated = "treatment")
  comparison <- paste(
    arms[["treated"]],
    if (is_ratio(endpoint)) "over" else "minus",
    arms[["control"]]
  )
  capitalise(toString(c(if (!is.null(endpoint$measure)) effect_name(endpoint), comparison)))
}

format_reported <- function(x, fit) {
  if (!is_ratio(fit$endpoint)) {
    return(format_effect(x, fit$targets$se))
  }
  # To about three digits of an interval's width, as for differences.
  digits <- as.integer(min(10, max(3, 2 - floor(log10(4 * min(fit$targets$se))))))
  sub("[.]$", "", ifelse(exp(x) %in% 0, "0", sprintf("%#.*g", digits, exp(x))))
}

format_null <- function(null, endpoint) {
  if (!is_ratio(endpoint)) {
    return(format_constant(null))
  }
  # A margin that was given as a ratio by mistake must show.
  as_given <- if (null != 0) paste0(" (null = ", format_statistic(null), " on the log scale)")
  paste0(format_statistic(exp(null)), as_given)
}

# A design that knows its measure speaks in ratios.
note_on_rule_scale <- function(decision) {
  endpoint <- decision$endpoint
  if (is_ratio(endpoint) && is.null(decision$design$endpoint)) {
    paste0(
      "The rule's estimates and thresholds are on the scale of the ",
      estimate_label(endpoint$measure),
      "."
    )
  }
}
