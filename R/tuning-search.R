# The least cost under constraints, by `nlminb()` on an augmented Lagrangian.
#
# `score(values)` gives the cost's logarithm, and then the constraints, which hold up to 0. A
# `state` has the knobs' `values`, and each constraint's price in `prices`.

stiffness <- 12
# In the knobs' units. A narrower difference would see single trials.
difference_step <- 0.35
# Changes in the cost's logarithm below this are not worth a step.
least_gain <- 5e-4

merit <- function(scores, prices, weight = stiffness) {
  scores[[1L]] + sum(pmax(prices + weight * scores[-1L], 0)^2 - prices^2) / (2 * weight)
}

# The search comes back to the same points often.
remembering <- function(score) {
  known <- new.env()
  function(values) {
    key <- paste(signif(values, 10L), collapse = " ")
    rlang::env_cache(known, key, score(values))
  }
}

# Descends and corrects the prices, in turn, until both rest. The constraints are then met to within
# the `tolerance`, if they can be.
come_to_rest <- function(state, score, knobs, tolerance = 0.012, most_turns = 10L) {
  for (turn in seq_len(most_turns)) {
    before <- merit(score(state$values), state$prices)
    state$values <- descend(state, score, knobs)
    scores <- score(state$values)
    gain <- before - merit(scores, state$prices)
    prices <- pmax(state$prices + stiffness * scores[-1L], 0)
    is_at_rest <- max(abs(prices - state$prices)) < tolerance * stiffness && gain < 6 * least_gain
    state$prices <- prices
    if (is_at_rest) {
      break
    }
  }
  state
}

descend <- function(state, score, knobs) {
  free <- which(knobs$is_free)
  unit <- knobs$unit[free]
  at <- function(x) score(replace(state$values, free, x * unit))
  pull <- function(x) c(1, pmax(state$prices + stiffness * at(x)[-1L], 0))
  beside <- function(x, side) {
    vapply(seq_along(x), function(i) at(replace(x, i, x[[i]] + side * difference_step)), at(x))
  }
  slopes <- function(x) (beside(x, 1) - beside(x, -1)) / (2 * difference_step)
  # Each knob's own curvature, and all that the penalty adds.
  hessian <- function(x) {
    bends <- (beside(x, 1) + beside(x, -1) - 2 * at(x)) / difference_step^2
    is_near <- c(FALSE, state$prices / stiffness + at(x)[-1L] > -0.03)
    diag(pmax(colSums(pull(x) * bends), 0.015), length(x)) +
      stiffness * crossprod(slopes(x)[is_near, , drop = FALSE])
  }
  start <- state$values[free] / unit
  # So that the relative tolerance is an absolute one.
  shift <- 1 - merit(at(start), state$prices)
  found <- stats::nlminb(
    start,
    function(x) merit(at(x), state$prices) + shift,
    function(x) colSums(pull(x) * slopes(x)),
    hessian,
    lower = knobs$low[free] / unit,
    upper = knobs$high[free] / unit,
    control = list(iter.max = 4L, eval.max = 8L, rel.tol = least_gain, abs.tol = 0)
  )
  replace(state$values, free, found$par * unit)
}

# A threshold that decides nothing has no slope, so each is tried far from where it is. The penalty
# is soft here, as the other knobs can then make up for it.
leap <- function(state, score, knobs, steps = seq(-3.75, 3.75, by = 0.75)) {
  worth <- function(values) merit(score(values), state$prices, weight = 1)
  for (i in which(knobs$is_free & !is.na(knobs$centre))) {
    others <- knobs$centre[[i]] + knobs$unit[[i]] * steps
    others <- others[abs(others - state$values[[i]]) > knobs$unit[[i]] / 2]
    worths <- vapply(others, function(value) worth(replace(state$values, i, value)), 0)
    if (min(worths) < worth(state$values) - 2 * least_gain) {
      state$values[[i]] <- others[[which.min(worths)]]
    }
  }
  state
}

# A threshold or a bound for futility that gains nothing goes back to what the user gave.
restore_idle <- function(state, score, knobs) {
  worth <- function(values) merit(score(values), state$prices)
  for (i in which(knobs$is_free & !is.na(knobs$centre))) {
    restored <- replace(state$values, i, knobs$value[[i]])
    if (worth(restored) < worth(state$values) + least_gain) {
      state$values <- restored
    }
  }
  state
}

search_knobs <- function(state, score, knobs) {
  state <- come_to_rest(leap(state, score, knobs), score, knobs)
  for (attempt in 1:3) {
    moved <- leap(state, score, knobs)
    if (identical(moved, state)) {
      break
    }
    moved <- come_to_rest(moved, score, knobs)
    if (merit(score(moved$values), moved$prices) > merit(score(state$values), moved$prices)) {
      break
    }
    state <- moved
  }
  restore_idle(state, score, knobs)
}
