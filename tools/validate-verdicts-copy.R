# A fast copy of look_estimates() without covariates, for validate-verdicts.R. It shares no code
# with the package, and takes many trials at once: an arm is a matrix of sums, with a row a trial.
#
# Each outcome has
# - `draw(nsim, n, level, effect)`: an arm of `n` patients, whose control has this `level`;
# - `patients(sums)`: outcomes that have one row of those sums;
# - `fit(control, treated, null)`: `estimate` (missing if refused), `se`, `model_se`, `df` and, if
#   it is binary, `null_se` and `lacks_events`.

# The root in each row of a function that falls from `low` to `high`, or the nearer end.
bisect <- function(f, low, high) {
  for (step in 1:32) {
    middle <- (low + high) / 2
    is_above <- f(middle) > 0
    low <- low + is_above * (middle - low)
    high <- middle + is_above * (high - middle)
  }
  middle
}

# An outcome whose sums count the patients with each value, which have these `chances`.
counted <- function(chances, fit, value = identity) {
  list(
    draw = function(nsim, n, level, effect) t(stats::rmultinom(nsim, n, chances(level, effect))),
    patients = function(sums) value(rep(seq_along(sums) - 1L, sums)),
    fit = fit
  )
}

normal_outcome <- list(
  draw = function(nsim, n, level, effect) {
    total <- stats::rnorm(nsim, n * effect, sqrt(n))
    cbind(n, total, total^2 / n + stats::rchisq(nsim, n - 1))
  },
  patients = function(sums) {
    sd <- sqrt((sums[[3L]] - sums[[2L]]^2 / sums[[1L]]) / (sums[[1L]] - 1))
    sums[[2L]] / sums[[1L]] + sd * as.vector(scale(seq_len(sums[[1L]])))
  },
  fit = function(control, treated, null) {
    squares <- function(arm) arm[, 3L] - arm[, 2L]^2 / arm[, 1L]
    df <- control[, 1L] + treated[, 1L] - 2
    se <- sqrt((squares(control) + squares(treated)) / df * (1 / control[, 1L] + 1 / treated[, 1L]))
    estimate <- treated[, 2L] / treated[, 1L] - control[, 2L] / control[, 1L]
    list(estimate = estimate, se = se, model_se = se, df = df)
  }
)

binary_outcome <- function(link, inverse, slope, is_shrunken = TRUE) {
  variance <- function(risk) slope(risk)^2 * risk * (1 - risk)
  moved <- function(risk, by) pmin(pmax(inverse(link(risk) + by), 0), 1)
  fit <- function(control, treated, null) {
    n <- c(sum(control[1L, ]), sum(treated[1L, ]))
    events <- cbind(control[, 2L], treated[, 2L])
    sizes <- rep(n, each = nrow(events))
    risks <- events / sizes
    se_at <- function(variances) sqrt(rowSums(variances / sizes))
    score <- function(risk) {
      risks <- cbind(risk, moved(risk, null))
      rowSums((events - sizes * risks) / (risks * (1 - risks) * slope(risks)))
    }
    likeliest <- bisect(score, rep(moved(0, -null), nrow(events)), moved(1, -null))
    se <- se_at(variance(risks))
    shrunken <- se_at(pmax(variance(risks), variance((events + 1) / (sizes + 2))))
    estimate <- link(risks[, 2L]) - link(risks[, 1L])
    null_se <- se_at(variance(cbind(likeliest, moved(likeliest, null))))
    list(
      estimate = replace(estimate, !is.finite(estimate), NA),
      se = ifelse(se > 0, se, shrunken),
      model_se = if (is_shrunken) shrunken else se,
      df = rep(sum(n) - 2, nrow(events)),
      null_se = ifelse(se > 0, null_se, pmax(null_se, shrunken)),
      lacks_events = rowSums(events) == 0
    )
  }
  counted(function(level, effect) c(1 - moved(level, effect), moved(level, effect)), fit)
}

