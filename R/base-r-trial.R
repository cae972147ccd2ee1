# A trial's laws by the R engine, in the form that `fit-laws.R` describes.

laws_in_r <- function(fit, settling) {
  give_up <- function(failure, code) {
    advice <- if (is.null(code)) advice_on_engine else failure_advice[[code]]
    abort_failure(failure, "a result in base R", advice)
  }
  derive <- function(position) {
    if (fit$analysis$conditioning == "stagewise") {
      stagewise_law(position, fit, settling)
    } else {
      cumulative_law(position, fit)
    }
  }
  laws <- or_give_up(give_up = give_up, {
    lapply(fit$decision$interims, confirm_decision, fit$decision$design)
    lapply(seq_along(fit$targets$population), derive)
  })
  windows <- unlist(lapply(laws, `[[`, "windows"), recursive = FALSE)
  solve <- function(task, position, alpha, null) {
    law <- laws[[position]]
    values <- if (identical(task$method, "hybrid")) {
      run_hybrid_task(task, law$weighted, law$estimate, law$se, alpha, null)
    } else if (!is.null(law$log_odds)) {
      run_sequential_task(task, law$log_odds, law$estimate, law$se, alpha, null)
    } else {
      task$method <- sub("sequential", "ctost", task$method)
      run_task(task, law$theorem %||% law$weighted, law$estimate, law$se, alpha, null)
    }
    list(first = values[[1L]], second = values[2L])
  }
  list(
    estimate = vapply(laws, `[[`, 0, "estimate"),
    se = vapply(laws, `[[`, 0, "se"),
    edge = vapply(laws, function(law) law$weighted$edge, 0),
    on_edge = vapply(laws, function(law) law$weighted$on_edge, NA),
    windows = if (length(windows) > 0L) bind_columns(windows),
    run = function(task, requests) {
      or_give_up(bind_columns(do.call(Map, c(list(solve, list(task)), requests))), give_up)
    }
  )
}

confirm_decision <- function(interim, design) {
  unmoved <- matrix(0, length(interim$estimate), 2L)
  if (length(decision_region(interim, design, unmoved)) == 0L) {
    stop("the rule does not give the recorded decision at look ", interim$look)
  }
}

