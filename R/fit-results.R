#' A fit's results as data
#'
#' @param x,object A result of [cumau_ci()].
#' @param exponentiate Whether to report `exp()` of estimates and limits, such as odds ratios or
#'   hazard ratios from their logarithms.
#' @param conf.level,level Another confidence level, for which the limits are recomputed.
#' @param method One of the fit's methods; by default its first.
#' @param parm Populations, by label or position; by default all.
#' @param ... Passed by callers of the generic, and not used.
#' @return
#' `tidy()` and `as.data.frame()` give a row for each population and method, with columns
#' `population`, `method`, `estimate`, `conf.low`, `conf.high` and `p.value`. A population's label
#' is `"full"`, or its subgroups' names joined by `" + "`; or a contrast's label.
#'
#' `coef()` gives a vector and `confint()` a two-column matrix, named by population.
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
tidy.cumau_fit <- function(
  x,
  exponentiate = FALSE,
  ...,
  conf.level = NULL # nolint: object_name_linter. This is the name that broom's callers pass.
) {
  check_spelling()
  results <- results_at(check_fit(x, "x"), conf.level)
  if (check_flag(exponentiate, "exponentiate")) {
    on_scale <- c("estimate", "conf.low", "conf.high")
    results[on_scale] <- exp(results[on_scale])
  }
  results
}

#' @rdname tidy.cumau_fit
#' @export
as.data.frame.cumau_fit <- function(x, ...) {
  tidy(x, ...)
}

#' @rdname tidy.cumau_fit
#' @export
coef.cumau_fit <- function(object, method = NULL, ...) {
  check_spelling()
  results <- method_results(check_fit(object, "object"), method)
  stats::setNames(results$estimate, results$population)
}

#' @rdname tidy.cumau_fit
#' @export
confint.cumau_fit <- function(object, parm = NULL, level = NULL, method = NULL, ...) {
  check_spelling()
  object <- check_fit(object, "object")
  results <- method_results(object, method, level)
  alpha <- 1 - level %||% object$analysis$level
  ends <- switch(
    object$analysis$alternative,
    two.sided = c(alpha / 2, 1 - alpha / 2),
    greater = c(alpha, 1),
    less = c(0, 1 - alpha)
  )
  limits <- cbind(results$conf.low, results$conf.high)
  dimnames(limits) <- list(results$population, paste(format_constant(100 * ends), "%"))
  parm <- parm %||% results$population
  rows <- match(parm, if (is.numeric(parm)) seq_len(nrow(limits)) else results$population)
  if (anyNA(rows)) {
    abort_argument("parm", paste("among the populations", describe(results$population)), parm)
  }
  limits[rows, , drop = FALSE]
}

#' @rdname tidy.cumau_fit
#' @export
glance.cumau_fit <- function(x, ...) {
  x <- check_fit(x, "x")
  design <- x$decision$design
  kind_at <- function(look) look_rule(design, look)$kind
  new_table(c(
    list(
      decision = decision_labels(latest_decision(x$decision), design),
      rule = toString(unique(vapply(seq_along(design$cases), kind_at, ""))),
      subgroups = length(design$prevalence),
      populations = length(unique(x$results$population))
    ),
    x$analysis[c("level", "alternative", "null", "adjust")],
    list(engine = x$engine)
  ))
}

results_at <- function(fit, level) {
  if (is.null(level) || check_level(level) == fit$analysis$level) {
    return(fit$results)
  }
  fit$analysis$level <- level
  fit_results(fit)
}

method_results <- function(fit, method, level = NULL) {
  methods <- fit$analysis$method
  fit$analysis$method <- check_choice(method %||% methods[[1L]], "method", methods)
  results <- results_at(fit, level)
  results[results$method == fit$analysis$method, ]
}

#' All point estimates of a fit
#'
#' The naive estimate ignores the interim decisions, and the others allow for them. See
#' [conditional_estimate()] for their properties.
#'
#' @param fit A result of [cumau_ci()].
#' @return A data frame with columns `population`, `naive`, `mle`, `median_unbiased` and `umvcue`.
#'   The last is `NA` where no unbiased estimate exists, as for a population with no data after its
#'   last decision. A trial that stopped for futility has conditional estimates only for populations
#'   that were named in `population`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' point_estimates(cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064)))
#' @export
point_estimates <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  # After a stop for futility, conditional results come only on request.
  laws <- if (fit$named_populations || length(fit$selected) > 0L) derive_laws(fit)
  estimate <- function(name) {
    if (is.null(laws)) fit$targets$estimate * NA else laws$solve(list(name = name), 0.5, 0)[[1L]]
  }
  new_table(c(
    fit$targets["population"],
    list(naive = fit$targets$estimate),
    lapply(stats::setNames(nm = estimators), estimate)
  ))
}

#' Check a fit's limits with the other engine
#'
#' Recomputes every limit that allows for the decisions. The two engines start from the same looks
#' and rules. Each checks the decisions, finds the windows, and derives and inverts the law by its
#' own code.
#'
#' @inheritParams point_estimates
#' @return A data frame with a row for each C-UMAU, C-TOST and hybrid limit: `population`,
#'   `method`, `limit` (`"conf.low"` or `"conf.high"`), its values by `rust` and by `R`, and
#'   their `difference`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' cross_check(cumau_ci(design, stage1 = c(0.11, -0.08), stage2 = c(0.155, NA)))
#' @export
cross_check <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  methods <- intersect(fit$analysis$method, law_methods)
  rows <- expand.grid(
    limit = c("conf.low", "conf.high"),
    method = methods,
    population = fit$targets$population,
    stringsAsFactors = FALSE
  )
  own <- fit$results[fit$results$method %in% methods, ]
  limits <- list()
  limits[[fit$engine]] <- as.double(rbind(own$conf.low, own$conf.high))
  fit$engine <- setdiff(c("rust", "R"), fit$engine)
  laws <- needed_laws(fit)
  recompute <- function(method) do.call(rbind, procedure(method, fit, laws)$limits())
  limits[[fit$engine]] <- as.double(do.call(rbind, lapply(methods, recompute)))
  difference <- replace(limits$rust - limits$R, limits$rust == limits$R, 0)
  new_table(c(rev(rows), limits[c("rust", "R")], list(difference = difference)))
}