odds_outcome <- binary_outcome(stats::qlogis, stats::plogis, function(p) 1 / (p * (1 - p)), FALSE)

# Three categories, by Newton's method in the two cuts and the effect.
fit_ordinal <- function(control, treated, null) {
  slopes <- function(arm, low, high) {
    f <- lapply(list(low, high), stats::plogis)
    d <- lapply(f, function(f) f * (1 - f))
    middle <- arm[, 2L] / (f[[2L]] - f[[1L]])
    curve <- middle / (f[[2L]] - f[[1L]])
    cbind(
      g1 = arm[, 1L] * (1 - f[[1L]]) - middle * d[[1L]],
      g2 = middle * d[[2L]] - arm[, 3L] * f[[2L]],
      h11 = d[[1L]] * (arm[, 1L] + middle * (1 - 2 * f[[1L]]) + curve * d[[1L]]),
      h12 = -curve * d[[1L]] * d[[2L]],
      h22 = d[[2L]] * (arm[, 3L] - middle * (1 - 2 * f[[2L]]) + curve * d[[2L]])
    )
  }
  both <- control + treated
  n <- sum(both[1L, ])
  cuts <- stats::qlogis(cbind(both[, 1L], n - both[, 3L]) / n)
  estimate <- 0
  for (step in 1:12) {
    own <- slopes(treated, cuts[, 1L] - estimate, cuts[, 2L] - estimate)
    all <- own + slopes(control, cuts[, 1L], cuts[, 2L])
    solved <- function(b) {
      cbind(all[, 5L] * b[, 1L] - all[, 4L] * b[, 2L], all[, 3L] * b[, 2L] - all[, 4L] * b[, 1L]) /
        (all[, 3L] * all[, 5L] - all[, 4L]^2)
    }
    cross <- own[, 3:4] + own[, 4:5]
    information <- rowSums(cross) - rowSums(cross * solved(cross))
    change <- (rowSums(cross * solved(all[, 1:2])) - rowSums(own[, 1:2])) / information
    change <- pmin(pmax(change, -1), 1)
    cuts <- cuts + solved(all[, 1:2] + cross * change)
    estimate <- estimate + change
  }
  is_below <- function(a, b) max.col(a > 0, "last") <= max.col(b > 0, "first")
  estimate[is_below(control, treated) | is_below(treated, control)] <- NA
  se <- information^-0.5
  fit <- list(estimate = estimate, se = se, model_se = se * sqrt(n / (n - 2)), df = 0 * se + n - 2)
  # Without one of its categories, the outcome is binary.
  above_lowest <- function(arm) cbind(arm[, 1L], arm[, 2L] + arm[, 3L])
  binary <- odds_outcome$fit(above_lowest(control), above_lowest(treated), null)
  is_binary <- both[, 2L] == 0 | both[, 3L] == 0
  Map(function(own, binary) ifelse(is_binary, binary, own), fit, binary[names(fit)])
}

fit_negative_binomial <- function(control, treated, null) {
  values <- seq_len(ncol(control)) - 1
  n <- c(sum(control[1L, ]), sum(treated[1L, ]))
  means <- cbind(control %*% values / n[[1L]], treated %*% values / n[[2L]])
  beyond <- (control + treated) %*% outer(values, values, ">")
  score <- function(log_size) {
    size <- exp(log_size)
    rowSums(beyond / outer(size, values, "+")) - drop(log1p(means / size) %*% n)
  }
  size <- exp(bisect(score, rep(-8, nrow(means)), 12))
  se <- sqrt(drop((1 / means + 1 / size) %*% (1 / n)))
  estimate <- log(means[, 2L] / means[, 1L])
  estimate[!is.finite(estimate)] <- NA
  df <- rep(sum(n) - 2, length(se))
  list(estimate = estimate, se = se, model_se = se * sqrt(sum(n) / df), df = df)
}

# Events are seen at each of so many visits, and all others are censored after the last.
visits <- 30L

