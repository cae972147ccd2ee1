#' Plot a simulation
#'
#' `"coverage"` shows the selected population's coverage, by decision and method, above its width
#' ratio if a method has one, on a log axis. With the sequential method it is by selection. Error
#' bars are 95% Monte Carlo intervals, and the line marks the nominal level. Up to three scenarios
#' stand side by side. More become curves against the first effect that varies; in a grid, each
#' setting of the other effects has its own curve.
#'
#' `"power"` shows each test's claims by population, and the expected patients, over the scenarios.
#'
#' `"calendar"` needs a [recruitment()]. It shows the patients enrolled and their outcomes or events
#' over the months, along each path that at least 1% of trials take. Points are the looks, at their
#' mean month, and straight lines join them.
#'
#' @param x A result of [simulate_trials()].
#' @param type `"coverage"`, `"power"` or `"calendar"`.
#' @param ... Not used: other arguments give a warning or an error.
#' @return A ggplot object.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(1), n1 = 244, n2 = 244, sigma = 8)
#' plot(simulate_trials(design, effect = rbind(c(1.8, 0), c(0, 0)), seed = 1))
#' curves <- simulate_trials(design, effect = cbind(seq(-1, 3, by = 0.5), 0), seed = 1)
#' plot(curves)
#' plot(curves, type = "power")
#' @export
plot.cumau_simulation <- function(x, ..., type = "coverage") {
  check_method_call()
  x <- check_simulation(x)
  switch(
    check_choice(type, "type", c("coverage", "power", "calendar")),
    coverage = coverage_plot(x),
    power = power_plot(x),
    calendar = calendar_plot(x)
  )
}

coverage_plot <- function(x) {
  data <- simulation_plot_data(x)
  nominal <- data.frame(
    measure = in_order(levels(data$measure)[[1L]], levels(data$measure)),
    value = 100 * x$analysis$level
  )
  new_plot(data, ggplot2::aes(y = .data$value, colour = .data$method, shape = .data$method)) +
    ggplot2::geom_hline(ggplot2::aes(yintercept = .data$value), nominal, colour = "grey60") +
    (if (nrow(x$effect) <= 3L) side_by_side_layers(x) else curve_layers(x)) +
    method_scales(x$analysis$method, c("colour", "shape")) +
    ggplot2::scale_y_log10(breaks = log_axis_breaks, labels = function(y) sprintf("%.4g", y)) +
    ggplot2::labs(
      y = NULL,
      title = paste("Simulated", format_analysis(x$analysis), "by", promised_grouping(x))
    ) +
    ggplot2::theme(strip.placement = "outside", strip.background.y = ggplot2::element_blank())
}

# Over a narrow range, such as coverage has, a log axis is all but linear.
log_axis_breaks <- function(limits) {
  is_narrow <- limits[[2L]] < 5 * limits[[1L]]
  if (is_narrow) setdiff(pretty(limits), 0) else grDevices::axisTicks(log10(limits), TRUE)
}

simulation_plot_data <- function(simulation) {
  results <- promised_results(simulation)
  results <- results[is_primary_row(results), ]
  results$decision <- in_order(results$decision)
  results$method <- in_order(results$method)
  measure <- function(name, value, margin) {
    cbind(
      results[c("scenario", "decision", "method")],
      measure = name,
      # A log axis has no room for 0.
      value = pmax(value, 0.1),
      low = pmax(value - margin, value / 4, 0.1),
      high = pmin(pmax(value + margin, 0.1), 100)
    )
  }
  data <- rbind(
    measure("Coverage (%)", 100 * results$coverage, 100 * qnorm(0.975) * results$coverage_se),
    # The naive interval alone has nothing to be compared with.
    if (any(results$width_ratio != 1, na.rm = TRUE)) measure("Width ratio", results$width_ratio, NA)
  )
  data <- data[!is.na(data$value), ]
  if (nrow(data) == 0L) {
    abort_cumau("There is nothing to plot: every simulated trial stopped.")
  }
  data$measure <- in_order(data$measure)
  data
}

side_by_side_layers <- function(simulation) {
  scenarios <- seq_len(nrow(simulation$effect))
  titles <- vapply(
    scenarios,
    format_effects,
    "",
    effect = simulation$effect,
    simulation$design$endpoint
  )
  # Break lines between the subgroups, not within "S1 = 0".
  titles <- wrap_labels(gsub(" = ", "\u00a0=\u00a0", titles, fixed = TRUE), 75L %/% length(titles))
  labeller <- ggplot2::labeller(scenario = stats::setNames(titles, scenarios))
  list(
    ggplot2::aes(x = .data$decision),
    points_with_bars(ggplot2::position_dodge(0.6), size = 2),
    ggplot2::facet_grid(measure ~ scenario, scales = "free_y", switch = "y", labeller = labeller),
    ggplot2::scale_x_discrete(
      capitalise(promised_grouping(simulation)),
      labels = wrap_labels,
      guide = ggplot2::guide_axis(angle = 45)
    )
  )
}

curve_layers <- function(simulation) {
  endpoint <- simulation$design$endpoint
  effect <- as_spoken(simulation$effect, endpoint)
  varying <- which.max(apply(effect, 2L, function(values) length(unique(values)) > 1L))
  position <- effect[, varying]
  others <- apply(effect[, -varying, drop = FALSE], 1L, format_values, format_statistic)
  curve <- in_order(if (anyDuplicated(position) > 0L) others else rep("", nrow(effect)))
  labeller <- ggplot2::labeller(decision = function(labels) wrap_labels(labels, 12L))
  list(
    ggplot2::aes(
      x = (!!position)[.data$scenario],
      group = paste(.data$method, (!!curve)[.data$scenario])
    ),
    # R has six kinds of line.
    ggplot2::geom_line(
      if (nlevels(curve) %in% 2:6) ggplot2::aes(linetype = (!!curve)[.data$scenario])
    ),
    points_with_bars("identity", size = 1.3),
    ggplot2::facet_grid(measure ~ decision, scales = "free_y", switch = "y", labeller = labeller),
    ggplot2::guides(x = ggplot2::guide_axis(angle = 90, check.overlap = TRUE)),
    ggplot2::labs(
      x = paste("True", effect_name(endpoint), "in", colnames(effect)[[varying]]),
      linetype = NULL
    )
  )
}

points_with_bars <- function(position, size) {
  list(
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      position = position,
      na.rm = TRUE,
      show.legend = FALSE
    ),
    ggplot2::geom_point(position = position, size = size)
  )
}
