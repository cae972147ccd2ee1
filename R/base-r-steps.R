# Sections 4.2 and 5 of the paper, step by step, with `uniroot()`. Read beside them.
# `law_at(effect)` gives the conditional law, `t` is the observed pooled estimate, and a side is
# -1 for the lower tail or 1 for the upper.

# Step 1: the acceptance region [C1, C2] of the UMPU test.
#
# Each c1 is named by the share of alpha that lies below it, which fixes c2(c1). The paper's
# equation, that the region holds 1 - alpha of the mean, says that the two rejected tails balance
# about the mean. That form keeps its digits when alpha is small.
critical_values <- function(law, alpha) {
  tails <- function(share) alpha * c(share, 1 - share)
  region <- function(share) mapply(law$quantile, tails(share), c(-1, 1))
  imbalance <- function(share) {
    diff(mapply(law$tail_moment, region(share), c(-1, 1), tails(share)))
  }
  region(uniroot(imbalance, c(0, 1), tol = 1e-11, check.conv = TRUE)$root)
}

# Step 2: the lower limit solves C2(effect) = t, and the upper limit C1(effect) = t.
cumau_limits <- function(law_at, t, alpha) {
  start <- maximum_likelihood(law_at, t)
  limit <- function(end) {
    increasing_root(function(effect) critical_values(law_at(effect), alpha)[[end]] - t, start)
  }
  c(limit(2L), limit(1L))
}

# Section 5: the effect at which a tail beyond `t` has probability `p`.
effect_with_tail <- function(law_at, t, side, p) {
  increasing_root(function(effect) side * (law_at(effect)$tail(t, side) - p), t)
}

maximum_likelihood <- function(law_at, t) {
  increasing_root(function(effect) law_at(effect)$mean - t, t)
}

# The alpha at which `t` is an end of Step 1's region: its own tail, plus the one that balances it.
umpu_p_value <- function(law, t) {
  side <- if (t > law$mean) 1 else -1
  own <- law$tail(t, side)
  if (own < 1e-290) {
    return(0)
  }
  imbalance <- function(log_other) {
    other <- exp(log_other)
    log(law$tail_moment(law$quantile(other, -side), -side, other) / law$tail_moment(t, side))
  }
  most <- log(law$tail(law$mean, -side))
  if (imbalance(most) <= 0) {
    return(own + exp(most))
  }
  own + exp(uniroot(imbalance, c(log(own) - 25, most), tol = 1e-10, check.conv = TRUE)$root)
}

# The mean of the stage 2 estimate given `t` and selection.
umvcue <- function(model, t) {
  sd <- model$se1 / model$se2 * model$se
  stage1 <- standardise_windows(model$windows, t, sd)
  t - (model$se2 / model$se1)^2 * sd * normal_mean_within(stage1, log_chance_given(t, model))
}

# The root of an increasing function, bracketed outward from `start`.
increasing_root <- function(f, start) {
  near <- c(start, f(start))
  step <- if (near[[2L]] < 0) 2.5 else -2.5
  repeat {
    far <- c(near[[1L]] + step, f(near[[1L]] + step))
    if (far[[2L]] * step >= 0) {
      break
    }
    near <- far
    step <- 2 * step
  }
  ends <- if (step > 0) cbind(near, far) else cbind(far, near)
  uniroot(
    f,
    ends[1L, ],
    f.lower = ends[2L, 1L],
    f.upper = ends[2L, 2L],
    tol = 1e-9,
    check.conv = TRUE
  )$root[[1L]]
}
