#' Plot a fit
#'
#' @param x A result of [cumau_ci()].
#' @param type `"forest"` for each method's estimate and interval; `"curve"` for the confidence
#'   curve, the p-value against the effect tested, which crosses the dashed line at the interval's
#'   limits; `"path"` for each subgroup's cumulative estimate over the looks, with what was decided
#'   at each and any boundaries; or `"claims"`, for a design that has them, for the z statistics
#'   that decide each, against their boundaries.
#' @param ... Not used: other arguments give a warning or an error.
#' @return A ggplot object.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' design <- enrichment_design(
#'   c(lobar = 0.5, basal_ganglia = 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36
#' )
#' fit <- cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064))
#' plot(fit)
#' plot(fit, type = "curve")
#' plot(fit, type = "path")
#' @export
plot.cumau_fit <- function(x, type = c("forest", "curve", "path", "claims"), ...) {
  check_method_call()
  x <- check_fit(x, "x")
  plots <- list(forest = forest_plot, curve = curve_plot, path = path_plot, claims = claims_plot)
  type <- check_choice(if (missing(type)) "forest" else type, "type", names(plots))
  title <- format_verdict(x, is_brief = TRUE)
  plots[[type]](x) + ggplot2::labs(title = wrap_labels(title, 60L))
}

forest_plot <- function(fit) {
  methods <- fit$analysis$method
  data <- fit$results
  data$population <- in_order(data$population, rev(fit$targets$population))
  data$method <- in_order(data$method, rev(methods))
  on_scale <- c("estimate", "conf.low", "conf.high")
  data[on_scale] <- lapply(data[on_scale], on_axis, fit)
  plot <- new_plot(data, ggplot2::aes(y = .data$population, colour = .data$method))
  dodge <- ggplot2::position_dodge(0.6)
  plot +
    ggplot2::geom_vline(xintercept = on_axis(fit$analysis$null, fit), colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$conf.low, xmax = .data$conf.high),
      position = dodge,
      linewidth = 0.7,
      orientation = "y",
      show.legend = FALSE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(x = .data$estimate, shape = .data$method),
      position = dodge,
      size = 2.5,
      na.rm = TRUE
    ) +
    effect_axis(fit, "x", within = c(unlist(fit$results[on_scale]), fit$analysis$null)) +
    ggplot2::scale_y_discrete(labels = wrap_labels) +
    method_scales(methods, c("colour", "shape")) +
    ggplot2::labs(y = NULL, subtitle = paste("Estimates and", format_analysis(fit$analysis)))
}

curve_plot <- function(fit) {
  new_plot(curve_data(fit), ggplot2::aes(.data$effect, .data$p.value)) +
    ggplot2::geom_vline(xintercept = on_axis(fit$analysis$null, fit), colour = "grey60") +
    ggplot2::geom_hline(
      yintercept = 1 - fit$analysis$level,
      colour = "grey30",
      linetype = "dashed"
    ) +
    ggplot2::geom_line(
      ggplot2::aes(colour = .data$method, linetype = .data$method),
      linewidth = 0.7
    ) +
    ggplot2::facet_wrap(
      "population",
      scales = "free_x",
      labeller = ggplot2::as_labeller(wrap_labels)
    ) +
    method_scales(fit$analysis$method, c("colour", "linetype")) +
    effect_axis(fit, "x") +
    ggplot2::theme(panel.spacing.x = ggplot2::unit(1, "lines")) +
    ggplot2::labs(
      y = "p-value",
      subtitle = paste("The dashed line gives the", format_analysis(fit$analysis))
    )
}

curve_data <- function(fit) {
  results <- fit$results
  populations <- fit$targets$population
  grid_for <- function(i) {
    rows <- results[results$population == populations[[i]], ]
    around <- fit$targets$estimate[[i]] + c(-2, 2) * fit$targets$se[[i]]
    ends <- range(around, rows$conf.low, rows$conf.high, finite = TRUE)
    grid <- seq(ends[[1L]] - diff(ends) / 8, ends[[2L]] + diff(ends) / 8, length.out = 200L)
    # The estimates are the curves' peaks.
    c(
      grid,
      rep_len(replace(rows$estimate, is.na(rows$estimate), grid[[1L]]), length(method_labels))
    )
  }
  effect <- as.vector(do.call(rbind, lapply(seq_along(populations), grid_for)))
  # Thousands of p-values would take the R engine minutes.
  fit$engine <- "rust"
  laws <- needed_laws(fit)
  curve_for <- function(method) {
    curve <- data.frame(
      population = in_order(populations),
      method = method,
      effect = on_axis(effect, fit),
      p.value = procedure(method, fit, laws)$p_value(effect)
    )
    curve[curve$population %in% results$population[results$method == method], ]
  }
  curves <- do.call(rbind, lapply(fit$analysis$method, curve_for))
  curves$method <- in_order(curves$method)
  curves
}
