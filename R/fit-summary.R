#' Summarise a fit for a study report
#'
#' @param object A result of [cumau_ci()].
#' @param ... Not used: other arguments give a warning or an error.
#' @param sections Those to print, by default all: `"result"` (the verdict, the estimates and the
#'   cautions), `"course"` (what was analysed, and each look's estimates and decision), `"design"`,
#'   `"assumptions"`, and `"appendix"` (patients, reasons, windows and point estimates).
#' @return A list that prints as a report, with the fit's `cautions` and these data frames:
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
#'   * `counts`: the cumulative `patients` and `events` by `look`, `subgroup` and `arm`, or `NULL`
#'     if the estimates did not bring them.
#'
#'   They hold ratios on the log scale. In R Markdown or Quarto, the summary renders as headings of
#'   level 3 and tables. The R Markdown template `"estimation"` builds a report around it.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' report <- summary(cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064)))
#' report
#' report$windows
#' @export
summary.cumau_fit <- function(object, ..., sections = NULL) {
  check_method_call()
  fit <- check_fit(object, "object")
  design <- fit$decision$design
  reason <- vapply(fit$decision$interims, format_reason, "", design)
  has_laws <- has_estimates(fit) || fit$analysis$conditioning == "stagewise"
  laws <- if (has_laws && any(has_conditional_law(fit))) derive_laws(fit)
  new_object(
    "cumau_fit_summary",
    fit = fit,
    looks = look_table(fit$looks, design),
    decisions = new_table(c(fit$decisions, list(reason = sub("^Reason: ", "", reason)))),
    subgroups = subgroup_table(fit$looks, design),
    windows = window_table(fit, laws),
    results = fit$results,
    estimates = estimate_columns(fit, laws),
    counts = fit$endpoint$counts,
    cautions = fit$cautions,
    sections = check_choice(
      sections %||% names(report_sections),
      "sections",
      names(report_sections),
      TRUE
    )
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

window_table <- function(fit, laws) {
  # A stopped trial's naive results can be for a population that has no windows.
  is_whole <- is.na(splitting_looks(fit$targets$weights, fit$looks, fit$decision$interims)) &
    has_conditional_law(fit)
  windows <- lapply(stats::setNames(nm = window_fields), function(name) {
    as.double(laws$windows[[name]])[is_whole[laws$windows$position]]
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
  table$look <- if (interim_count(fit$decision$design) > 1L) {
    as.integer(windows$look) + (fit$decision$departed %||% 0L)
  }
  new_table(table)
}

window_fields <- c("position", "look", "estimate", "se", "later_se", "lower", "upper")
