#' Plot a design's decision regions
#'
#' For a design with two subgroups, shows what the first look's rule decides at each pair of
#' stage 1 estimates.
#'
#' @param x An [enrichment_design()] with two subgroups.
#' @param stage1 Optionally the observed stage 1 estimates, as for [cumau_ci()], to mark on the
#'   plot.
#' @param limits The range of both axes, on the estimates' scale. By default it is wide enough to
#'   show each decision.
#' @param ... Not used: other arguments give a warning or an error.
#' @return A ggplot object.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' design <- enrichment_design(
#'   c(lobar = 0.5, basal_ganglia = 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36
#' )
#' plot(design, stage1 = c(0.113, 0.013))
#' @export
plot.cumau_design <- function(x, stage1 = NULL, ..., limits = NULL) {
  check_method_call()
  x <- check_object(x, "cumau_design")
  subgroups <- subgroup_names(x)
  if (length(subgroups) != 2L) {
    abort_cumau(
      "Decision regions can be drawn for two subgroups, but the design has {length(subgroups)}.",
      i = "Print the design to see its rule."
    )
  }
  readers <- list(stage_reader(stage1 %||% c(0, 0), "stage1", subgroups))
  observed <- follow_trial(x, readers, FALSE, uses_se(x) || has_planned_se(x, 1L))$interims[[1L]]
  limits <- if (is.null(limits)) default_limits(x, observed) else check_limits(limits)
  grid <- decision_grid(x, observed, limits, 400L)
  colours <- label_colours(c("full", subgroups, levels(grid$decision)))
  measure <- read_endpoint(given_tables(stage1), design = x)$measure
  name <- if (is.null(measure)) "estimate" else estimate_label(measure)
  scales <- NULL
  if (is_ratio(x$endpoint)) {
    name <- effect_name(x$endpoint)
    ratios <- grDevices::axisTicks(limits / log(10), TRUE)
    scale <- function(make) make(breaks = log(ratios), labels = format_rounded(ratios))
    scales <- lapply(c(ggplot2::scale_x_continuous, ggplot2::scale_y_continuous), scale)
  }
  axis_titles <- wrap_labels(paste("Stage 1", name, "in", subgroups), 50L)

  plot <- new_plot(grid, ggplot2::aes(.data$x, .data$y)) +
    ggplot2::geom_raster(ggplot2::aes(fill = .data$decision)) +
    ggplot2::scale_fill_manual("Decision", values = colours, labels = wrap_labels) +
    scales +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(x = axis_titles[[1L]], y = axis_titles[[2L]]) +
    ggplot2::theme(legend.position = "right")
  if (is.null(stage1)) {
    return(plot)
  }
  point <- data.frame(x = observed$estimate[[1L]], y = observed$estimate[[2L]])
  plot +
    ggplot2::geom_point(
      ggplot2::aes(shape = "observed"),
      point,
      size = 3,
      fill = "white",
      stroke = 1
    ) +
    ggplot2::scale_shape_manual(NULL, values = 21L)
}

check_limits <- function(limits) {
  if (!is.numeric(limits) || length(limits) != 2L || !all(is.finite(limits)) || diff(limits) <= 0) {
    abort_argument("limits", "two increasing numbers", limits)
  }
  limits
}

decision_grid <- function(design, interim, limits, points) {
  axis <- seq(limits[[1L]], limits[[2L]], length.out = points)
  grid <- expand.grid(x = axis, y = axis)
  interim$estimate <- t(grid)
  interim$claimed <- NULL
  decisions <- ask_core(interim, design)[c(decision_fields, "case")]
  kind <- length(actions) * decisions$case + match(decisions$action, actions)
  kinds <- pick_decisions(decisions, !duplicated(kind))
  levels <- unique(decision_labels(in_reading_order(kinds, design), design))
  grid$decision <- in_order(decision_labels(kinds, design)[match(kind, unique(kind))], levels)
  grid
}

# Zooms out from the scale of the data until no further decision comes into clear view.
default_limits <- function(design, observed) {
  numbers <- observed$cases$value[observed$cases$operation == "number"]
  numbers <- setdiff(numbers, observed$cases$size)
  scale <- max(
    1.3 * abs(c(observed$estimate, design$null)),
    if (anyNA(observed$se)) 3 * abs(numbers) else 3 * observed$se
  )
  reaches <- (if (scale > 0) scale else 1) * 2^(0:8)
  decisions_in_view <- function(reach) {
    decisions <- decision_grid(design, observed, c(-reach, reach), 40L)$decision
    sum(table(decisions) > 0.02 * length(decisions))
  }
  c(-1, 1) * reaches[[which.max(vapply(reaches, decisions_in_view, 0L))]]
}
