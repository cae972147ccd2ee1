# Results that are valid, but that a reader could take amiss. Each is judged by what it says.

# In standard errors.
near_edge <- 0.5
# In naive widths.
too_wide <- 3
conditional_promises <- c("decisions", "selection")

# Estimates that are exactly where a decision changes.
check_edges <- function(laws, fit) {
  populations <- fit$targets$population
  conditional <- method_table[methods_with(fit$analysis$method, "promise", conditional_promises)]
  on_edge <- Reduce(`|`, lapply(conditional, function(method) laws[[method$law]]$on_edge), FALSE)
  if (any(on_edge)) {
    warn_on_edge(describe(populations[on_edge]))
  }
  on_edge <- laws$decisions$edge == 0
  if (any(on_edge) && "hybrid" %in% fit$analysis$method) {
    warn_cumau(
      "The estimate for {.val {populations[on_edge]}} is exactly on the edge of its window, so the
       hybrid interval is as wide as it can be, and has no estimate."
    )
  }
}

# One warning for the methods of each promise, as they share their causes and remedies.
check_misleading <- function(fit, laws) {
  results <- as.list(fit$results)
  results$position <- match(results$population, fit$targets$population)
  results <- c(results, result_faults(results, fit))
  results$is_near <- logical(length(results$method))
  for (given in names(laws)) {
    is_own <- results$method %in% methods_with(fit$analysis$method, "law", given)
    results$is_near[is_own] <- laws[[given]]$edge[results$position[is_own]] < near_edge
  }
  promise <- method_promises[results$method]
  # Only a conditional result is bound to suffer near an edge.
  is_amiss <- results$has_fault | results$is_near & promise %in% conditional_promises
  is_amiss <- is_amiss & promise != "none" & !is.na(results$estimate)
  for (kind in unique(promise[is_amiss])) {
    warn_misleading(lapply(results, `[`, is_amiss & promise == kind), fit)
  }
}

# Each row's faults, and whether the naive result `is_alike` in them.
result_faults <- function(results, fit) {
  alpha <- adjusted_alpha(fit$analysis, length(fit$targets$population))
  limits <- normal_procedure("naive", fit, alpha)$limits()
  naive <- list(estimate = fit$targets$estimate, conf.low = limits[[1L]], conf.high = limits[[2L]])
  naive <- lapply(naive, `[`, results$position)
  # A one-sided bound is measured from the naive estimate.
  width <- function(x) {
    switch(
      fit$analysis$alternative,
      two.sided = x$conf.high - x$conf.low,
      greater = naive$estimate - x$conf.low,
      less = x$conf.high - naive$estimate
    )
  }
  leaves_out <- function(x) naive$estimate < x$conf.low | naive$estimate > x$conf.high
  ratio <- width(results) / width(naive)
  is_wide <- (ratio > too_wide) %in% TRUE
  is_aside <- leaves_out(results) & !leaves_out(naive)
  is_harmful <- is_harmful_success(results, naive$estimate, fit)
  list(
    ratio = ratio,
    is_wide = is_wide,
    is_aside = is_aside,
    is_harmful = is_harmful,
    has_fault = is_wide | is_aside | is_harmful,
    is_alike = is_harmful & shows_harm(naive$estimate, fit) & !is_wide & !is_aside
  )
}

format_faults <- function(results) {
  faults <- paste0(
    ifelse(results$is_wide, sprintf(" and is %.1f times the naive width", results$ratio), ""),
    ifelse(results$is_aside, " and leaves out the naive estimate", ""),
    ifelse(results$is_harmful, " and is on the harmful side although the trial succeeded", "")
  )
  labels <- method_labels[results$method]
  found <- sprintf("The %s result for %s%s.", labels, results$population, sub("^ and", "", faults))
  paste(found[results$has_fault], collapse = " ")
}

shows_harm <- function(effect, fit) {
  sign <- benefit_sign(fit$decision$design)
  sign * effect < min(0, sign * c(fit$analysis$null, fit$decision$design$null))
}

# A success says nothing of a dropped subgroup or a contrast, unless its own data show benefit.
is_harmful_success <- function(results, naive, fit) {
  if (!isTRUE(fit$success)) {
    return(logical(length(naive)))
  }
  weights <- fit$targets$weights[, results$position, drop = FALSE]
  is_selected <- seq_along(fit$decision$design$prevalence) %in% unlist(claimed_members(fit))
  is_within <- colSums(weights < 0 | weights > 0 & !is_selected) == 0L
  shows_harm(results$estimate, fit) & (is_within | !shows_harm(naive, fit))
}

warn_misleading <- function(results, fit) {
  found <- format_faults(results)
  near <- unique(results$population[results$is_near])
  warn_cumau(
    if (nzchar(found)) "{found}",
    if (length(near) > 0L) {
      "The estimate for {.val {near}} is near the edge of its window: a slightly different value
       would have changed a decision."
    },
    if (all(results$is_alike)) {
      c(i = "So is the naive estimate: the success is no evidence of benefit there.")
    } else {
      advice <- c(reason_for(results$method, fit), remedy_for(results$method, fit))
      stats::setNames(advice, rep("i", length(advice)))
    }
  )
}

reason_for <- function(methods, fit) {
  if ("hybrid" %in% methods) {
    "After a close decision, a hybrid interval has often shrunk away from the data. That is rare, so
     its promise holds, but it is no evidence that the effect lies there."
  } else if ("overall" %in% methods) {
    "The overall interval is as wide as the boundary of the look that ended the trial, and leaves
     out any overrun."
  } else if (length(methods_with(methods, "claims_only")) > 0L) {
    "A closed test's interval is as wide as the boundary of the look that ended the trial, and gives
     the stages their planned weights."
  } else if (!is.null(fit$decision$departed)) {
    "Such results are valid, but rest only on the data after the departure."
  } else {
    "Such results are valid, but can be very wide and far from the data when a decision was close
     and little came after it."
  }
}

remedy_for <- function(methods, fit) {
  design <- fit$decision$design
  others <- c(if (can_succeed(design)) "sequential", "overall", "repeated")
  others <- setdiff(intersect(others, possible_methods(design)), methods)
  is_last_resort <- any(c("overall", "repeated", "duality") %in% methods)
  if (!is.null(fit$decision$departed) || length(fit$selected) == 0L || is_last_resort) {
    others <- NULL
  }
  c(
    if (length(others) > 0L) {
      paste0(
        "For the selected population, consider ",
        paste0("{.code method = \"", others, "\"}", collapse = " or "),
        ", and name the method before the trial."
      )
    },
    if (length(fit$looks) <= ending_look(fit$decision)) {
      "Data from patients who were enrolled already help too, with {.code overrun = TRUE}."
    }
  )
}
