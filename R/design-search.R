# The search for the worst case over all effects, which the core makes: see `Problem` there.

max_search_subgroups <- 4L

searches <- new.env(parent = emptyenv())

# Why the design cannot be searched, in words, or `NULL` if it can.
search_obstacle <- function(design) {
  count <- length(design$prevalence)
  if (count > max_search_subgroups) {
    paste("takes up to", max_search_subgroups, "subgroups, but the design has", count)
  } else if (anyNA(design$stage_sizes)) {
    "needs the design's `sizes`"
  } else if (is.null(design$sigma) && needs_sigma(design)) {
    "needs the design's `sigma`, as the rule has a number on the scale of the estimates"
  }
}

check_searchable <- function(design, what, instead) {
  obstacle <- search_obstacle(design)
  if (!is.null(obstacle)) {
    abort_cumau("{what} rests on a search for the worst case, which {obstacle}.", i = instead)
  }
}

# The `value` sought, its `se`, and the `effect` where the worst case was found. `...` are the
# `event`, its goal and the `precision`.
search_design <- function(design, ...) {
  unit <- search_unit(design)
  request <- c(search_request(design, unit), list(...))
  # Digits beyond these are rounding, such as that of a change of unit.
  numbers <- rapply(request, signif, "numeric", how = "replace", digits = 12L)
  # The page searches in another process.
  search <- getOption("cumau.search_with", run_search)
  found <- remember(paste(unlist(numbers), collapse = " "), search(request))
  found$effect <- stats::setNames(design$null + found$effect * unit, subgroup_names(design))
  found
}

# `answer` is evaluated only the first time that this R session meets the question.
remember <- function(question, answer) {
  key <- rlang::hash(question)
  searches[[key]] <- searches[[key]] %||% answer
  searches[[key]]
}

# Where the rules do not need it, the scale is taken out, so that one search serves every scale.
search_unit <- function(design) {
  if (needs_sigma(design)) 1 else unit_se(with_sigma(design))[[1L]] / sqrt(design$stage_sizes[[1L]])
}

with_sigma <- function(design) {
  replace(design, "sigma", list(design$sigma %||% rep(1, length(design$prevalence))))
}

search_request <- function(design, unit) {
  survey <- survey_design(without(design, "efficacy"))
  request <- core_design(with_sigma(design), survey$enrolled)
  request$unit_se <- request$unit_se / unit
  if (!any(vapply(design$cases, function(cases) "resize" %in% cases$action, NA))) {
    request$unit_se <- request$unit_se / sqrt(request$stage_sizes[[1L]])
    request$stage_sizes <- request$stage_sizes / request$stage_sizes[[1L]]
  }
  populations <- setdiff(c(unlist(survey$enrolled[-1L]), survey$endings$selected, design$claims), 0)
  if (length(populations) == 0L) {
    abort_cumau("There is no worst case to search for: the rule stops every trial.")
  }
  c(request, list(populations = sort(populations)))
}

run_search <- function(request) {
  threads <- chosen_threads()
  run <- from_rust(rust_start_search(request), "the worst case")$run
  report <- progress_bar("Searching for the worst case")
  repeat {
    found <- from_rust(rust_advance_search(run, threads), "the worst case")
    if (length(found) > 0L) {
      return(found)
    }
    report()
    allow_interrupt()
  }
}

# A constant, two standard errors to the safe side.
safe_constant <- function(found) {
  value <- found$value + 2 * found$se
  digit <- 10^(floor(log10(value)) - 4)
  ceiling(value / digit) * digit
}

# The largest chance of a false claim, by the design's boundaries as they stand.
worst_false_claims <- function(design) {
  search_design(design, event = "false_claim", constant = 1, precision = 0.002)$value
}
