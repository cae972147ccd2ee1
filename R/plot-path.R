# Each subgroup's cumulative estimate over the looks, on a band for what each look decided.

path_plot <- function(fit) {
  design <- fit$decision$design
  data <- look_table(fit$looks, design)
  data$subgroup <- in_order(data$subgroup, subgroup_names(design))
  data$low <- data$estimate - data$se
  data$high <- data$estimate + data$se
  span <- grDevices::extendrange(c(data$low, data$high, fit$analysis$null))
  on_scale <- c("estimate", "low", "high")
  data[on_scale] <- lapply(data[on_scale], on_axis, fit)
  decisions <- data.frame(
    look = seq_along(fit$decision$interims),
    decision = in_order(decision_labels(all_decisions(fit$decision), design))
  )
  colours <- label_colours(c("full", subgroup_names(design), levels(decisions$decision)))
  dodge <- ggplot2::position_dodge(0.3)
  mapping <- ggplot2::aes(.data$look, .data$estimate, colour = .data$subgroup)
  new_plot(data, mapping) +
    ggplot2::geom_rect(
      ggplot2::aes(
        xmin = .data$look - 0.47,
        xmax = .data$look + 0.47,
        ymin = on_axis(!!span[[1L]], fit),
        ymax = on_axis(!!span[[2L]], fit),
        fill = .data$decision
      ),
      decisions,
      alpha = 0.2,
      inherit.aes = FALSE
    ) +
    ggplot2::geom_hline(yintercept = on_axis(fit$analysis$null, fit), colour = "grey50") +
    # One look makes no line.
    (if (anyDuplicated(data$subgroup) > 0L) ggplot2::geom_line(position = dodge)) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$low, ymax = .data$high),
      position = dodge,
      size = 0.3
    ) +
    effect_axis(fit, "y") +
    ggplot2::scale_x_continuous("Look", breaks = seq_along(fit$looks)) +
    ggplot2::scale_colour_manual("Subgroup", values = colours, labels = wrap_labels) +
    ggplot2::scale_fill_manual("Decision", values = colours, labels = wrap_labels) +
    ggplot2::theme(legend.position = "right", panel.grid.major.x = ggplot2::element_blank()) +
    ggplot2::labs(subtitle = "Cumulative estimates, with one standard error either side")
}
