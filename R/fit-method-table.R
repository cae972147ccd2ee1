# The methods.
#
# - `promise`: what its coverage is conditional on; a name in `promises`.
# - `law`: the law of the estimate that it inverts, if any; see `fit-laws.R`.
# - `selected_only`: whether it is for the selected population alone.
# - `check`: names the function that refuses an analysis which it cannot give.
# - `margins`: without a law, names the function for its limits' distance from the naive estimate.
# - `needs`: with a law, names the function for what the engines must know of the design.
method_table <- list(
  cumau = list(label = "C-UMAU", promise = "decisions", law = "decisions"),
  ctost = list(label = "C-TOST", promise = "decisions", law = "decisions"),
  sequential = list(
    label = "Sequential",
    promise = "selection",
    law = "selection",
    check = "check_sequential"
  ),
  hybrid = list(label = "Hybrid", promise = "all", law = "decisions", needs = "hybrid_needs"),
  naive = list(label = "Naive", promise = "none", margins = "naive_margins"),
  rosenblum = list(
    label = "Rosenblum",
    promise = "all",
    selected_only = TRUE,
    check = "check_rosenblum",
    margins = "rosenblum_margins"
  )
)

promises <- c(
  decisions = "given every decision",
  selection = "given the selection",
  all = "over all trials",
  none = "none"
)

method_labels <- vapply(method_table, `[[`, "", "label")

# Those of `methods` that have this field, or this value in it.
methods_with <- function(methods, field, value = NULL) {
  has <- function(method) {
    own <- method_table[[method]][[field]]
    !is.null(own) && (is.null(value) || own %in% value)
  }
  Filter(has, methods)
}

# Calls the function that a method names in this field, if it names one.
ask_method <- function(method, field, ...) {
  name <- method_table[[method]][[field]]
  if (!is.null(name)) get(name, mode = "function")(...)
}

check_sequential <- function(design, analysis, trial, population) {
  if (analysis$conditioning != "stagewise") {
    abort_cumau(
      "{.code method = \"sequential\"} needs {.code conditioning = \"stagewise\"}.",
      i = "With cumulative conditioning, give {.arg method} as {.val cumau} or {.val ctost}."
    )
  }
}

hybrid_needs <- function(design) {
  list(sequences = survey_design(design)$sequences)
}

# The standard errors `below` and `above` the estimate, for limits that each miss with chance `tail`.
naive_margins <- function(design, analysis, tail) {
  z <- qnorm(tail, lower.tail = FALSE)
  list(below = z, above = z)
}
