# The sequential interval: outcomes are ordered stage by stage, given the selection.
#
# Each of a run of estimates is normal about the next with the matching `sd`, and is `given` to lie
# in some windows. Paths that leave its `onward` window are higher or lower than the observed one.
# All are in final standard errors from the last estimate, and `se` are their own.

# The log odds of a higher outcome, as a function of the effect.
ordering_odds <- function(given, onward, sd, se) {
  grids <- list()
  function(effect) {
    if (abs(effect) > 40) {
      stop("the law reaches beyond the grid")
    }
    radius <- if (abs(effect) > 8) 40 else 8
    key <- as.character(radius)
    grids[[key]] <<- grids[[key]] %||% ordered_nodes(given, onward, sd, se, radius)
    nodes <- grids[[key]]
    logs <- nodes$log_weight + dnorm(nodes$x, effect, nodes$se, log = TRUE)
    log_total(logs[nodes$side > 0]) - log_total(logs[nodes$side < 0])
  }
}

# Quadrature nodes for the outcomes on each `side`, weighted by the chance of coming so far.
ordered_nodes <- function(given, onward, sd, se, radius) {
  nearest <- vapply(onward, function(window) max(window[[1L]], -window[[2L]], 0), 0)
  reach <- radius + max(nearest) + 9 * se[[1L]]
  log_chance <- function(t) 0 * t
  exits <- list()
  for (j in seq_along(given)) {
    nodes_between <- function(from, to) {
      lower <- pmax(given[[j]]$lower, from)
      upper <- pmin(given[[j]]$upper, to)
      is_kept <- lower < upper & lower < reach & upper > -reach
      if (!any(is_kept)) {
        return(list(x = double(), log_weight = double()))
      }
      width <- 2 * min(sd[intersect(c(j - 1L, j), seq_along(sd))], 0.5)
      nodes <- window_nodes(list(lower = lower[is_kept], upper = upper[is_kept]), reach, width)
      list(x = nodes$x, log_weight = log(nodes$weight) + log_chance(nodes$x))
    }
    leaving <- function(side, from, to) {
      nodes <- nodes_between(from, to)
      c(nodes, lapply(list(se = se[[j]], side = side), rep, length(nodes$x)))
    }
    ends <- onward[[j]]
    exits <- c(exits, list(leaving(-1, -Inf, ends[[1L]]), leaving(1, ends[[2L]], Inf)))
    if (j < length(given)) {
      staying <- nodes_between(ends[[1L]], ends[[2L]])
      log_chance <- normal_smooth(staying$x, staying$log_weight, sd[[j]])
    }
  }
  bind_columns(exits)
}

run_sequential_task <- function(task, log_odds, estimate, se, alpha, null) {
  if (task$name == "p_value") {
    tails <- stats::plogis(c(1, -1) * log_odds((null - estimate) / se))
    return(switch(task$alternative, two.sided = 2 * min(tails), greater = tails[[1L]], tails[[2L]]))
  }
  effect_with <- function(p) {
    increasing_root(function(effect) log_odds(effect) - stats::qlogis(p), 0)
  }
  estimate + se * equal_tailed(task, effect_with, alpha)
}
