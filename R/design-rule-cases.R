#' Write your own interim decision rule
#'
#' The first case whose condition holds decides; if none holds, the trial stops. A dropped subgroup
#' never returns: a case that selects one is passed over. Inference conditions on the decisions,
#' whichever cases made them, and is exact for every rule that can be written here.
#'
#' @section Decisions:
#' A population is `full`, a subgroup, or `c(...)` of subgroups. Right of `~`, write:
#'
#' | Decision | Meaning |
#' | --- | --- |
#' | a population | continue with it |
#' | `resize(population, 400)` | the same, with 400 patients in the next stage |
#' | `success(population)` | end the trial, for efficacy in it |
#' | `stop` | end the trial, for futility |
#'
#' @section Conditions:
#' Left of `~` you may use:
#'
#' * the latest cumulative estimates: a subgroup's name; `full` or `pooled(...)` of subgroups, which
#'   weight by prevalence; and `stratified(...)`, which weights by inverse variance;
#' * `z()` and `se()` of any of these;
#' * numbers, and variables that hold one number. `Inf` or `-Inf` is a boundary never crossed;
#' * `+` and `-`; `abs()`, `max()` and `min()`; `*` and `/` by anything free of estimates;
#' * `^`, `log()`, `exp()`, `sqrt()`, `qnorm()`, `pnorm()` and `qlogis()` of anything free of
#'   estimates;
#' * `<`, `<=`, `>`, `>=`; `&`, `|`, `!`; `TRUE`;
#' * `dropped(subgroup)`: whether an earlier look dropped it.
#'
#' A rule is parsed, never run as code. Variables are read when the rule is made.
#' [enrichment_design()] resolves the names, a subgroup winning over a variable, and prints the
#' values used. Odd names go in backticks.
#'
#' Conditions are literal, whatever the design's `benefit`. A comparison within rounding error of
#' equality is a tie, so `(0.1 + 0.2) / 2 > 0.15` does not hold.
#'
#' @section Common rules:
#' * **Group sequential boundaries** need no cases: give [enrichment_design()] `efficacy` and
#'   `futility`. If you write them as cases and lower is better, compare `-z(full)` with the
#'   positive values that rpact and gsDesign give. A `success()` that only harm can reach gets a
#'   warning.
#' * **Conditional power** under the current trend, at information fraction `f` and with final
#'   critical value `c`, is `pnorm((z / sqrt(f) - c) / sqrt(1 - f))`. So it exceeds `p` when
#'   `z > sqrt(f) * (c + qnorm(p) * sqrt(1 - f))`.
#' * **A posterior probability** that the effect exceeds `margin` is above `p` when the posterior
#'   mean less `margin` exceeds `qnorm(p)` posterior standard deviations. With a flat prior, those
#'   are the estimate and its standard error.
#'
#' @section Limits:
#' A rule may hold 20,000 names, numbers and operations, nested up to 100 deep. A chain such as
#' `a | b | c` counts as one level.
#'
#' @param ... Cases, as formulas `condition ~ decision`.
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
#' # Conditional power halfway: enlarge stage 2 if it is between 30% and 80%
#' rule_cases(
#'   z(full) > sqrt(0.5) * (1.96 + qnorm(0.8) * sqrt(0.5)) ~ full,
#'   z(full) > sqrt(0.5) * (1.96 + qnorm(0.3) * sqrt(0.5)) ~ resize(full, 400),
#'   TRUE ~ full
#' )
#'
#' # Posterior probabilities: flat prior for S1, and a normal one with mean 0 for S2
#' prior_sd <- 0.5
#' rule_cases(
#'   S1 - margin > qnorm(0.9) * se(S1) ~ S1,
#'   S2 / (1 + (se(S2) / prior_sd)^2) - margin > qnorm(0.9) / sqrt(se(S2)^-2 + prior_sd^-2) ~ S2
#' )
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
  decision <- parse_decision(formula[[3L]], count_node)
  names <- c(node_names(condition), if (!is.null(decision$size)) node_names(decision$size))
  values <- capture_numbers(unique(names), environment(formula) %||% emptyenv())
  c(list(condition = condition), decision, list(values = values))
}

# The `select`ed names, and any `action` and `size`. Without an action they continue.
parse_decision <- function(expression, count_node) {
  action <- call_name(expression)
  if (!action %in% c("success", "resize")) {
    return(list(select = parse_selection(expression, expression)))
  }
  if (length(expression) != 2L + (action == "resize") || !is.null(names(expression))) {
    abort_decision(expression)
  }
  decision <- list(select = parse_selection(expression[[2L]], expression), action = action)
  decision$size <- if (action == "resize") parse_node(expression[[3L]], count_node)
  decision
}

abort_decision <- function(expression) {
  abort_cumau(
    "A case cannot select {.code {quote_expression(expression)}}.",
    i = "Right of {.code ~}, write a population, {.code success(population)},
         {.code resize(population, patients)} or {.code stop}.",
    i = "A population is {.code full}, a subgroup, or {.code c(...)} of subgroups."
  )
}

parse_selection <- function(expression, decision) {
  parts <- if (rlang::is_call(expression, "c")) as.list(expression)[-1L] else list(expression)
  is_name <- vapply(parts, function(part) is.symbol(part) || rlang::is_string(part), NA)
  if (length(parts) == 0L || !all(is_name)) {
    abort_decision(decision)
  }
  trim_text(vapply(parts, as.character, "", USE.NAMES = FALSE))
}

# Whether a name is a subgroup is not known yet, so keep every number that it could mean.
capture_numbers <- function(names, environment) {
  look_up <- function(name) {
    value <- tryCatch(get0(name, environment), error = function(unavailable) NULL)
    if (is_rule_number(value)) as.double(value) else NA_real_
  }
  values <- vapply(names, look_up, 0)
  values[!is.na(values)]
}

format_case <- function(case) {
  selection <- toString(quote_names(case$select))
  if (length(case$select) > 1L) {
    selection <- paste0("c(", selection, ")")
  }
  if (!is.null(case$action)) {
    size <- if (!is.null(case$size)) format_node(case$size)
    selection <- paste0(case$action, "(", toString(c(selection, size)), ")")
  }
  paste(format_node(case$condition), "~", selection)
}