# By Breslow's partial likelihood.
fit_cox <- function(control, treated, null) {
  at_risk <- function(arm) arm %*% outer(0:visits, seq_len(visits) - 1, ">=")
  odds <- at_risk(treated) / at_risk(control)
  events <- (control + treated)[, seq_len(visits)]
  among_treated <- rowSums(treated[, seq_len(visits)])
  estimate <- 0
  for (step in 1:7) {
    share <- 1 - 1 / (1 + odds * exp(estimate))
    information <- rowSums(events * share * (1 - share))
    change <- (among_treated - rowSums(events * share)) / information
    estimate <- estimate + pmin(pmax(change, -1), 1)
  }
  estimate[among_treated == 0 | among_treated == rowSums(events)] <- NA
  se <- information^-0.5
  list(estimate = estimate, se = se, model_se = se, df = pmax(rowSums(events) - 1, 1))
}

# `level` is the control's risk, that of being above the lowest category, or its events a patient.
outcomes <- list(
  `mean difference` = normal_outcome,
  `risk difference` = binary_outcome(identity, identity, function(p) 0 * p + 1),
  `risk ratio` = binary_outcome(log, exp, function(p) 1 / p),
  `odds ratio` = odds_outcome,
  `ordinal odds ratio` = counted(
    function(level, effect) -diff(c(1, stats::plogis(stats::qlogis(level / 1:2) + effect), 0)),
    fit_ordinal,
    function(y) ordered(y, 0:2)
  ),
  `rate ratio` = counted(
    function(level, effect) stats::dnbinom(0:9, size = 2, mu = level * exp(effect)),
    fit_negative_binomial
  ),
  `hazard ratio` = counted(
    function(level, effect) -diff(c((1 - level)^(exp(effect) * 0:visits / visits), 0)),
    fit_cox
  )
)

# What the stage between two fits shows alone. Their `df` is so many `less` than their count.
stage_alone <- function(fit, before, less) {
  old <- if (is.null(before)) 0 else (before$df + less) / (fit$df + less)
  list(
    estimate = (fit$estimate - old * if (is.null(before)) 0 else before$estimate) / (1 - old),
    variance = fit$se^2 / (1 - old),
    at_null = (if (is.null(fit$null_se)) 0 * fit$se else fit$null_se^2) / (1 - old),
    df = pmax((1 - old) * (fit$df + less) - less, 1)
  )
}

# The first look, or `NA`, at which Simes's closed test makes each of three claims. `p` has for each
# of three equal stages a matrix with a column a claim, which is missing where it was not enrolled.
closed_test <- function(p, boundaries) {
  simes <- function(p) {
    count <- rowSums(!is.na(p))
    ends <- lapply(c(pmin, pmax), function(f) do.call(f, c(asplit(p, 2L), na.rm = TRUE)))
    middle <- ifelse(count == 3L, 1.5 * (rowSums(p) - ends[[1L]] - ends[[2L]]), 1)
    stats::qnorm(pmin(count * ends[[1L]], pmax(middle, ends[[1L]]), ends[[2L]]), lower.tail = FALSE)
  }
  sets <- list(1L, 2L, 3L, 1:2, c(1L, 3L), 2:3, 1:3)
  sums <- is_rejected <- matrix(0, nrow(p[[1L]]), length(sets))
  first <- NA * p[[1L]]
  for (look in 1:3) {
    sums <- sums + vapply(sets, function(set) simes(p[[look]][, set, drop = FALSE]), sums[, 1L])
    is_rejected <- is_rejected | (sums / sqrt(look) > boundaries[[look]] & !is.na(sums))
    for (claim in 1:3) {
      is_made <- rowSums(!is_rejected[, vapply(sets, is.element, NA, el = claim)]) == 0L
      first[is_made & !is.na(p[[look]][, claim]) & is.na(first[, claim]), claim] <- look
    }
  }
  first
}