# With the rest of each stage held fixed, a look's estimates move with the running estimate in
# proportion to their weights and variances.
stagewise_law <- function(position, fit, settling) {
  weights <- fit$targets$weights[, position]
  running <- do.call(rbind, running_estimates(weights, fit$looks))
  estimate <- running[[nrow(running), "estimate"]]
  se <- running[[nrow(running), "se"]]
  stage_se <- vapply(
    fit$looks,
    function(look) weighted_sum(weights, 0 * weights, look$stage_se)[["se"]],
    0
  )
  # Each look's region for the change in its running estimate, in final standard errors.
  anywhere <- list(matrix(0, 0L, 2L))
  design <- fit$decision$design
  interims <- fit$decision$interims
  merged <- which(vapply(interims, turns_on_closed_test, NA, design))
  move_in <- function(look) {
    own <- fit$looks[[look]]$stage_se
    ifelse(weights == 0 | stage_se[[look]] == Inf, 0, weights * (own / stage_se[[look]])^2 * se)
  }
  for (look in merged) {
    stages <- fit$stages[seq_len(interims[[look]]$look)]
    interims[[look]]$claim_sides <- closed_claim_sides(design, stages, lapply(1:look, move_in))
  }
  region_at <- function(look, ...) {
    if (look > length(interims)) {
      return(anywhere)
    }
    rate <- weights * (fit$looks[[look]]$best_se / running[[look, "se"]])^2 * se
    motion <- cbind(0, fit$response[, look] * rate)
    same_course_region(interims, look, design, motion, ...)
  }
  regions <- lapply(seq_along(fit$looks), region_at)
  # The stages up to the last look that turned on a closed test act as one.
  held <- seq_len(max(merged, 1L))
  regions[held] <- c(rep(list(anywhere), length(held) - 1L), list(Reduce(meet, regions[held])))
  report <- function(look) {
    windows <- as_windows(regions[[look]], 0)
    columns <- list(
      position = position,
      look = look,
      estimate = running[[look, "estimate"]],
      se = running[[look, "se"]],
      later_se = Reduce(function(a, b) 1 / sqrt(a^-2 + b^-2), stage_se[-seq_len(look)], Inf),
      lower = running[[look, "estimate"]] + se * windows$lower,
      upper = running[[look, "estimate"]] + se * windows$upper
    )
    lapply(columns, rep_len, length(windows$lower))
  }

  # A look that added nothing restricts the same estimate as the one before it.
  gains <- which(stage_se < Inf)
  shifts <- (running[gains, "estimate"] - estimate) / se
  by_gain <- function(regions) {
    held <- lapply(split(regions, cumsum(stage_se < Inf)), Reduce, f = meet)
    unname(Map(as_windows, held, shifts))
  }
  is_ordered <- seq_along(regions) >= (settling %||% Inf)
  given <- replace(regions, is_ordered, list(anywhere))
  for (look in intersect(settling, seq_along(fit$decision$interims))) {
    given[[look]] <- region_at(look, same_selection(fit$decision$interims[[look]]$action))
  }
  windows <- by_gain(given)
  sd <- running[gains[-length(gains)], "se"] * running[gains[-1L], "se"] / stage_se[gains[-1L]] / se
  list(
    estimate = estimate,
    se = se,
    windows = lapply(setdiff(seq_along(interims), held[-length(held)]), report),
    weighted = weighted_model(weight_after_looks(windows, unname(sd))),
    theorem = if (length(fit$decision$interims) == 1L || length(gains) == 1L) {
      theorem_model(stage_se[[1L]] / se, c(stage_se[gains[-1L]], Inf)[[1L]] / se, windows[[1L]])
    },
    log_odds = if (any(is_ordered[seq_len(max(gains) - 1L)])) {
      onward <- Map(window_around, by_gain(replace(regions, !is_ordered, list(anywhere))), shifts)
      onward[[length(gains)]] <- c(0, 0)
      ordering_odds(windows, onward, unname(sd), unname(running[gains, "se"]) / se)
    }
  )
}

same_selection <- function(action) {
  if (action %in% c("continue", "success")) c("continue", "success") else action
}

window_around <- function(windows, point) {
  nearest <- which.min(pmax(windows$lower - point, point - windows$upper))
  c(windows$lower[[nearest]], windows$upper[[nearest]])
}

# A region on a line, moved by `shift`. A decision made at one point only has a window there.
as_windows <- function(region, shift) {
  ends <- shift + if (length(region) == 0L) cbind(c(0, 0)) else vapply(region, extent, double(2L))
  merge_windows(ends[1L, ], ends[2L, ])
}

# Given the last cumulative estimates, those of the last interim look are normal about them.
cumulative_law <- function(position, fit) {
  weights <- fit$targets$weights[, position]
  interims <- fit$decision$interims
  last <- last_look(fit$looks)
  interim <- fit$looks[[length(interims)]]
  observed <- weighted_sum(weights, last$best_estimate, last$best_se)
  noise <- sqrt(interim$best_se^2 - last$best_se^2)
  motion <- cbind(
    last$best_estimate - interim$best_estimate,
    diag(noise, length(noise))[, noise > 0, drop = FALSE],
    weights * last$best_se^2 / observed[["se"]]
  )
  region_at <- function(look) {
    same_course_region(interims, look, fit$decision$design, fit$response[, look] * motion)
  }
  region <- Reduce(meet, lapply(seq_along(interims), region_at))
  if (length(region) == 0L) {
    stop_in_region("the decisions are possible on only a sliver of the estimates")
  }
  c(as.list(observed), list(weighted = weighted_model(weight_in_region(region))))
}
