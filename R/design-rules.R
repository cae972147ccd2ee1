#' Built-in interim decision rules
#'
#' Each rule maps the estimates at an interim look to the subgroups that continue, for any number
#' of subgroups from two up. A tie for the best subgroup goes to the first.
#'
#' * `rule_best_z()`: the full population if its z statistic exceeds `threshold`, else the
#'   subgroup with the largest z. This is the paper's D1, from Rosenblum (2013).
#' * `rule_futility()`: the full population if its estimate exceeds `threshold`, else the best
#'   subgroup if its estimate does, else stop. This is the paper's D2.
#' * `rule_contrast()`: the first subgroup if its estimate minus the full population's exceeds
#'   `threshold`, else the full population (Kimani et al., 2015).
#' * `rule_nested()`: the largest union of the first \eqn{m} subgroups whose estimate exceeds
#'   `threshold`, else stop (Kimani et al., 2018).
#' * `rule_each()`: every subgroup whose z statistic exceeds `threshold`, else stop (Magnusson and
#'   Turnbull, 2013). It takes 1 to 8 subgroups.
#'
#' At a later look, a rule applies to the subgroups still enrolled as if they were all. With one
#' left, `rule_best_z()` and `rule_contrast()` continue, and the others test it against `threshold`.
#'
#' In a design with `benefit = "lower"`, "exceeds" becomes "is below" and "largest" becomes
#' "smallest". The threshold keeps its sign: use `rule_best_z(-1)` to continue in full when z is
#' below -1, and `rule_contrast(-0.2)` to enrich when the first subgroup is 0.2 lower than the
#' full population. Print the design to see the inequalities.
#'
#' @param threshold One number, on the scale of the estimates (of z, for `rule_best_z()` and
#'   `rule_each()`).
#' @return A `cumau_rule`, for [enrichment_design()].
#' @seealso [rule_cases()] to write your own.
#' @examples
#' enrichment_design(c(severe = 0.4, moderate = 0.6), rule_best_z(1))
#' enrichment_design(c(0.5, 0.5), rule_futility(log(0.8)), benefit = "lower")
#' rule_contrast(0.1)
#' rule_nested(0)
#' enrichment_design(c(0.5, 0.5), list(rule_each(0), rule_each(1)), sizes = c(100, 200, 300))
#' @name rules
NULL

#' @rdname rules
#' @export
rule_best_z <- function(threshold) {
  check_call()
  built_in_rule("best_z", threshold)
}

#' @rdname rules
#' @export
rule_futility <- function(threshold) {
  check_call()
  built_in_rule("futility", threshold)
}

#' @rdname rules
#' @export
rule_contrast <- function(threshold) {
  check_call()
  built_in_rule("contrast", threshold)
}

#' @rdname rules
#' @export
rule_nested <- function(threshold) {
  check_call()
  built_in_rule("nested", threshold)
}

#' @rdname rules
#' @export
rule_each <- function(threshold) {
  check_call()
  built_in_rule("each", threshold)
}

built_in_rule <- function(kind, threshold) {
  new_object("cumau_rule", kind = kind, threshold = check_number(threshold, "threshold"))
}

check_subgroup_count <- function(rule, count) {
  if (rule$kind == "each" && count > 8L) {
    abort_cumau("{.fn rule_each} takes up to 8 subgroups, but {.arg prevalence} has {count}.")
  }
  if (depends_on_enrolled(rule) && count < 2L) {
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
  if (count == 1L) {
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
  kind %in% c("best_z", "contrast")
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

benefit_words <- list(
  higher = list(beats = ">", best_of = "max", exceeds = "exceeds", largest = "largest"),
  lower = list(beats = "<", best_of = "min", exceeds = "is below", largest = "smallest")
)

rule_in_words <- function(rule, benefit = "higher") {
  if (rule$kind == "cases") {
    return("The first of these cases that holds decides.")
  }
  words <- benefit_words[[benefit]]
  template <- switch(
    rule$kind,
    best_z = "the full population if its z statistic {passes}, else with the subgroup whose z is
              {largest}",
    futility = "the full population if its estimate {passes}, else with the best subgroup if its
                estimate does, else stop",
    contrast = "the first subgroup if its estimate minus the full population's {passes}, else with
                the full population",
    nested = "the largest union of the first subgroups whose estimate {passes}, else stop",
    each = "every subgroup whose z statistic {passes}, else stop"
  )
  words$passes <- paste(words$exceeds, format_constant(rule$threshold))
  paste0("Continue with ", cli::format_inline(template, .envir = list2env(words)), ".")
}

#' @export
print.cumau_rule <- function(x, ...) {
  check_method_call()
  x <- check_object(x, "cumau_rule")
  details <- if (x$kind == "cases") {
    vapply(x$cases, format_case, "")
  } else {
    "The comparisons turn round in a design with benefit = \"lower\"."
  }
  print_lines(x, c(wrap(paste("Interim rule:", rule_in_words(x))), wrap(details, 2L, 4L)))
}
