#' Summarise a fit for a study report
#'
#' @param object A result of [cumau_ci()].
#' @param ... Passed by callers of the generic, and not used.
#' @return A list that prints the rules; each look's estimates, decision, reason and windows; naive
#'   and adjusted results; all point estimates; and the assumptions. Its data frames are:
#'
#'   * `looks`: the cumulative `estimate` and `se` for each `look` and `subgroup` with new data.
#'   * `decisions`: the fit's, with each `reason`.
#'   * `subgroups`: each one's `prevalence`, its estimate at the first look (`stage1`, `se1`) and
#'     that from all later data (`stage2`, `se2`).
#'   * `windows`: a row for each population, interim look and window. The population's running
#'     estimate at that look was `stage1`, with standard error `se1`, and any value from `lower` to
#'     `upper` would have given the same decision. The later data had standard error `se2`, and
#'     `estimate` pools all. A design with several interim looks has a `look` column too. There are
#'     no windows under cumulative conditioning.
#'   * `results` and `estimates`, from [tidy()][tidy.cumau_fit()] and [point_estimates()].
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' report <- summary(cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064)))
#' report
#' report$windows
#' @export
summary.cumau_fit <- function(object, ...) {
  fit <- check_fit(object, "object")
  design <- fit$decision$design
  reason <- vapply(fit$decision$interims, format_reason, "", design)
  new_object(
    "cumau_fit_summary",
    fit = fit,
    looks = look_table(fit$looks, design),
    decisions = new_table(c(fit$decisions, list(reason = sub("^Reason: ", "", reason)))),
    subgroups = subgroup_table(fit$looks, design),
    windows = window_table(fit),
    results = fit$results,
    estimates = point_estimates(fit)
  )
}

look_table <- function(looks, design) {
  is_new <- look_matrix(looks, "is_new")
  new_table(list(
    look = col(is_new)[is_new],
    subgroup = subgroup_names(design)[row(is_new)[is_new]],
    estimate = look_matrix(looks, "estimate")[is_new],
    se = look_matrix(looks, "se")[is_new]
  ))
}

subgroup_table <- function(looks, design) {
  later <- function(i) {
    informative <- Filter(function(look) look$stage_se[[i]] < Inf, looks[-1L])
    if (length(informative) == 0L) {
      return(c(NA, Inf))
    }
    last_look(running_estimates(mean_weights(i, design$prevalence), informative))
  }
  later <- unname(vapply(seq_along(design$prevalence), later, double(2L)))
  new_table(list(
    subgroup = subgroup_names(design),
    prevalence = unname(design$prevalence),
    stage1 = looks[[1L]]$estimate,
    se1 = looks[[1L]]$se,
    stage2 = later[1L, ],
    se2 = later[2L, ]
  ))
}

window_table <- function(fit) {
  # A stopped trial's naive results can be for a population that has no windows.
  has_windows <- fit$analysis$conditioning == "stagewise" &
    is.na(splitting_looks(fit$targets$weights, fit$looks, fit$decision$interims))
  fit$targets$population <- fit$targets$population[has_windows]
  fit$targets$weights <- fit$targets$weights[, has_windows, drop = FALSE]
  laws <- derive_laws(fit)
  windows <- lapply(stats::setNames(nm = window_fields), function(name) {
    as.double(laws$windows[[name]])
  })
  table <- list(
    population = fit$targets$population[windows$position],
    stage1 = windows$estimate,
    estimate = laws$estimate[windows$position],
    se1 = windows$se,
    se2 = windows$later_se,
    lower = windows$lower,
    upper = windows$upper
  )
  table$look <- if (interim_count(fit$decision$design) > 1L) as.integer(windows$look)
  new_table(table)
}

window_fields <- c("position", "look", "estimate", "se", "later_se", "lower", "upper")

#' @export
print.cumau_fit_summary <- function(x, ...) {
  x <- check_object(x, "cumau_fit_summary")
  fit <- x$fit
  effect <- function(values) ifelse(is.na(values), "-", format_effect(values, fit$targets$se))
  print_lines(
    x,
    c(
      format_rules(fit$decision$design),
      "",
      wrap(paste(
        "Estimates are cumulative, with standard errors in brackets.",
        if (nrow(x$windows) > 0L) {
          "A population's window holds the values of its estimate that give the same decision."
        }
      )),
      unlist(lapply(seq_along(fit$looks), format_look, x)),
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
      wrap(paste("-", assumptions(fit)), 0L, 2L)
    )
  )
}

format_look <- function(look, summary) {
  fit <- summary$fit
  design <- fit$decision$design
  with_se <- function(values, se, scale = fit$targets$se) {
    paste0(format_effect(values, scale), " (", format_effect(se, scale), ")")
  }
  rows <- summary$looks[summary$looks$look == look, ]
  members <- match(rows$subgroup, subgroup_names(design))
  estimates <- list(
    Subgroup = rows$subgroup,
    Prevalence = format(design$prevalence, digits = 4L)[members],
    Estimate = with_se(rows$estimate, rows$se)
  )
  interim <- if (look <= length(fit$decision$interims)) fit$decision$interims[[look]]
  if (!is.null(interim) && !is.null(fit$correlation)) {
    estimates$`The rule saw` <- with_se(interim$estimate, interim$se, interim$se)[members]
  }
  windows <- summary$windows[
    (summary$windows[["look"]] %||% rep(1L, nrow(summary$windows))) == look,
  ]
  c(
    "",
    paste0("Look ", look, ": ", look_role(look, fit), "."),
    if (nrow(rows) > 0L) format_table(estimates) else "No subgroup has new data.",
    if (!is.null(interim)) {
      wrap(c(format_decision(interim, design), format_reason(interim, design)))
    },
    if (nrow(windows) > 0L) {
      format_table(list(
        Population = windows$population,
        Estimate = with_se(windows$stage1, windows$se1),
        Window = format_interval(windows$lower, windows$upper, fit$targets$se)
      ))
    }
  )
}

look_role <- function(look, fit) {
  if (look <= length(fit$decision$interims)) {
    "interim analysis"
  } else if (goes_on(fit$decision)) {
    "final analysis"
  } else {
    "overrun"
  }
}

assumptions <- function(fit) {
  c(
    "The rules were fixed in advance and followed.",
    if (is.null(fit$correlation)) {
      "The interim estimates are those seen at each interim analysis."
    } else {
      "The interim estimates are the eventual results of the patients that each rule saw."
    },
    paste(
      "A population's effect is the prevalence-weighted mean of its subgroups' effects, not a",
      "marginal or stratified ratio."
    ),
    "The subgroups are disjoint, and their estimates are normal with independent increments.",
    "Stage sizes, and any overrun, depend on the estimates only through the decisions.",
    "Coverage is exact with known variances, and asymptotic with estimated ones."
  )
}
