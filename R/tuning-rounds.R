# The search sees only quick figures. So its answer is rounded, calibrated and measured, the quick
# figures are corrected by what that shows, and it searches again, until the power is right.

max_rounds <- 7L

# The `design` with the least cost that has the power, or else the one that is nearest to it, with
# its `figures` and its `lack` of power.
tune_in_rounds <- function(space, goal) {
  noise <- measuring_noise(space$design, goal)
  margin <- noise / 2
  model <- first_model(space, goal)
  state <- list(values = space$knobs$value)
  best <- NULL
  for (round in seq_len(max_rounds)) {
    score <- scorer(space, goal, model, margin)
    state$prices <- starting_prices(state$prices, length(score(state$values)) - 1L, goal)
    state <- if (round == 1L) {
      search_knobs(state, score, space$knobs)
    } else if (model$is_settled && can_grow(found$design, space, goal)) {
      grow(state, score, space$knobs, goal, found$lack + margin)
    } else {
      come_to_rest(state, score, space$knobs, noise)
    }
    found <- measured(finished_design(space, state$values, goal$max_size), goal)
    best <- better_of(best, found, goal)
    model <- corrected_model(model, found, goal, noise)
    if (is_done(found$lack, noise, model$is_settled, round)) {
      break
    }
    margin <- margin + if (found$lack > 0 && round > 1L) noise / 2 else 0
  }
  best
}

measured <- function(design, goal) {
  figures <- measure_design(design, goal)
  lack <- shortfall(figures$power[has_power(goal)], goal)
  list(design = design, figures = figures, lack = lack)
}

is_done <- function(lack, noise, is_settled, round) {
  is_right <- lack <= 0 && (lack > -max(2 * noise, 0.005) || round > 2L)
  (is_settled || round > 3L) && (is_right || lack > 0.1 && round > 1L)
}

# A tenth more on the probit scale of every power takes about 7% more patients.
starting_prices <- function(prices, count, goal) {
  prices <- prices %||% rep(0.7 / sum(has_power(goal)), sum(has_power(goal)))
  c(prices, double(count - length(prices)))
}

can_grow <- function(design, space, goal) {
  space$knobs$is_free[space$knobs$kind == "size"] && 1.05 * largest_size(design) < goal$max_size
}

# The size alone makes up for a small `lack` of power, which leaves the other numbers as rounded.
grow <- function(state, score, knobs, goal, lack) {
  grown <- function(by) state$values + by * (knobs$kind == "size")
  lack_at <- function(by) max(score(grown(by))[1L + seq_len(sum(has_power(goal)))])
  slope <- max((lack_at(-0.05) - lack_at(0.05)) / 0.1, 0.3)
  # A rise must survive the rounding.
  patient <- exp(-state$values[knobs$kind == "size"])
  state$values <- grown(max(lack / slope, if (lack > 0) patient, -0.2))
  state
}

mean_cost <- function(figures, goal, field = "cost") {
  sum(goal$weights * figures[[field]])
}

better_of <- function(one, other, goal) {
  if (is.null(one)) {
    return(other)
  }
  rank <- function(found) c(max(found$lack, 0), mean_cost(found$figures, goal))
  ranks <- cbind(rank(one), rank(other))
  list(one, other)[[order(ranks[1L, ], ranks[2L, ])[[1L]]]]
}
