# A scenario's target is the largest population that the design can claim, and whose subgroups all
# benefit. A claim in a population with a subgroup that does not is an overreach, even if it is true.

# The populations that a test can claim, as sets that are named by their labels.
claimable_sets <- function(design, test) {
  endings <- survey_design(design)$endings
  by_rule_alone <- test == "design" && is.null(design$efficacy)
  sets <- unique(endings$selected[endings$action %in% if (by_rule_alone) "success" else actions])
  sets <- setdiff(sets, 0)
  stats::setNames(sets, selected_labels(list(selected = sets), design))
}

# The target among `sets`, or `NA`. Of two that are as large, it has the greater benefit.
target_label <- function(sets, effect, design, null) {
  benefit <- beyond_null(effect, design, null)
  members <- lapply(sets, from_bits, length(effect))
  members <- Filter(function(members) all(benefit[members] > 0), members)
  total <- function(values) vapply(members, function(members) sum(values[members]), 0)
  largest <- order(-round(total(design$prevalence), 10L), -total(design$prevalence * benefit))
  c(names(members)[largest], NA_character_)[[1L]]
}

targeting_table <- function(claims, design, analysis, effect) {
  of_test <- function(test) {
    sets <- claimable_sets(design, test)
    null <- tested_null(test, design, analysis)
    of_scenario <- function(scenario) {
      own <- claims[claims$scenario == scenario & claims$test == test, ]
      target <- target_label(sets, effect[scenario, ], design, null)
      lacking <- as_bits(which(beyond_null(effect[scenario, ], design, null) <= 0))
      overreaching <- names(sets)[bitwAnd(sets, lacking) > 0L]
      list(
        scenario = scenario,
        test = test,
        target = target,
        on_target = sum(own$probability[own$population %in% target]),
        overreach = sum(own$probability[own$population %in% overreaching])
      )
    }
    bind_columns(lapply(seq_len(nrow(effect)), of_scenario))
  }
  columns <- bind_columns(lapply(simulated_tests(design, analysis), of_test))
  new_table(lapply(columns, `[`, order(columns$scenario)))
}
