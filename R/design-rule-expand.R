# The built-in rules as cases, for whichever subgroups are still enrolled. The kind "keep" is
# a look without selection.

check_subgroup_count <- function(rule, count) {
  if (rule$kind == "each" && count > 8L) {
    abort_cumau("{.fn rule_each} takes up to 8 subgroups, but {.arg prevalence} has {count}.")
  }
  if (depends_on_enrolled(rule) && rule$kind != "keep" && count < 2L) {
    abort_cumau(
      "{.fn rule_{rule$kind}} needs at least two subgroups, but {.arg prevalence} has one.",
      i = "For one subgroup, write the rule with {.fn rule_cases}."
    )
  }
}

# For the others, it is enough to pass over the cases that select a dropped subgroup.
depends_on_enrolled <- function(rule) {
  !rule$kind %in% c("cases", "each")
}

# What each case of a built-in rule selects.
built_in_selections <- function(kind, enrolled) {
  count <- length(enrolled)
  if (count == 1L || kind == "keep") {
    return(list(enrolled))
  }
  switch(
    kind,
    contrast = list(enrolled[[1L]], enrolled),
    nested = lapply(count:1L, function(m) enrolled[seq_len(m)]),
    each = unlist(lapply(count:1L, utils::combn, x = enrolled, simplify = FALSE), FALSE),
    c(list(enrolled), enrolled)
  )
}

always_continues <- function(kind) {
  kind %in% c("best_z", "contrast", "keep")
}

# A rule's cases when these subgroups are `enrolled`, as `rule_cases()` would have parsed them.
expand_rule <- function(rule, subgroups, benefit, enrolled) {
  if (rule$kind == "cases") {
    return(rule$cases)
  }
  if (!depends_on_enrolled(rule)) {
    enrolled <- seq_along(subgroups)
  }
  words <- benefit_words[[benefit]]
  passes <- function(node) infix_node(words$beats, list(node, number_node(rule$threshold)))
  estimate_of <- function(members) population_node(members, subgroups)
  z_of <- function(members) call_node("z", list(estimate_of(members)))
  all_of <- function(nodes) {
    if (length(nodes) == 1L) nodes[[1L]] else infix_node(rep("&", length(nodes) - 1L), nodes)
  }
  # A subgroup that leads all later ones is the best, as no earlier one led them.
  leads <- function(members, statistic) {
    later <- lapply(enrolled[enrolled > max(members)], statistic)
    if (length(later) > 0L) {
      rival <- if (length(later) == 1L) later[[1L]] else call_node(words$best_of, later)
      list(infix_node(paste0(words$beats, "="), list(statistic(members), rival)))
    }
  }
  condition <- function(members) {
    switch(
      rule$kind,
      best_z = if (length(members) > 1L) passes(z_of(members)) else leads(members, z_of)[[1L]],
      futility = all_of(c(list(passes(estimate_of(members))), leads(members, estimate_of))),
      contrast = passes(infix_node("-", list(estimate_of(members), estimate_of(enrolled)))),
      nested = passes(estimate_of(members)),
      each = all_of(lapply(members, function(i) passes(z_of(i))))
    )
  }
  selections <- built_in_selections(rule$kind, enrolled)
  is_catch_all <- always_continues(rule$kind) & seq_along(selections) == length(selections)
  as_case <- function(members, is_catch_all) {
    list(
      condition = if (is_catch_all) true_node else condition(members),
      select = subgroups[members]
    )
  }
  Map(as_case, selections, is_catch_all)
}

population_node <- function(members, subgroups) {
  if (length(members) == length(subgroups)) {
    name_node("full")
  } else if (length(members) == 1L) {
    name_node(subgroups[[members]])
  } else {
    call_node("pooled", lapply(subgroups[members], name_node))
  }
}
