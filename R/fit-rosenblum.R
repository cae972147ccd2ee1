#' Rosenblum's expansion factor
#'
#' The least factor by which the naive interval for the selected population must be widened for
#' its overall coverage to reach `level`, whatever the true effects (Rosenblum, 2013). Overall
#' means averaged over the decisions: given one decision, the widened interval can still cover far
#' less often.
#'
#' The factor, and `method = "rosenblum"` in [cumau_ci()] and [simulate_trials()], are for
#' [rule_best_z()] with two subgroups and one interim look, the design's own standard errors,
#' two-sided unadjusted intervals and the selected population only.
#'
#' Coverage is computed by quadrature. The worst pair of effects is sought along each boundary
#' between two decisions, out to where the third decision has no chance, as the worst case may lie
#' at infinity. The threshold only shifts that pair, so it does not change the factor.
#'
#' @inheritParams cumau_ci
#' @return One number, at least 1.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_best_z(1), n1 = 244, n2 = 244, sigma = 8)
#' rosenblum_factor(design)
#' @export
rosenblum_factor <- function(design, level = 0.95) {
  check_call()
  design <- check_design(design)
  check_rosenblum_design(design)
  alpha <- 1 - check_level(level)
  miss_rate <- overall_miss_rate(design)
  z <- qnorm(alpha / 2, lower.tail = FALSE)

  # Widen to cover at the worst effects, which then move a little, until they stay covered.
  critical <- z
  candidates <- worst_on_grid(miss_rate, boundary_directions(design), z)
  for (round in seq_len(20L)) {
    climbs <- lapply(
      candidates,
      stats::optim,
      function(means) -miss_rate(means, critical) / alpha,
      control = list(reltol = 1e-9)
    )
    candidates <- lapply(climbs, `[[`, "par")
    excess <- -vapply(climbs, `[[`, 0, "value") - 1
    if (max(excess) < 1e-7) {
      return(critical / z)
    }
    worst <- candidates[[which.max(excess)]]
    critical <- uniroot(
      function(value) miss_rate(worst, value) / alpha - 1,
      critical + c(0, 1),
      extendInt = "downX",
      tol = 1e-10
    )$root
  }
  abort_cumau("The search for Rosenblum's factor did not converge.")
}

# The weights of the subgroups' stage 1 z statistics in that of the full population.
z_weights <- function(design) {
  error <- unname(design$prevalence) * planned_se(design, 1L)
  error / sqrt(sum(error^2))
}

# In the plane of the two z statistics, the three boundaries are rays from one point.
boundary_directions <- function(design) {
  weights <- z_weights(design)
  along_full <- c(weights[[2L]], -weights[[1L]])
  list(along_full, -along_full, -sqrt(c(0.5, 0.5)))
}

worst_on_grid <- function(miss_rate, directions, z) {
  grid <- expand.grid(along = c(0, 1, 2, 4, 30), across = seq(-1, 1, length.out = 13L) * (z + 1))
  lapply(directions, function(direction) {
    points <- Map(
      function(along, across) along * direction + across * rev(direction) * c(1, -1),
      grid$along,
      grid$across
    )
    points[[which.max(vapply(points, miss_rate, 0, critical = z))]]
  })
}

