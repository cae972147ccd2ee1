# A scenario's target is the largest population that the design can claim, and whose subgroups all
# benefit. A claim in a population with a subgroup that does not is an overreach, even if it is
# true.

# The populations that a test can claim, as sets that are named by their labels.
claimable_sets <- function(design, test) {
  if (test == "design" && !is.null(design$claims)) {
    return(design$claims)
  }
  endings <- survey_design(design)$endings
  by_rule_alone <- test == "design" && is.null(design$efficacy)
  sets <- unique(endings$selected[endings$action %in% if (by_rule_alone) "success" else actions])
  labelled_sets(setdiff(sets, 0), design)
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

targeting_table <- function(x) {
  design <- x$design
  rows <- scenario_rows(x)
  sets <- lapply(stats::setNames(nm = unique(rows$test)), claimable_sets, design = design)
  nulls <- tested_null(rows$test, design, x$analysis)
  effects <- lapply(rows$scenario, function(scenario) x$effect[scenario, ])
  rows$target <- unname(mapply(target_label, sets[rows$test], effects, list(design), nulls))
  lacking <- mapply(
    function(effect, null) as_bits(which(beyond_null(effect, design, null) <= 0)),
    effects,
    nulls
  )
  row <- match(paste(x$claims$scenario, x$claims$test), paste(rows$scenario, rows$test))
  claimed <- unlist(unname(sets))[x$claims$population]
  rows$on_target <- chance_of_any(x, (x$claims$population == rows$target[row]) %in% TRUE)
  rows$overreach <- chance_of_any(x, (bitwAnd(claimed, lacking[row]) > 0L) %in% TRUE)
  new_table(rows)
}
