# Theorem 1(i) in base R. Shares no numerics with the Rust core, so that each checks the other.

# The law of the pooled estimate at one effect, given that stage 1 fell in `model$windows`.
# It is integrated out to `reach` standard deviations, panel by panel, so that `integrate()`
# cannot overlook a peak.
conditional_law <- function(effect, model, reach) {
  check_resolvable(model)
  stage1 <- standardise_windows(model$windows, effect, model$se1)
  log_chances <- log_normal_mass(stage1$lower, stage1$upper, stage1$width)
  log_chance <- Reduce(log_sum, log_chances)

  # Theorem 1(i), on the log scale.
  density <- function(t) {
    exp(dnorm(t, effect, model$se, log = TRUE) + log_chance_given(t, model) - log_chance)
  }
  # Corollary 1.
  centre <- effect + model$se^2 / model$se1 * normal_mean_within(stage1, log_chance)

  breaks <- panel_breaks(effect, model, reach, log_chances - log_chance > -reach^2 / 2, centre)
  law_from_density(density, breaks, centre, reach)
}

# Tails, tail moments and quantiles of a density that has no sharp feature between `breaks`.
# `centre` is close to its mean.
law_from_density <- function(density, breaks, centre, reach) {
  integral <- function(f, from, to) {
    integrate(f, from, to, rel.tol = 1e-8, abs.tol = dnorm(reach))$value
  }
  moment <- function(t) (t - centre) * density(t)
  panels <- function(f) mapply(integral, list(f), breaks[-length(breaks)], breaks[-1L])
  masses <- panels(density)
  moments <- panels(moment)
  if (abs(sum(masses) - 1) > 1e-7) {
    stop("the density does not integrate to 1")
  }
  # Even Corollary 1 loses digits in far tails, which the remainder as an integral restores.
  remainder <- sum(moments)

  # The integral of `f` below `t` (side -1) or above it (side 1).
  beyond <- function(f, totals, t, side) {
    t <- min(max(t, breaks[[1L]]), breaks[[length(breaks)]])
    i <- findInterval(t, breaks, all.inside = TRUE)
    ends <- if (side < 0) c(breaks[[i]], t) else c(t, breaks[[i + 1L]])
    whole_panels <- sum(totals[side * seq_along(totals) > side * i])
    whole_panels + if (ends[[1L]] < ends[[2L]]) integral(f, ends[[1L]], ends[[2L]]) else 0
  }
  tail <- function(t, side) beyond(density, masses, t, side)
  mean <- centre + remainder

  # The moment about the mean of a tail of probability `p` that starts at `t`. Beside a hard edge,
  # `t` cannot be placed finely enough to take in all of `p`, so the rest is put at `t`.
  tail_moment <- function(t, side, p = mass) {
    mass <- tail(t, side)
    side * (beyond(moment, moments, t, side) - remainder * mass + (p - mass) * (t - mean))
  }

  # The point that leaves `p` in a tail, or a little less.
  quantile <- function(p, side) {
    inward <- if (side < 0) identity else rev
    i <- min(sum(cumsum(inward(masses)) <= p) + 1L, length(masses))
    panel <- range(inward(breaks)[i + 0:1])
    excess <- function(t) side * (p - tail(t, side))
    ends <- vapply(panel, excess, 0)
    if (ends[[1L]] * sign(ends[[2L]]) >= 0) {
      return(panel[[which.min(abs(ends))]])
    }
    tol <- 1e-12 * diff(panel) + 1e-15 * max(abs(panel))
    found <- uniroot(
      excess,
      panel,
      f.lower = ends[[1L]],
      f.upper = ends[[2L]],
      tol = tol,
      check.conv = TRUE
    )
    found$root + side * 2 * tol
  }

  list(mean = mean, tail = tail, tail_moment = tail_moment, quantile = quantile)
}

# Unless stage 2 blurs it, a very narrow window can hold nearly all the mass while a trace in
# another window moves the mean across it. That is beyond these integrals' accuracy.
check_resolvable <- function(model) {
  widths <- model$windows$width
  if (length(widths) > 1L && max(min(widths), model$se^2 / model$se2) < 1e-4 * model$se1) {
    stop("a window of the union is too narrow to integrate")
  }
}

standardise_windows <- function(windows, mean, sd) {
  list(
    lower = (windows$lower - mean) / sd,
    upper = (windows$upper - mean) / sd,
    width = windows$width / sd
  )
}

# The log chance that stage 1 is in a window, given that the pooled estimate is `t`.
log_chance_given <- function(t, model) {
  windows <- model$windows
  sd <- model$se1 / model$se2 * model$se
  total <- NULL
  for (i in seq_along(windows$lower)) {
    from <- windows$lower[[i]] - t
    to <- windows$upper[[i]] - t
    one <- if (sd > 0) {
      log_normal_mass(from / sd, to / sd, windows$width[[i]] / sd)
    } else {
      log(from <= 0 & to >= 0)
    }
    total <- if (is.null(total)) one else log_sum(total, one)
  }
  total
}

# log(pnorm(to) - pnorm(from)), taken in the smaller tail, and by a series if that would cancel.
log_normal_mass <- function(from, to, width) {
  near <- pmax.int(from, -to)
  log_near <- pnorm(near, lower.tail = FALSE, log.p = TRUE)
  log_far <- pnorm(pmax.int(to, -from), lower.tail = FALSE, log.p = TRUE)
  result <- log_near + log(-expm1(pmin.int(log_far - log_near, 0, na.rm = TRUE)))
  middle <- near + width / 2
  narrow <- which(width * (1 + abs(middle)) < 0.01)
  if (length(narrow) > 0L) {
    width <- rep_len(width, length(middle))[narrow]
    middle <- middle[narrow]
    result[narrow] <- dnorm(middle, log = TRUE) + log(width) + log1p((middle^2 - 1) * width^2 / 24)
  }
  result
}

# The mean of a standard normal within windows: the sum of dnorm(lower) - dnorm(upper), over
# their chance.
normal_mean_within <- function(windows, log_chance) {
  middle <- (windows$lower + windows$upper) / 2
  near <- pmax(windows$lower, -windows$upper)
  difference <- exp(dnorm(near, log = TRUE) - log_chance) * -expm1(-windows$width * abs(middle))
  sum((sign(middle) * difference)[is.finite(near)])
}

log_sum <- function(a, b) {
  pmax.int(a, b) + log1p(exp(pmin.int(-abs(a - b), 0, na.rm = TRUE)))
}

# Points between which the density has no sharp feature. The pooled estimate is a share of the
# truncated stage 1 estimate, blurred by the rest from stage 2.
panel_breaks <- function(effect, model, reach, is_likely, centre) {
  share <- (model$se / model$se1)^2
  blur <- model$se^2 / model$se2
  z <- seq(0, reach, length.out = ceiling(reach / 5) + 1L)
  window_breaks <- function(lower, upper) {
    clamp <- function(x) pmin(pmax(x, lower), upper)
    gap <- abs(clamp(effect) - effect) / model$se1
    offset <- c(0, model$se1 * z[-1L]^2 / (sqrt(gap^2 + z[-1L]^2) + gap))
    points <- share * clamp(clamp(effect) + c(offset, -offset)) + (1 - share) * effect
    c(points, outer(range(points), blur * c(z, -z), "+"))
  }
  windows <- model$windows
  breaks <- sort(c(
    centre,
    unlist(Map(window_breaks, windows$lower[is_likely], windows$upper[is_likely]))
  ))
  breaks[if (blur > 0) !duplicated(round(breaks / blur)) else !duplicated(breaks)]
}
