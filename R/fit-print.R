#' @export
print.cumau_fit <- function(x, ...) {
  check_fit(x, "x")
  print_lines(x, c(wrap(format_decision(x$decision)), "", format_results(x)))
}

format_results <- function(fit) {
  results <- fit$results
  se <- fit$targets$se
  against <- switch(
    fit$analysis$alternative,
    two.sided = "other than",
    greater = "above",
    less = "below"
  )
  c(
    wrap(paste0(
      format_analysis(fit$analysis),
      "; p-values for an effect ",
      against,
      " ",
      format_constant(fit$analysis$null),
      "."
    )),
    format_table(
      left = 2L,
      list(
        Population = results$population,
        Method = method_labels[results$method],
        Estimate = format_effect(results$estimate, se),
        Interval = format_interval(results$conf.low, results$conf.high, se),
        `p-value` = format_p_value(results$p.value)
      )
    ),
    "",
    wrap(result_notes(fit))
  )
}

result_notes <- function(fit) {
  methods <- fit$analysis$method
  conditional <- method_labels[intersect(methods, conditional_methods)]
  lone <- fit$targets$population[fit$targets$se2 == Inf]
  c(
    if (length(conditional) > 0L) {
      paste(paste(conditional, collapse = " and "), "results are conditional on the decision.")
    },
    if ("naive" %in% methods) "Naive results are unadjusted: they ignore the decision.",
    if ("rosenblum" %in% methods) {
      "Rosenblum's interval covers on average over decisions, not given this one."
    },
    if (length(lone) > 0L && length(conditional) > 0L) {
      paste0(
        "Results for ",
        toString(lone),
        " rest on stage 1 alone, as there was no stage 2. ",
        "They can be very wide and far from the data: the decision has used up much of what ",
        "stage 1 says, above all when it was a close one."
      )
    },
    if (length(fit$selected) == 0L && length(conditional) == 0L) {
      "For conditional results from stage 1 alone, name a `population`."
    },
    if (fit$analysis$adjust == "sidak") {
      "Sidak's simultaneous coverage is not guaranteed: these intervals are dependent."
    }
  )
}

#' Summarise a fit for a study report
#'
#' @param object A result of [cumau_ci()].
#' @param ... Passed by callers of the generic, and not used.
#' @return A list that prints the rule, the subgroups' estimates, the decision, the window
#'   conditioned on for each population, naive and adjusted results, all point estimates and the
#'   assumptions. Its data frames are `subgroups`, `windows` (a row for each population and
#'   window), `results` and `estimates`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' report <- summary(cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064)))
#' report
#' report$windows
#' @export
summary.cumau_fit <- function(object, ...) {
  check_fit(object, "object")
  design <- object$decision$design
  new_object(
    "cumau_fit_summary",
    fit = object,
    subgroups = new_table(list(
      subgroup = subgroup_names(design),
      prevalence = unname(design$prevalence),
      stage1 = object$decision$stage1$estimate,
      se1 = object$decision$stage1$se,
      stage2 = object$stage2$estimate,
      se2 = object$stage2$se
    )),
    windows = window_table(object$targets),
    results = object$results,
    estimates = point_estimates(object)
  )
}

window_table <- function(targets) {
  is_used <- t(!is.na(targets$lower))
  row <- col(is_used)[is_used]
  new_table(c(
    lapply(targets[c("population", "stage1", "estimate", "se1", "se2")], `[`, row),
    list(lower = t(targets$lower)[is_used], upper = t(targets$upper)[is_used])
  ))
}

#' @export
print.cumau_fit_summary <- function(x, ...) {
  fit <- check_fit(x$fit, "x")
  effect <- function(values) ifelse(is.na(values), "-", format_effect(values, fit$targets$se))
  with_se <- function(values, se) {
    ifelse(is.na(values), "-", paste0(effect(values), " (", effect(se), ")"))
  }
  increments <- if (!is.null(fit$final)) "; stage 2 is the increment up to the final analysis"
  print_lines(
    x,
    c(
      format_rule(fit$decision$design),
      "",
      wrap(paste0("Subgroup estimates (standard errors)", increments, ".")),
      format_table(list(
        Subgroup = x$subgroups$subgroup,
        Prevalence = format(x$subgroups$prevalence, digits = 4L),
        `Stage 1` = with_se(x$subgroups$stage1, x$subgroups$se1),
        `Stage 2` = with_se(x$subgroups$stage2, x$subgroups$se2)
      )),
      "",
      wrap(c(format_decision(fit$decision), format_reason(fit$decision))),
      "",
      "Windows: the values of each stage 1 estimate that give the same decision.",
      format_table(list(
        Population = x$windows$population,
        `Stage 1` = with_se(x$windows$stage1, x$windows$se1),
        Window = format_interval(x$windows$lower, x$windows$upper, fit$targets$se)
      )),
      "",
      format_results(fit),
      "",
      "Point estimates.",
      format_table(c(
        list(Population = x$estimates$population),
        stats::setNames(
          lapply(x$estimates[-1L], effect),
          c("Naive", "MLE", "Median-unbiased", "UMVCUE")
        )
      )),
      "",
      "Assumptions.",
      wrap(paste("-", assumptions), 0L, 2L)
    )
  )
}

assumptions <- c(
  "The rule was fixed in advance and followed.",
  "The stage 1 estimates are those seen at the interim analysis.",
  paste(
    "A population's effect is the prevalence-weighted mean of its subgroups' effects, not a",
    "marginal or stratified ratio, and the decision used that statistic."
  ),
  "The subgroups are disjoint, and their estimates are independent and normal.",
  "The size of stage 2 depends on the interim estimates only through the decision.",
  "Coverage is exact with known variances, and asymptotic with estimated ones."
)
