# The closed test, for the R engine. A set of claims is here their positions, and effects are
# distances from the null one, with benefit positive.

# What `ask_closed()` gives.
closed_in_r <- function(design, stages, task = list()) {
  stages <- lapply(stages, stage_targets, design)
  if (is.null(task$method)) {
    return(closed_evidence_in_r(design, stages))
  }
  mirror <- lapply(stages, function(stage) replace(stage, "distance", list(-stage$distance)))
  solve <- function(claim, effect) {
    if (is.null(task$scale)) {
      list(
        first = reach_against(claim, effect, task$method, design, stages),
        second = reach_against(claim, -effect, "repeated", design, mirror)
      )
    } else {
      list(
        first = closed_limit(claim, task$method, task$scale, design, stages),
        second = -closed_limit(claim, "repeated", task$scale, design, mirror)
      )
    }
  }
  bind_columns(Map(solve, task$claim, task$effect %||% NA))
}

# Each claim's `distance`, `se` and `df` in a stage, missing unless it is `enrolled`.
stage_targets <- function(stage, design) {
  enrolled <- which(are_within(design, stage$enrolled))
  targets <- lapply(claim_members(design)[enrolled], tested_target, seen = stage, design = design)
  column <- function(name) replace(NA * design$claims, enrolled, vapply(targets, `[[`, 0, name))
  errors <- population_weights(claim_members(design), design) *
    replace(stage$se, -stage$enrolled, 0)
  list(
    enrolled = enrolled,
    distance = beyond_null(column("estimate"), design),
    se = column("se"),
    df = column("df"),
    correlation = if (identical(unname(enrolled), 1:2)) {
      stats::cov2cor(crossprod(errors[, 1:2]))[[2L]]
    }
  )
}

joint_z <- function(z, intersection, correlation) {
  if (length(z) == 1L) {
    return(z)
  }
  z <- sort(z, decreasing = TRUE)
  count <- length(z)
  top <- z[[1L]]
  from_p <- function(p) qnorm(pmin(p, 1), lower.tail = FALSE)
  # The chance that the first is beyond the larger z, on its outer side, and the second is below it.
  second_below <- function() {
    outward <- if (top < 0) -1 else 1
    density <- function(x) {
      spare <- (top - correlation * (top + outward * x)) / sqrt(1 - correlation^2)
      exp(-x * (abs(top) + x / 2)) * pnorm(spare)
    }
    if (abs(top) > 38) {
      0
    } else {
      dnorm(top) * integrate(density, 0, 12, rel.tol = 1e-12, abs.tol = 0)$value
    }
  }
  joint <- switch(
    intersection,
    simes = max(from_p(count * pnorm(-z[-count]) / seq_len(count - 1L)), z[[count]]),
    bonferroni = from_p(count * pnorm(-top)),
    sidak = qnorm(count * pnorm(top, log.p = TRUE), log.p = TRUE),
    dunnett = if (top < 0) qnorm(second_below()) else from_p(pnorm(-top) + second_below())
  )
  min(max(joint, -37), 37)
}

# Each stage's z against a set at these `effects`, and the `combined` one up to it.
set_evidence <- function(set, effects, design, stages) {
  stage_z <- function(stage) {
    tested <- if (any(set %in% stage$enrolled)) intersect(set, stage$enrolled) else stage$enrolled
    t <- ((stage$distance - effects) / stage$se)[tested]
    if (length(t) == 0L) {
      return(-37)
    }
    joint_z(mapply(z_for, t, stage$df[tested]), design$closed, stage$correlation)
  }
  z <- vapply(stages, stage_z, 0)
  sizes <- design$stage_sizes[seq_along(z)]
  list(stage = z, combined = cumsum(sqrt(sizes) * z) / sqrt(cumsum(sizes)))
}

set_reach <- function(set, effects, design, stages, looks = seq_along(stages)) {
  combined <- set_evidence(set, effects, design, stages)$combined
  looks <- looks[is.finite(design$efficacy[looks])]
  max(combined[looks] / abs(design$efficacy[looks]), -Inf)
}

claim_subsets <- function(design) {
  lapply(seq_len(2^length(design$claims)) - 1L, from_bits, length(design$claims))
}

