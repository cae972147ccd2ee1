# nolint start: object_name_linter. `conf.level` is the name that broom's callers pass.

#' A fit's results as data
#'
#' @param x,object A result of [cumau_ci()].
#' @param exponentiate Whether to report `exp()` of estimates and limits, such as odds ratios or
#'   hazard ratios from their logarithms. Without it, ratios stay on the log scale.
#' @param conf.level,level Another confidence level, by either name, for which the limits are
#'   recomputed.
#' @param method One of the fit's methods; by default its first. If the trial could not give it, a
#'   warning names the one that stands in.
#' @param parm Populations, by label or position; by default all.
#' @param ... Not used: other arguments give a warning or an error.
#' @return
#' `tidy()` and `as.data.frame()` give a row for each population and method, with columns
#' `population`, `method`, `estimate`, `conf.low`, `conf.high` and `p.value`. A population's label
#' is `"full"`, or its subgroups' names joined by `" + "`; or a contrast's label.
#'
#' `coef()` gives a vector and `confint()` a two-column matrix, named by population. Adjusted
#' limits are headed by their own levels.
#'
#' `glance()` gives one row: the last `decision` (labelled as by [simulate_trials()]), the `rule`,
#' the numbers of `subgroups` and of `populations` reported, `level`, `alternative`, `null`,
#' `adjust` and `engine`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' fit <- cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064))
#' tidy(fit)
#' coef(fit, method = "ctost")
#' confint(fit, "S1", level = 0.9)
#' glance(fit)
#' @export
tidy.cumau_fit <- function(x, exponentiate = FALSE, ..., conf.level = NULL, level = NULL) {
  check_method_call()
  results_at(check_fit(x, "x"), either_level(level, conf.level), exponentiate)
}

#' @rdname tidy.cumau_fit
#' @export
as.data.frame.cumau_fit <- function(x, ...) {
  tidy(x, ...)
}

#' @rdname tidy.cumau_fit
#' @export
coef.cumau_fit <- function(object, method = NULL, ..., exponentiate = FALSE) {
  check_method_call()
  results <- method_results(check_fit(object, "object"), method, NULL, exponentiate)
  stats::setNames(results$estimate, results$population)
}

#' @rdname tidy.cumau_fit
#' @export
confint.cumau_fit <- function(
  object,
  parm = NULL,
  level = NULL,
  method = NULL,
  ...,
  exponentiate = FALSE,
  conf.level = NULL
) {
  check_method_call()
  object <- check_fit(object, "object")
  level <- either_level(level, conf.level)
  results <- method_results(object, method, level, exponentiate)
  object$analysis$level <- level %||% object$analysis$level
  alpha <- adjusted_alpha(object$analysis, adjusted_for(results$method[[1L]], object))
  ends <- switch(
    object$analysis$alternative,
    two.sided = c(alpha / 2, 1 - alpha / 2),
    greater = c(alpha, 1),
    less = c(0, 1 - alpha)
  )
  limits <- cbind(results$conf.low, results$conf.high)
  dimnames(limits) <- list(results$population, paste(format_ends(ends, object$analysis), "%"))
  parm <- parm %||% results$population
  rows <- match(parm, if (is.numeric(parm)) seq_len(nrow(limits)) else results$population)
  if (anyNA(rows)) {
    abort_argument("parm", paste("among the populations", describe(results$population)), parm)
  }
  limits[rows, , drop = FALSE]
}

# nolint end

# An adjusted level has no end of digits, so it keeps three of its tail.
format_ends <- function(ends, analysis) {
  tail <- min(setdiff(c(ends, 1 - ends), 0))
  decimals <- if (analysis$adjust == "none") 12L else 2L - floor(log10(100 * tail))
  format_constant(round(100 * ends, decimals))
}

#' @rdname tidy.cumau_fit
#' @export
glance.cumau_fit <- function(x, ...) {
  check_method_call()
  x <- check_fit(x, "x")
  design <- x$decision$design
  kind_at <- function(look) look_rule(design, look)$kind
  kinds <- unique(vapply(selecting_looks(design), kind_at, ""))
  new_table(c(
    list(
      decision = decision_labels(latest_decision(x$decision), design),
      rule = if (length(kinds) > 0L) toString(kinds) else "none",
      subgroups = length(design$prevalence),
      populations = length(unique(x$results$population))
    ),
    x$analysis[c("level", "alternative", "null", "adjust")],
    list(engine = x$engine)
  ))
}

either_level <- function(level, conf_level) {
  if (!is.null(level) && !is.null(conf_level) && !identical(level, conf_level)) {
    abort_cumau("Give either {.arg level} or {.arg conf.level}, not both.")
  }
  level %||% conf_level
}

results_at <- function(fit, level, exponentiate) {
  results <- fit$results
  if (!is.null(level) && check_level(level) != fit$analysis$level) {
    fit$analysis$level <- level
    results <- fit_results(fit)
  }
  if (check_flag(exponentiate, "exponentiate")) {
    on_scale <- c("estimate", "conf.low", "conf.high")
    results[on_scale] <- exp(results[on_scale])
  }
  results
}

method_results <- function(fit, method, level, exponentiate) {
  had <- fit$analysis$method
  asked <- check_choice(method %||% fit$asked[[1L]], "method", union(fit$asked, had))
  method <- if (asked %in% had) {
    asked
  } else if (is.null(method)) {
    had[[1L]]
  } else {
    "naive"
  }
  if (method != asked) {
    warn_cumau(
      "These are {.val {method}} results: this trial has no {method_labels[[asked]]} result.",
      i = "Print the fit to see why."
    )
  }
  fit$analysis$method <- method
  results <- results_at(fit, level, exponentiate)
  results[results$method == method, ]
}
