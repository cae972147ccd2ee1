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
#'   `rule_each()`). It may be infinite.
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
  if (!is_rule_number(threshold)) {
    abort_argument("threshold", "one number", threshold)
  }
  new_object("cumau_rule", kind = kind, threshold = as.double(threshold))
}

# The others compare an estimate with their threshold.
z_rules <- c("each", "best_z")

benefit_words <- list(
  higher = list(beats = ">", best_of = "max", exceeds = "exceeds", largest = "largest"),
  lower = list(beats = "<", best_of = "min", exceeds = "is below", largest = "smallest")
)

rule_in_words <- function(rule, benefit = "higher", endpoint = NULL) {
  if (rule$kind == "cases") {
    return("The first of these cases that holds decides.")
  }
  words <- benefit_words[[benefit]]
  template <- switch(
    rule$kind,
    best_z = "the full population if its z statistic {passes}, else with the subgroup whose z is
              {largest}",
    futility = "the full population if its {estimate} {passes}, else with the best subgroup if its
                {estimate} does, else stop",
    contrast = "the first subgroup if its {estimate} {against} the full population's {passes}, else
                with the full population",
    nested = "the largest union of the first subgroups whose {estimate} {passes}, else stop",
    each = "every subgroup whose z statistic {passes}, else stop"
  )
  is_logged <- is_ratio(endpoint) && !rule$kind %in% z_rules
  words$estimate <- if (is.null(endpoint)) "estimate" else effect_name(endpoint)
  words$against <- if (is_logged) "over" else "minus"
  words$passes <- paste(
    words$exceeds,
    if (is_logged) format_spoken(rule$threshold, endpoint) else format_constant(rule$threshold)
  )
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
