# The model for any weight: the density is proportional to g(t) dnorm(t - effect).

weighted_model <- function(weight) {
  tables <- list()
  # Remote effects need a wider table, but their tails underflow before it need be very wide.
  table_for <- function(effect) {
    radius <- c(20, 50, 100)[[findInterval(abs(effect), c(0, 8, 20))]]
    key <- as.character(radius)
    tables[[key]] <<- tables[[key]] %||% tabulate_weight(weight, radius)
    tables[[key]]
  }
  edges <- weight_edges(weight)
  list(
    law_at = function(effect, reach) weighted_law(table_for(effect), effect, reach),
    log_mass = function(effect, from, to) log_mass_between(table_for(effect), effect, from, to),
    umvcue = function() if (edges$jumps) NA_real_ else -table_for(0)$log_weight(0, deriv = 1L),
    on_edge = 0 %in% range(weight$stretches),
    edge = min(abs(edges$at), Inf)
  )
}

# Where the weight ends or jumps, and whether it ever `jumps` rather than runs out.
weight_edges <- function(weight) {
  ends <- unique(weight$stretches[is.finite(weight$stretches)])
  if (!is.null(weight$is_confined)) {
    return(list(at = ends, jumps = weight$is_confined))
  }
  beside <- vapply(
    ends,
    function(t) weight$log_weight(1)(t + c(-1e-5, -1e-8, 1e-8, 1e-5)),
    double(4L)
  )
  is_edge <- !(abs(beside[2L, ] - beside[3L, ]) < 1e-5) %in% TRUE
  runs_out <- pmax(beside[2L, ], beside[3L, ]) < pmax(beside[1L, ], beside[4L, ]) - 3
  list(at = ends[is_edge], jumps = any(is_edge & !runs_out))
}

# The log weight as a spline on each stretch, and `points` between which it is nearly straight.
tabulate_weight <- function(weight, radius) {
  lower <- pmax(weight$stretches[, 1L], -radius)
  upper <- pmin(weight$stretches[, 2L], radius)
  kept <- which(lower < upper)
  exact <- weight$log_weight(radius)
  splines <- Map(fit_spline, list(exact), lower[kept], upper[kept], weight$scale)
  log_weight <- function(t, deriv = 0L) {
    result <- rep(-Inf, length(t))
    for (i in seq_along(kept)) {
      inside <- t >= lower[[kept[[i]]]] & t <= upper[[kept[[i]]]]
      result[inside] <- splines[[i]](t[inside], deriv)
    }
    result
  }
  ends <- c(lower[kept], upper[kept])
  steps <- 2^-(1:120 / 4)
  points <- c(
    seq(-radius, radius, by = min(weight$scale, 0.25) / 2),
    outer(ends, c(0, steps, -steps), "+")
  )
  points <- sort(unique(points[log_weight(points) > -Inf]))
  list(log_weight = log_weight, ends = ends, points = points, radius = radius)
}

# A cubic spline through `f`, with knots added wherever it misses the value between two of them.
fit_spline <- function(f, lower, upper, scale) {
  if (scale < 0.005) {
    stop("the weight is too steep for the grid")
  }
  # At the very ends, `f` may jump or vanish.
  inset <- min(1e-8, (upper - lower) / 1000)
  x <- seq(lower + inset, upper - inset, length.out = 8L + ceiling((upper - lower) / scale))
  y <- f(x)
  left <- x[-length(x)]
  right <- x[-1L]
  while (length(left) > 0L) {
    middle <- (left + right) / 2
    value <- f(middle)
    if (!all(is.finite(c(y, value))) || length(x) > 50000L) {
      stop("the weight cannot be interpolated")
    }
    misses <- abs(stats::spline(x, y, xout = middle)$y - value) > 1e-7 * (1 + abs(value) / 10)
    misses <- misses & right - left > 4 * inset
    x <- c(x, middle)
    y <- c(y, value)
    left <- c(left[misses], middle[misses])
    right <- c(middle[misses], right[misses])
  }
  stats::splinefun(x, y)
}

# The log density up to a constant; the `top` of it between `from` and `to`; and `breaks` there, a
# few standard deviations apart, out to `reach` of them.
density_outline <- function(table, effect, reach, from = -Inf, to = Inf) {
  log_density <- function(t) table$log_weight(t) + effect * t - t^2 / 2
  points <- c(from, table$points[table$points > from & table$points < to], to)
  points <- points[is.finite(points)]
  logs <- log_density(points)
  top <- max(logs)
  depth <- pmin(sqrt(2 * (top - logs)), reach)
  leg <- cumsum(c(0, abs(diff(depth)))) %/% 3
  is_turn <- c(TRUE, diff(leg) > 0 | diff(depth < reach) != 0) | points %in% table$ends
  is_turn[[length(points)]] <- TRUE
  near <- which(depth < reach)
  is_used <- seq_along(points) %in% c(near - 1L, near, near + 1L)
  is_turn <- is_turn | c(diff(depth < reach) != 0, FALSE)
  list(log_density = log_density, top = top, breaks = points[is_turn & is_used])
}

scaled_integral <- function(outline) {
  scaled <- function(t) exp(outline$log_density(t) - outline$top)
  piece <- function(from, to) integrate(scaled, from, to, rel.tol = 1e-8, abs.tol = 1e-15)$value
  breaks <- outline$breaks
  sum(mapply(piece, breaks[-length(breaks)], breaks[-1L]))
}

weighted_law <- function(table, effect, reach) {
  outline <- density_outline(table, effect, reach)
  cut_off <- outline$log_density(c(-1, 1) * table$radius)
  if (max(cut_off) > max(outline$log_density(0), outline$top - reach^2 / 2) - 20) {
    stop("the law reaches beyond the grid")
  }
  total <- scaled_integral(outline)
  density <- function(t) exp(outline$log_density(t) - outline$top) / total
  centre <- outline$breaks[[which.max(density(outline$breaks))]]
  law_from_density(density, outline$breaks, centre, reach)
}

log_mass_between <- function(table, effect, from, to) {
  outline <- density_outline(table, effect, 9, from, to)
  outline$top + log(scaled_integral(outline))
}
