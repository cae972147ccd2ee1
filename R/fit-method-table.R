# The methods.
#
# - `promise`: what its coverage is conditional on; a name in `promises`.
# - `law`: the law of the estimate that it inverts, if any; see `fit-laws.R`.
# - `selected_only`: whether it is for the selected population alone.
# - `claims_only`: whether it is for a closed test's claims alone, and holds for all at once.
#
# The other fields name functions:
# - `procedure` gives its estimates, limits and p-values; see `fit-methods.R`.
# - `check` refuses an analysis that it cannot give.
# - `margins`, without a law, gives its limits' distances from the naive estimate.
# - `scale`, for a closed test, gives the multiple of its boundaries that has the level.
# - `needs` gives what the engines must know of the design.
method_table <- list(
  cumau = list(
    label = "C-UMAU",
    promise = "decisions",
    law = "decisions",
    procedure = "law_procedure",
    check = "check_closed_law"
  ),
  ctost = list(
    label = "C-TOST",
    promise = "decisions",
    law = "decisions",
    procedure = "law_procedure",
    check = "check_closed_law"
  ),
  sequential = list(
    label = "Sequential",
    promise = "selection",
    law = "selection",
    procedure = "law_procedure",
    check = "check_sequential"
  ),
  repeated = list(
    label = "Repeated",
    promise = "claims",
    claims_only = TRUE,
    procedure = "closed_procedure",
    check = "check_closed_interval",
    scale = "closed_scale"
  ),
  duality = list(
    label = "Duality",
    promise = "claims",
    claims_only = TRUE,
    procedure = "closed_procedure",
    check = "check_closed_interval",
    scale = "closed_scale"
  ),
  overall = list(
    label = "Overall",
    promise = "all",
    selected_only = TRUE,
    procedure = "overall_procedure",
    check = "check_overall",
    margins = "overall_margins",
    needs = "overall_needs"
  ),
  hybrid = list(
    label = "Hybrid",
    promise = "all",
    law = "decisions",
    procedure = "law_procedure",
    needs = "hybrid_needs"
  ),
  naive = list(
    label = "Naive",
    promise = "none",
    procedure = "normal_procedure",
    margins = "naive_margins"
  ),
  rosenblum = list(
    label = "Rosenblum",
    promise = "all",
    selected_only = TRUE,
    procedure = "normal_procedure",
    check = "check_rosenblum",
    margins = "rosenblum_margins"
  )
)

promises <- c(
  decisions = "given every decision",
  selection = "given the selection",
  all = "over all trials",
  claims = "over all trials, for all claims at once",
  none = "none"
)

method_labels <- vapply(method_table, `[[`, "", "label")
method_promises <- vapply(method_table, `[[`, "", "promise")

default_methods <- function(design) {
  methods <- if (is.null(design$efficacy)) {
    c("cumau", "ctost")
  } else {
    c("repeated", "overall", "sequential")
  }
  c(intersect(methods, possible_methods(design)), "naive")
}

# As the table at the head of `vignette("choosing")` has them.
advised_methods <- function(design) {
  if (length(design$prevalence) == 1L && !is.null(design$efficacy) && has_sequential(design)) {
    return("sequential")
  }
  default_methods(design)[[1L]]
}

possible_methods <- function(design) {
  all <- names(method_table)
  if (is.null(design$closed)) {
    return(all[method_promises != "claims"])
  }
  setdiff(all[method_promises != "all"], if (!has_sequential(design)) "sequential")
}

# Refuses what a method cannot give. A simulation has no `trial`.
check_method <- function(method, design, analysis, trial, population) {
  if (!method %in% possible_methods(design)) {
    abort_cumau(
      if (is.null(design$closed)) {
        "{.code method = \"{method}\"} needs a design with a {.arg closed} test."
      } else if (method == "sequential") {
        "{.code method = \"sequential\"} is not for a closed test that can succeed at an interim
         look after the first."
      } else {
        "{.code method = \"{method}\"} is not for a closed test."
      },
      i = "This design can have {.val {possible_methods(design)}}."
    )
  }
  ask_method(method, "check", design, analysis, trial, population)
}

# Those of `methods` that have this field, or this value in it.
methods_with <- function(methods, field, value = NULL) {
  own <- lapply(method_table[methods], `[[`, field)
  methods[if (is.null(value)) lengths(own) > 0L else own %in% value]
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
  check_closed_law(design, analysis, trial, population)
}

overall_needs <- function(design) {
  list(is_tested = TRUE)
}

hybrid_needs <- function(design) {
  list(sequences = survey_design(design)$sequences)
}

# The standard errors `below` and `above` the estimate, for limits that miss with chance `tail`.
naive_margins <- function(design, analysis, tail) {
  z <- qnorm(tail, lower.tail = FALSE)
  list(below = z, above = z)
}
