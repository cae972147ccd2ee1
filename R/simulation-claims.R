# A claim is a success by the design's own test, or a method's interval for the selected population
# that lies wholly on the beneficial side of the null value.

simulated_tests <- function(design, analysis) {
  c(if (can_succeed(design)) "design", analysis$method)
}

# A row for each scenario, test and population that can be selected.
claim_table <- function(tallies, plan, cells, design, effect, analysis, nsim) {
  is_used <- cells$is_primary & cells$decision != "stop"
  populations <- unique(cells$selection[is_used])
  tests <- simulated_tests(design, analysis)
  first <- cells$ending[is_used][match(populations, cells$selection[is_used])]
  weights <- vapply(plan$endings[first], function(ending) ending$weights[, 1L], design$prevalence)
  weights <- matrix(weights, ncol(effect))
  of_scenario <- function(tally, scenario) {
    made <- function(test) {
      own <- is_used & cells$method == if (test == "design") "naive" else test
      counts <- if (test == "design") {
        tally$successes[cells$ending[own]]
      } else {
        tally[[if (design$benefit == "higher") "above" else "below"]][own]
      }
      vapply(split(counts, factor(cells$selection[own], populations)), sum, 0, USE.NAMES = FALSE)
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

# The effect that each of these tests must beat.
tested_null <- function(tests, design, analysis) {
  ifelse(tests == "design", design$null, analysis$null)
}

is_true_claim <- function(claims, design, analysis) {
  beyond_null(claims$effect, design, tested_null(claims$test, design, analysis)) > 0
}

power_table <- function(claims, design, analysis, scenarios) {
  tests <- simulated_tests(design, analysis)
  rows <- list(
    scenario = rep(seq_len(scenarios), each = length(tests)),
    test = rep(tests, scenarios)
  )
  groups <- list(factor(claims$test, tests), factor(claims$scenario, seq_len(scenarios)))
  total <- function(is_counted) {
    as.vector(tapply(claims$probability * is_counted, groups, sum, default = 0))
  }
  is_true <- is_true_claim(claims, design, analysis)
  new_table(c(rows, list(power = total(is_true), false_claim = total(!is_true))))
}

# The simulation with what follows from its `claims`.
with_claim_totals <- function(simulation) {
  total <- function(table, ...) table(simulation$claims, simulation$design, simulation$analysis, ...)
  simulation$power <- total(power_table, nrow(simulation$effect))
  simulation$targeting <- total(targeting_table, simulation$effect)
  simulation
}