claim_reach <- function(claim, design, stages) {
  enrolled <- Filter(function(stage) claim %in% stage$enrolled, stages)
  sets <- Filter(function(set) claim %in% set, claim_subsets(design))
  min(vapply(sets, set_reach, 0, 0, design, enrolled))
}

closed_evidence_in_r <- function(design, stages) {
  reach <- function(looks) vapply(seq_along(design$claims), claim_reach, 0, design, stages[1:looks])
  claimed <- vapply(seq_along(stages), function(looks) as_bits(which(reach(looks) > 1)), 0)
  z <- lapply(claim_subsets(design)[-1L], set_evidence, 0, design, stages)
  c(list(claimed = claimed, reach = reach(length(stages))), bind_columns(z))
}

reach_against <- function(claim, effect, method, design, stages) {
  everyone <- seq_along(design$claims)
  if (!claim %in% stages[[length(stages)]]$enrolled) {
    return(-Inf)
  }
  if (method == "repeated") {
    effects <- ifelse(everyone == claim, effect, Inf)
    return(set_reach(everyone, effects, design, stages, length(stages)))
  }
  of_set <- function(set) {
    own <- if (claim %in% set) min(effect, 0) else effect
    set_reach(set, replace(ifelse(everyone %in% set, 0, Inf), claim, own), design, stages)
  }
  min(vapply(Filter(function(set) claim %in% set || effect > 0, claim_subsets(design)), of_set, 0))
}

closed_limit <- function(claim, method, scale, design, stages) {
  se <- stages[[1L]]$se[[claim]]
  lack <- function(x) scale - reach_against(claim, x * se, method, design, stages)
  if (lack(-Inf) >= 0) {
    -Inf
  } else if (lack(0) < 0 && lack(1e-100) >= 0) {
    0
  } else {
    se * increasing_root(lack, 0)
  }
}

# What `level_at()` gives, by the recursion of Armitage, McPherson and Rowe.
level_in_r <- function(reach, design) {
  is_tested <- is.finite(closed_shape(design))
  shares <- cumsum(prop.table(design$stage_sizes))[is_tested]
  steps <- sqrt(diff(c(0, shares)))
  level <- function(reach) {
    tops <- pmin(reach * closed_shape(design)[is_tested], 38) * sqrt(shares)
    paths <- list(x = 0, mass = 1)
    total <- 0
    for (look in seq_along(tops)) {
      total <- total + sum(paths$mass * pnorm((paths$x - tops[[look]]) / steps[[look]]))
      if (look < length(tops)) {
        breaks <- seq(tops[[look]], -9 * sqrt(shares[[look]]), by = -min(steps[look + 0:1]))
        nodes <- legendre_nodes(breaks)
        density <- dnorm(outer(nodes$x, paths$x, `-`), sd = steps[[look]]) %*% paths$mass
        paths <- list(x = nodes$x, mass = nodes$weight * as.vector(density))
      }
    }
    total
  }
  vapply(reach, function(reach) if (reach > 0) level(reach) else 1, 0)
}

# For a look whose decision turned on the closed test, a function that gives the regions of the line
# where a claim is `true` and `false`. A unit on it moves each later stage's estimates by `moves`.
closed_claim_sides <- function(design, stages, moves) {
  moved <- function(by) {
    later <- length(stages) - length(moves) + seq_along(moves)
    stages[later] <- Map(
      function(stage, move) replace(stage, "estimate", list(stage$estimate + by * move)),
      stages[later],
      moves
    )
    lapply(stages, stage_targets, design)
  }
  towards <- benefit_sign(design) * sign(sum(moves[[1L]]))
  function(claim) {
    excess <- function(by) claim_reach(claim, design, moved(towards * by)) - 1
    everywhere <- list(true = list(matrix(0, 0L, 2L)), false = list())
    if (excess(-1e3) > 0 || excess(1e3) <= 0) {
      return(if (excess(0) > 0) everywhere else opposite(everywhere))
    }
    row <- c(-increasing_root(excess, 0), towards)
    list(true = list(rbind(row)), false = list(rbind(-row)))
  }
}
