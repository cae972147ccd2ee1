# A claim is a success by the design's own test, or a method's interval for the selected population
# that lies wholly on the beneficial side of the null value.

simulated_tests <- function(design, analysis) {
  c(if (can_succeed(design)) "design", analysis$method)
}

# A row for each scenario, test and population that can be selected.
claim_table <- function(tallies, plan, cells, design, effect, analysis, nsim) {
  is_used <- cells$is_primary & cells$decision != "stop"
  sets <- labelled_sets(vapply(plan$endings[cells$ending[is_used]], `[[`, 0, "selection"), design)
  sets <- c(design$claims, sets)[!duplicated(c(design$claims, sets))]
  populations <- as.character(names(sets))
  tests <- simulated_tests(design, analysis)
  members <- lapply(sets, from_bits, ncol(effect))
  weights <- matrix(
    vapply(members, mean_weights, design$prevalence, design$prevalence),
    ncol(effect)
  )
  of_scenario <- function(tally, scenario) {
    made <- function(test) {
      vapply(populations, trials_claiming, 0, test, tally, cells, design, USE.NAMES = FALSE)
    }
    terms <- weights * effect[scenario, ]
    size <- colSums(abs(terms))
    # Effects that cancel, or that meet the null value, must do so exactly.
    truth <- colSums(terms)
    for (null in c(design$null, analysis$null)) {
      truth[abs(truth - null) < 1e-12 * size] <- null
    }
    columns <- list(
      scenario = scenario,
      test = rep(tests, each = length(populations)),
      population = populations,
      effect = truth,
      probability = unlist(lapply(tests, made)) / nsim
    )
    lapply(columns, rep_len, length(tests) * length(populations))
  }
  new_table(bind_columns(Map(of_scenario, tallies, seq_along(tallies))))
}

# How many of a tally's trials made a claim by a test, in any of some populations.
trials_claiming <- function(populations, test, tally, cells, design) {
  if (test == "design" && !is.null(design$claims)) {
    return(count_claims(populations, tally$claims, design))
  }
  is_own <- cells$is_primary & cells$decision != "stop" & cells$selection %in% populations
  if (test == "design") {
    return(sum(tally$successes[cells$ending[is_own & cells$method == "naive"]]))
  }
  sum(tally[[if (design$benefit == "higher") "above" else "below"]][is_own & cells$method == test])
}

# The effect that each of these tests must beat.
tested_null <- function(tests, design, analysis) {
  ifelse(tests == "design", design$null, analysis$null)
}

is_true_claim <- function(claims, design, analysis) {
  beyond_null(claims$effect, design, tested_null(claims$test, design, analysis)) > 0
}

# For each scenario of a design with claims, the share of trials that made each set of them.
claim_set_shares <- function(tallies, design, nsim) {
  if (!is.null(design$claims)) lapply(tallies, function(tally) tally$claims / nsim)
}

# The total of the `counts` of those sets that hold any of some populations.
count_claims <- function(populations, counts, design) {
  wanted <- as_bits(which(names(design$claims) %in% populations))
  sum(counts[bitwAnd(seq_along(counts) - 1L, wanted) > 0L])
}

# The functions below take a simulation, or a list of its `design`, `analysis`, `effect`, `claims`
# and `claim_sets`.

scenario_rows <- function(x) {
  tests <- simulated_tests(x$design, x$analysis)
  scenarios <- seq_len(nrow(x$effect))
  list(scenario = rep(scenarios, each = length(tests)), test = rep(tests, length(scenarios)))
}

# For each of those rows, the chance of at least one of the `claims` that count.
chance_of_any <- function(x, is_counted) {
  claims <- x$claims[is_counted, ]
  rows <- scenario_rows(x)
  by_row <- split(
    claims,
    factor(paste(claims$scenario, claims$test), paste(rows$scenario, rows$test))
  )
  chance <- function(own, scenario, test) {
    if (test == "design" && !is.null(x$design$claims)) {
      count_claims(own$population, x$claim_sets[[scenario]], x$design)
    } else {
      sum(own$probability)
    }
  }
  unlist(Map(chance, by_row, rows$scenario, rows$test), use.names = FALSE)
}

with_claim_totals <- function(x) {
  is_true <- is_true_claim(x$claims, x$design, x$analysis)
  totals <- list(power = chance_of_any(x, is_true), false_claim = chance_of_any(x, !is_true))
  x$power <- new_table(c(scenario_rows(x), totals))
  x$targeting <- targeting_table(x)
  x
}