# The chance that the selected population's pooled z error exceeds `critical` in size, as a
# function of the means of the two stage 1 z statistics, counted from where the boundaries meet.
overall_miss_rate <- function(design) {
  weights <- z_weights(design)
  # Stage 1's share of the information on each subgroup if selected, and on the full population.
  first_share <- function(members) {
    weights <- mean_weights(members, design$prevalence)[members]
    variance <- function(se) sum((weights * se[members])^2)
    1 / (1 + variance(planned_se(design, 1L)) / variance(planned_se(design, 2L, members)))
  }
  share <- vapply(list(1L, 2L, 1:2), first_share, 0)

  # Integrates over the selected population's stage 1 error, in pieces that are smooth.
  miss_and_select <- function(population, chance, kinks, critical) {
    rho <- sqrt(share[[population]])
    q <- sqrt(1 - share[[population]])
    integrand <- function(error) {
      miss <- pnorm((rho * error - critical) / q) + pnorm((-rho * error - critical) / q)
      dnorm(error) * chance(error) * miss
    }
    reach <- critical + 7
    breaks <- c(kinks, c(-1, 1) * critical / rho)
    breaks <- c(-reach, sort.int(breaks[abs(breaks) < reach], method = "quick"), reach)
    piece <- function(i) {
      integrate(
        integrand,
        breaks[[i]],
        breaks[[i + 1L]],
        rel.tol = 1e-8,
        abs.tol = 1e-10 * pnorm(-critical)
      )$value
    }
    sum(vapply(seq_len(length(breaks) - 1L), piece, 0))
  }

  function(means, critical) {
    full_mean <- sum(weights * means)
    subgroup <- function(i) {
      slope <- weights[[i]] / weights[[3L - i]]
      chance <- function(error) {
        z <- means[[i]] + error
        pnorm(pmin.int(z, -slope * z) - means[[3L - i]])
      }
      miss_and_select(i, chance, c(-means[[i]], -full_mean / weights[[i]]), critical)
    }
    miss_and_select(3L, function(error) error > -full_mean, -full_mean, critical) +
      subgroup(1L) +
      subgroup(2L)
  }
}

check_rosenblum_design <- function(design) {
  if (interim_count(design) > 1L) {
    abort_rosenblum(paste("one interim look, not", interim_count(design)))
  }
  if (has_boundary(design, 1L)) {
    abort_rosenblum("designs without a boundary at the interim look")
  }
  kind <- look_rule(design, 1L)$kind
  count <- length(design$prevalence)
  if (kind != "best_z" || count != 2L) {
    given <- if (is.null(design$rule)) {
      "a design without a rule"
    } else {
      paste0("rule_", kind, "() with ", count)
    }
    abort_rosenblum(paste("rule_best_z() with two subgroups, not", given))
  }
  planned_se(design, 1L)
  planned_se(design, 2L)
}

rosenblum_margins <- function(design, analysis, tail) {
  lapply(naive_margins(design, analysis, tail), `*`, rosenblum_factor(design, analysis$level))
}

# A simulation has no `trial`.
check_rosenblum <- function(design, analysis, trial, population) {
  check_rosenblum_design(design)
  if (analysis$alternative != "two.sided") {
    abort_rosenblum(paste("two-sided intervals, not alternative =", describe(analysis$alternative)))
  }
  if (analysis$adjust != "none") {
    abort_rosenblum(paste("unadjusted intervals, not adjust =", describe(analysis$adjust)))
  }
  if (!is.null(trial)) {
    check_rosenblum_trial(trial, population)
  }
}

check_rosenblum_trial <- function(trial, population) {
  design <- trial$course$design
  if (!is.null(trial$correlation)) {
    abort_rosenblum("the endpoint that the rule saw")
  }
  if (!is.null(trial$course$departed)) {
    abort_rosenblum("trials that followed their rule")
  }
  decision <- latest_decision(trial$course)
  planned <- c(planned_se(design, 1L), planned_se(design, 2L, decision$members))
  if (any(abs(look_matrix(trial$course$looks, "stage_se") / planned - 1) > 1e-6, na.rm = TRUE)) {
    abort_rosenblum("the design's own standard errors, and the data bring others")
  }
  selected <- population_weights(list(decision$members), design)
  if (!is.null(population) && !identical(read_populations(population, design), selected)) {
    abort_rosenblum(paste("the selected population,", describe(colnames(selected))))
  }
}

abort_rosenblum <- function(scope) {
  abort_cumau(
    "Rosenblum's interval is only for {scope}.",
    i = "{.code method = \"overall\"} makes the same promise for other designs, and
         {.code method = \"cumau\"} a stronger one for any."
  )
}
