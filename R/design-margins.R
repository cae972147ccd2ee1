# How far the naive estimate can err over all of a design's trials, whatever the effects.

# The chances of a miss at which margins are searched for. Those between are interpolated, so that
# all levels and p-values rest on one curve.
margin_tails <- function(design) {
  tails <- c(0.4, 0.1, 0.05, 0.025, 0.005, 5e-4, 1e-5, 1e-8)
  # The search's own error could put two close ones out of order.
  is_close <- abs(qnorm(tails) - qnorm(design$alpha %||% 1)) < 0.1
  sort(c(tails[!is_close], design$alpha), decreasing = TRUE)
}

# The limit that decides a claim comes first.
limit_sides <- function(design) {
  sides <- if (design$benefit == "higher") c("below", "above") else c("above", "below")
  stats::setNames(sides, c("overstates", "understates"))
}

# At each look, the standard errors `below` and `above` the estimate. `k` multiplied `efficacy`.
overall_margins <- function(design, analysis, tail) {
  if (tail < 1e-8 || tail > 0.4) {
    abort_cumau("The overall interval needs a {.arg level} that leaves 1e-8 to 0.4 in each tail.")
  }
  sides <- limit_sides(design)
  open <- c(two.sided = "", greater = "above", less = "below")[[analysis$alternative]]
  none <- list(margins = Inf * design$stage_sizes)
  found <- lapply(names(sides), function(event) {
    if (sides[[event]] == open) none else margins_at(design, event, tail)
  })
  margins <- stats::setNames(lapply(found, `[[`, "margins"), sides)
  c(margins, list(k = found[[1L]][["k"]], tail = tail))
}

margins_at <- function(design, event, tail) {
  tails <- margin_tails(design)
  gaps <- qnorm(tails) - qnorm(tail)
  nearest <- which.min(abs(gaps))
  pair <- nearest + c(0L, sign(gaps[[nearest]]))
  if (abs(gaps[[nearest]]) < 1e-7 || !all(pair %in% seq_along(tails))) {
    return(searched_margins(design, event, tails[[nearest]]))
  }
  share <- abs(gaps[pair]) / sum(abs(gaps[pair]))
  ends <- lapply(tails[pair], searched_margins, design = design, event = event)
  Map(function(near, far) share[[2L]] * near + share[[1L]] * far, ends[[1L]], ends[[2L]])
}

# The constant `k` that bounds an event's chance by `tail`, and the `margins` that it makes.
searched_margins <- function(design, event, tail) {
  z <- qnorm(tail, lower.tail = FALSE)
  is_tested <- event == "overstates" && !is.null(design$efficacy)
  shape <- if (is_tested) abs(least_efficacy(design)) else rep(1, length(design$stage_sizes))
  # A false claim is an overstatement too, so less than 1 would only undo a calibration's margin.
  floor <- max(z / max(shape[shape < Inf]), if (is_tested && isTRUE(design$alpha >= tail)) 1)
  found <- remember(
    list(design, event, tail),
    search_design(
      without(design, "futility"),
      event = event,
      chance = tail,
      floor = floor,
      precision = 0.003
    )
  )
  # A value that is right in theory is kept unless it is 4 standard errors short, or 10 over.
  is_close <- function(value) abs(value - found$value - 3 * found$se) <= 7 * found$se
  k <- Find(is_close, c(if (is_tested) 1, floor)) %||% safe_constant(found)
  list(k = k, margins = pmax(k * shape, z))
}

# The tail at which the margin of a look is `distance`. Only the margins around it are searched for.
tail_at_margin <- function(distance, design, event, look) {
  tails <- margin_tails(design)
  z <- qnorm(tails, lower.tail = FALSE)
  margin <- function(i) searched_margins(design, event, tails[[i]])$margins[[look]]
  usual <- which.min(abs(z - 2))
  if (margin(usual) == Inf) {
    return(1)
  }
  i <- last_below(
    distance,
    margin,
    length(z),
    findInterval(distance * z[[usual]] / margin(usual), z)
  )
  beyond <- distance - margin(i)
  slope <- if (beyond <= 0) {
    1
  } else if (i == length(z)) {
    z[[i]] / margin(i)
  } else {
    (z[[i + 1L]] - z[[i]]) / (margin(i + 1L) - margin(i))
  }
  pnorm(z[[i]] + slope * beyond, lower.tail = FALSE)
}

# The last of `count` rising values that is no more than `limit`, or else the first. Few of them are
# asked for if the `guess` is good.
last_below <- function(limit, value, count, guess) {
  i <- max(guess, 1L)
  while (i > 1L && value(i) > limit) {
    i <- i - 1L
  }
  while (i < count && value(i) <= limit && value(i + 1L) <= limit) {
    i <- i + 1L
  }
  i
}
