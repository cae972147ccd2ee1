# The weight g(t): the chance of the decisions given that the estimate is `t` standard errors from
# the observed one. Each derivation returns `log_weight(radius)`, a function for log g within that
# radius; the `stretches` on which g is positive and continuous; and the `scale` of its bends.

# Several looks. `windows` held a run of estimates, each of which is normal about the next with
# the matching `sd`. The last is `t`.
weight_after_looks <- function(windows, sd) {
  log_weight <- function(radius) {
    log_chance <- function(t) 0 * t
    # Beyond these, no path is as likely as one through the windows nearest the estimate.
    nearest <- vapply(windows, function(w) min(pmax(w$lower, -w$upper, 0)), 0)
    reach <- radius + max(nearest) + 10 * sqrt(sum(sd^2))
    for (j in seq_along(sd)) {
      nodes <- window_nodes(windows[[j]], reach, 2 * min(sd[c(j - 1L, j)]))
      log_chance <- normal_smooth(nodes$x, log(nodes$weight) + log_chance(nodes$x), sd[[j]])
    }
    log_chance
  }
  last <- windows[[length(windows)]]
  list(
    log_weight = log_weight,
    stretches = cbind(last$lower, last$upper),
    scale = min(sd, 1),
    is_confined = length(sd) == 0L || any(is.finite(c(last$lower, last$upper)))
  )
}

# Cumulative conditioning. In the `region`, the coordinates are standard normal noise and then `t`.
weight_in_region <- function(region) {
  polytopes <- lapply(region, on_two_axes)
  extents <- vapply(region, extent, double(2L))
  log_chance <- function(t) {
    present <- extents[1L, ] <= t & t <= extents[2L, ]
    log_total(vapply(polytopes[present], log_section_mass, 0, t))
  }
  ends <- sort(extents)
  ends <- ends[c(TRUE, diff(ends) > 1e-9 & !is.na(diff(ends)))]
  stretches <- cbind(ends[-length(ends)], ends[-1L])
  is_covered <- function(ends) {
    any(extents[1L, ] <= ends[[1L]] + 1e-9 & ends[[2L]] - 1e-9 <= extents[2L, ])
  }
  rates <- unlist(lapply(polytopes, function(rows) abs(rows[, 4L])))
  list(
    log_weight = function(radius) function(t) vapply(t, log_chance, 0),
    stretches = stretches[apply(stretches, 1L, is_covered), , drop = FALSE],
    scale = 1 / max(rates, 1)
  )
}

# The rows that involve noise, as offset, slopes of length 1 on two axes, and slope on `t`. The
# first axis is as far as it can be from lying along any boundary.
on_two_axes <- function(rows) {
  is_noise <- !seq_len(ncol(rows)) %in% c(1L, ncol(rows))
  size <- sqrt(rowSums(rows[, is_noise, drop = FALSE]^2))
  rows <- (rows / size)[size > 0, , drop = FALSE]
  if (nrow(rows) == 0L) {
    return(matrix(0, 0L, 4L))
  }
  noise <- cbind(rows[, is_noise, drop = FALSE], 0)
  axes <- svd(noise, nv = 2L)
  if (sum(axes$d > 1e-9) > 2L) {
    stop_in_region("the decisions depend on more than two directions of noise")
  }
  slopes <- noise %*% axes$v
  slopes[abs(slopes) < 1e-9] <- 0
  turn <- function(angle) slopes %*% cbind(c(cos(angle), sin(angle)), c(-sin(angle), cos(angle)))
  angles <- pi * (0:35) / 36
  best <- which.max(vapply(angles, function(angle) min(abs(turn(angle)[, 1L])), 0))
  cbind(rows[, 1L], turn(angles[[best]]), rows[, ncol(rows)])
}

# The log normal mass of a polytope's section at `t`: exact on the first axis, and by quadrature
# on the second.
log_section_mass <- function(rows, t) {
  offset <- rows[, 1L] + rows[, 4L] * t
  across <- function(z2) {
    lower <- -Inf + z2
    upper <- Inf + z2
    for (i in seq_along(offset)) {
      bound <- -(offset[[i]] + rows[[i, 3L]] * z2) / rows[[i, 2L]]
      if (rows[[i, 2L]] > 0) lower <- pmax.int(lower, bound) else upper <- pmin.int(upper, bound)
    }
    upper <- pmax.int(lower, upper)
    log_normal_mass(lower, upper, upper - lower)
  }
  if (all(rows[, 3L] == 0)) {
    return(across(0))
  }
  points <- landmarks(rows[, 2:3, drop = FALSE], offset)
  if (nrow(points) == 0L) {
    return(-Inf)
  }
  peak <- points[[which.min(rowSums(points^2)), 2L]]
  steps <- c(2^-(1:7), 1:9)
  nodes <- legendre_nodes(c(peak + c(0, steps, -steps), points[abs(points[, 2L] - peak) < 9, 2L]))
  log_total(log(nodes$weight) + dnorm(nodes$x, log = TRUE) + across(nodes$x))
}

# A polygon's corners, and those of its points that are nearest the origin or nearest it on a side.
landmarks <- function(slopes, offset) {
  i <- rep(seq_along(offset), length(offset))
  j <- rep(seq_along(offset), each = length(offset))
  determinant <- slopes[i, 1L] * slopes[j, 2L] - slopes[i, 2L] * slopes[j, 1L]
  corners <- cbind(
    slopes[i, 2L] * offset[j] - slopes[j, 2L] * offset[i],
    slopes[j, 1L] * offset[i] - slopes[i, 1L] * offset[j]
  ) /
    determinant
  points <- rbind(0, -offset * slopes, corners[determinant > 1e-9, , drop = FALSE])
  points[colSums(slopes %*% t(points) + offset < -1e-9) == 0L, , drop = FALSE]
}
