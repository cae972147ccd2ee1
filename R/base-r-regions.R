# Where a rule makes its decision, found from the rule as it was written.
#
# The estimates are those seen, plus `motion` times some coordinates `c(1, u)`. A polytope is a
# matrix whose rows, times `c(1, u)`, are all positive. A region is a list of disjoint polytopes.

# The coordinates at which the look makes the decision that it made, or the same selection with any
# of these `actions`.
decision_region <- function(interim, design, motion, actions = interim$action) {
  rule <- look_rule(design, interim$look)
  cases <- expand_rule(rule, subgroup_names(design), design$benefit, interim$enrolled)
  numbers <- reachable_cases(interim$cases, as_bits(interim$enrolled))
  is_same <- function(outcome) {
    identical(outcome[c("selected", "size")], interim[c("selected", "size")]) &&
      outcome$action %in% actions
  }
  alike_after <- function(number) {
    outcomes <- test_outcomes(case_decisions(interim$cases, number), interim, design, motion)
    do.call(c, lapply(Filter(is_same, outcomes), `[[`, "where"))
  }
  alike <- lapply(numbers, alike_after)
  undecided <- whole_space(motion)
  region <- list()
  for (i in seq_len(max(0L, which(lengths(alike) > 0L)))) {
    sides <- if (numbers[[i]] == 0L) {
      list(true = whole_space(motion))
    } else {
      evaluate_case(cases[[numbers[[i]]]], interim, design, motion)
    }
    if (length(alike[[i]]) > 0L) {
      region <- c(region, meet(undecided, meet(sides$true, alike[[i]])))
    }
    undecided <- meet(undecided, sides$false)
  }
  region
}

whole_space <- function(motion) {
  list(motion[0L, , drop = FALSE])
}

# A condition evaluates to the regions where it is `true` and `false`. A quantity evaluates to
# pieces: each a `form`, its constant and its weights on the subgroups, and `where` it holds.
evaluate_case <- function(case, interim, design, motion) {
  everywhere <- whole_space(motion)
  linear <- function(constant, weights = 0 * interim$estimate) {
    list(list(form = c(constant, weights), where = everywhere))
  }
  sides <- function(form) half_spaces(form, interim$estimate, motion)
  weights_of <- function(quantity) quantity[[1L]]$form[-1L]
  members_in <- function(parts) which(Reduce(`+`, lapply(parts, weights_of)) != 0)
  se_of <- function(quantity) weighted_sum(weights_of(quantity), 0 * interim$se, interim$se)[["se"]]
  estimate_of <- function(members) linear(0, mean_weights(members, design$prevalence))
  negate <- function(quantity) combine_pieces(linear(0), "-", quantity)

  evaluate_name <- function(name) {
    members <- which(name == subgroup_names(design) | name == "full")
    if (length(members) > 0L) estimate_of(members) else linear(case$values[[name]])
  }
  evaluate_call <- function(name, parts) {
    first <- parts[[1L]]
    switch(
      name,
      "(" = ,
      "+" = first,
      "-" = negate(first),
      "!" = opposite(first),
      abs = greater_of(first, negate(first), sides),
      max = Reduce(function(a, b) greater_of(a, b, sides), parts),
      min = negate(evaluate_call("max", lapply(parts, negate))),
      pooled = estimate_of(members_in(parts)),
      stratified = linear(0, mean_weights(members_in(parts), interim$se^-2)),
      z = linear(-design$null / se_of(first), weights_of(first) / se_of(first)),
      se = linear(se_of(first)),
      dropped = sides(linear(as.double(!members_in(parts) %in% interim$enrolled))[[1L]]$form),
      linear(rule_functions[[name]](first[[1L]]$form[[1L]]))
    )
  }
  fold_node(case$condition, function(node, parts) {
    switch(
      node$type,
      true = list(true = everywhere, false = list()),
      number = linear(node$value),
      name = evaluate_name(node$name),
      call = evaluate_call(node$name, parts),
      infix = evaluate_infix(node$operators, parts, sides)
    )
  })
}

evaluate_infix <- function(operators, parts, sides) {
  left <- parts[[1L]]
  for (i in seq_along(operators)) {
    right <- parts[[i + 1L]]
    left <- switch(
      operators[[i]],
      "&" = both(left, right),
      "|" = opposite(both(opposite(left), opposite(right))),
      ">" = exceeds(left, right, sides),
      "<" = exceeds(right, left, sides),
      ">=" = opposite(exceeds(right, left, sides)),
      "<=" = opposite(exceeds(left, right, sides)),
      combine_pieces(left, operators[[i]], right)
    )
  }
  left
}

opposite <- function(condition) {
  list(true = condition$false, false = condition$true)
}

both <- function(a, b) {
  list(true = meet(a$true, b$true), false = c(a$false, meet(a$true, b$false)))
}

# Calls `f(a, b, where)` on the forms of every two pieces that overlap, and joins its results.
across_pieces <- function(left, right, f) {
  results <- list()
  for (a in left) {
    for (b in right) {
      where <- meet(a$where, b$where)
      results <- c(results, if (length(where) > 0L) f(a$form, b$form, where))
    }
  }
  results
}

# A product has a constant on one side at least, and a power on both.
combine_pieces <- function(left, operator, right) {
  across_pieces(left, right, function(a, b, where) {
    form <- switch(
      operator,
      "+" = a + b,
      "-" = a - b,
      "*" = if (all(a[-1L] == 0)) a[[1L]] * b else a * b[[1L]],
      "/" = a / b[[1L]],
      "^" = replace(a, 1L, a[[1L]]^b[[1L]])
    )
    # An infinite constant leaves the weights undefined, and of no account.
    list(list(form = c(form[[1L]], replace(form, is.nan(form), 0)[-1L]), where = where))
  })
}

greater_of <- function(left, right, sides) {
  pieces <- across_pieces(left, right, function(a, b, where) {
    b_leads <- sides(b - a)
    list(
      list(form = a, where = meet(where, b_leads$false)),
      list(form = b, where = meet(where, b_leads$true))
    )
  })
  Filter(function(piece) length(piece$where) > 0L, pieces)
}

exceeds <- function(left, right, sides) {
  parts <- across_pieces(left, right, function(a, b, where) list(lapply(sides(a - b), meet, where)))
  list(
    true = do.call(c, lapply(parts, `[[`, "true")),
    false = do.call(c, lapply(parts, `[[`, "false"))
  )
}

# Where a form is positive, and where it is not.
half_spaces <- function(form, seen, motion) {
  row <- if (is.nan(form[[1L]])) 0 else form[[1L]]
  if (is.finite(form[[1L]])) {
    row <- sum_of_terms(form[-1L] * motion)
    row[[1L]] <- row[[1L]] + sum_of_terms(cbind(form * c(1, seen)))
  }
  if (any(row[-1L] != 0)) {
    return(list(true = list(rbind(row)), false = list(rbind(-row))))
  }
  never <- list(true = list(), false = whole_space(motion))
  if (row[[1L]] > 0) opposite(never) else never
}
