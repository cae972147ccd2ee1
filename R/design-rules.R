#' Built-in interim decision rules
#'
#' Each rule maps the stage 1 estimates to the subgroups that continue, for any number of
#' subgroups from two up. A tie for the best subgroup goes to the first.
#'
#' * `rule_best_z()`: the full population if its z statistic exceeds `threshold`, else the
#'   subgroup with the largest z. This is the paper's D1, from Rosenblum (2013).
#' * `rule_futility()`: the full population if its estimate exceeds `threshold`, else the best
#'   subgroup if its estimate does, else stop. This is the paper's D2.
#' * `rule_contrast()`: the first subgroup if its estimate minus the full population's exceeds
#'   `threshold`, else the full population (Kimani et al., 2015).
#' * `rule_nested()`: the largest union of the first \eqn{m} subgroups whose estimate exceeds
#'   `threshold`, else stop (Kimani et al., 2018).
#'
#' In a design with `benefit = "lower"`, "exceeds" becomes "is below" and "largest" becomes
#' "smallest". The threshold keeps its sign: use `rule_best_z(-1)` to continue in full when z is
#' below -1, and `rule_contrast(-0.2)` to enrich when the first subgroup is 0.2 lower than the
#' full population. Print the design to see the inequalities.
#'
#' @param threshold One number, on the scale of the estimates (of z, for `rule_best_z()`).
#' @return A `cumau_rule`, for [enrichment_design()].
#' @seealso [rule_cases()] to write your own.
#' @examples
#' enrichment_design(c(severe = 0.4, moderate = 0.6), rule_best_z(1))
#' enrichment_design(c(0.5, 0.5), rule_futility(log(0.8)), benefit = "lower")
#' rule_contrast(0.1)
#' rule_nested(0)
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

built_in_rule <- function(kind, threshold) {
  new_object("cumau_rule", kind = kind, threshold = check_number(threshold, "threshold"))
}

# A rule's cases for these subgroups, as `rule_cases()` would have parsed them.
expand_rule <- function(rule, subgroups, benefit) {
  if (rule$kind == "cases") {
    return(rule$cases)
  }
  if (length(subgroups) < 2L) {
    abort_cumau(
      "{.fn rule_{rule$kind}} needs at least two subgroups, but {.arg prevalence} has one.",
      i = "For one subgroup, write the rule with {.fn rule_cases}."
    )
  }
  words <- benefit_words[[benefit]]
  passes <- function(node) infix_node(words$beats, list(node, number_node(rule$threshold)))
  leads <- function(nodes, i) {
    later <- nodes[-seq_len(i)]
    rival <- if (length(later) == 1L) later[[1L]] else call_node(words$best_of, later)
    infix_node(paste0(words$beats, "="), list(nodes[[i]], rival))
  }
  z_of <- function(node) call_node("z", list(node))
  full <- name_node("full")
  each <- lapply(subgroups, name_node)
  last <- length(each)
  all_but_last <- seq_len(last - 1L)
  # A subgroup that leads all later ones is the best, as no earlier one led them.
  conditions <- switch(
    rule$kind,
    best_z = c(
      list(passes(z_of(full))),
      lapply(all_but_last, leads, nodes = lapply(each, z_of)),
      list(true_node)
    ),
    futility = c(
      list(passes(full)),
      lapply(all_but_last, function(i) infix_node("&", list(passes(each[[i]]), leads(each, i)))),
      list(passes(each[[last]]))
    ),
    contrast = list(passes(infix_node("-", list(each[[1L]], full))), true_node),
    nested = c(
      list(passes(full)),
      lapply(rev(all_but_last[-1L]), function(m) passes(call_node("pooled", each[seq_len(m)]))),
      list(passes(each[[1L]]))
    )
  )
  selections <- switch(
    rule$kind,
    contrast = list(subgroups[[1L]], "full"),
    nested = lapply(last:1L, function(m) subgroups[seq_len(m)]),
    as.list(c("full", subgroups))
  )
  Map(
    function(condition, select) list(condition = condition, select = select),
    conditions,
    selections
  )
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
    nested = "the largest union of the first subgroups whose estimate {passes}, else stop"
  )
  words$passes <- paste(words$exceeds, format_constant(rule$threshold))
  paste0("Continue with ", cli::format_inline(template, .envir = list2env(words)), ".")
}

#' @export
print.cumau_rule <- function(x, ...) {
  check_object(x, "cumau_rule")
  details <- if (x$kind == "cases") {
    vapply(x$cases, format_case, "")
  } else {
    "The comparisons turn round in a design with benefit = \"lower\"."
  }
  print_lines(x, c(wrap(paste("Interim rule:", rule_in_words(x))), wrap(details, 2L, 4L)))
}
