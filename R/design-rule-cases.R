#' Write your own interim decision rule
#'
#' The first case whose condition holds selects its subgroups; if none holds, the trial stops.
#' Inference conditions on the selected set, whichever case chose it, and is exact for every rule
#' that can be written here.
#'
#' @section Conditions:
#' Left of `~` you may use:
#'
#' * stage 1 estimates: a subgroup's name, `full`, `pooled(...)` of subgroups, and `z()` of any
#'   of these;
#' * numbers, and variables that hold one number;
#' * `+` and `-`; `*` and `/` by a number; `abs()`, `max()` and `min()`;
#' * `<`, `<=`, `>`, `>=`; `&`, `|`, `!`; `TRUE`.
#'
#' A rule is parsed, never run as code, so compute a constant such as `log(0.8)` into a variable
#' first. Variables are read when the rule is made. [enrichment_design()] resolves the names, a
#' subgroup winning over a variable, and prints the values used. Odd names go in backticks.
#'
#' Conditions are literal, whatever the design's `benefit`. A comparison within rounding error of
#' equality is a tie, so `(0.1 + 0.2) / 2 > 0.15` does not hold.
#'
#' @section Limits:
#' A rule may hold 20,000 names, numbers and operations, nested up to 100 deep. A chain such as
#' `a | b | c` counts as one level.
#'
#' @param ... Cases, as formulas `condition ~ selection`. The selection is `full`, a subgroup,
#'   `c(...)` of subgroups, or `stop`.
#' @return A `cumau_rule`, for [enrichment_design()].
#' @examples
#' margin <- 0.3
#' rule <- rule_cases(
#'   abs(S1 - S2) < 0.5 & full > 0 | full > 2 ~ full,
#'   z(S1) > 1 & S1 >= S2 ~ S1,
#'   pooled(S2, S3) > margin ~ c(S2, S3)
#' )
#' enrichment_design(c(0.3, 0.3, 0.4), rule)
#'
#' # One population, and a trial that goes on unless it crosses an efficacy boundary
#' enrichment_design(1, rule_cases(z(full) < 2.797 ~ full), n1 = 100, n2 = 100, sigma = 1)
#' @export
rule_cases <- function(...) {
  formulas <- unname(force_argument(rlang::list2(...), "...", "formulas, such as full > 0 ~ full"))
  if (length(formulas) == 0L) {
    abort_cumau("A rule needs at least one case, such as {.code full > 0 ~ full}.")
  }
  count_node <- node_counter()
  new_object("cumau_rule", kind = "cases", cases = lapply(formulas, parse_case, count_node))
}

parse_case <- function(formula, count_node) {
  if (!rlang::is_formula(formula, lhs = TRUE)) {
    abort_cumau(
      "Each case must be a formula such as {.code full > 0 ~ full}, not
       {if (is.language(formula)) quote_expression(formula) else describe(formula)}."
    )
  }
  condition <- parse_node(formula[[2L]], count_node)
  list(
    condition = condition,
    select = parse_selection(formula[[3L]]),
    values = capture_numbers(node_names(condition), environment(formula) %||% emptyenv())
  )
}

parse_selection <- function(expression) {
  parts <- if (rlang::is_call(expression, "c")) as.list(expression)[-1L] else list(expression)
  is_name <- vapply(parts, function(part) is.symbol(part) || rlang::is_string(part), NA)
  if (length(parts) == 0L || !all(is_name)) {
    abort_cumau(
      "A case cannot select {.code {quote_expression(expression)}}.",
      i = "Right of {.code ~}, write {.code full}, a subgroup, {.code c(...)} of subgroups, or
           {.code stop}."
    )
  }
  trim_text(vapply(parts, as.character, "", USE.NAMES = FALSE))
}

# Whether a name is a subgroup is not known yet, so keep every number that it could mean.
capture_numbers <- function(names, environment) {
  look_up <- function(name) {
    value <- tryCatch(get0(name, environment), error = function(unavailable) NULL)
    if (is_number(value)) as.double(value) else NA_real_
  }
  values <- vapply(names, look_up, 0)
  values[!is.na(values)]
}

format_case <- function(case) {
  selection <- toString(quote_names(case$select))
  if (length(case$select) > 1L) {
    selection <- paste0("c(", selection, ")")
  }
  paste(format_node(case$condition), "~", selection)
}
