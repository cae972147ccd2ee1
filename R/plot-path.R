# Each subgroup's cumulative estimate over the looks, on a band for what each look decided.

path_plot <- function(fit) {
  design <- fit$decision$design
  data <- look_table(fit$looks, design)
  data$subgroup <- in_order(data$subgroup, subgroup_names(design))
  decisions <- data.frame(
    look = seq_along(fit$decision$interims),
    decision = in_order(decision_labels(all_decisions(fit$decision), design))
  )
  colours <- label_colours(c("full", subgroup_names(design), levels(decisions$decision)))
  dodge <- ggplot2::position_dodge(0.3)
  mapping <- ggplot2::aes(.data$look, .data$estimate, colour = .data$subgroup)
  new_plot(data, mapping) +
    ggplot2::geom_rect(
      ggplot2::aes(xmin = .data$look - 0.47, xmax = .data$look + 0.47, fill = .data$decision),
      decisions,
      ymin = -Inf,
      ymax = Inf,
      alpha = 0.2,
      inherit.aes = FALSE
    ) +
    ggplot2::geom_hline(yintercept = fit$analysis$null, colour = "grey50") +
    # One look makes no line.
    (if (anyDuplicated(data$subgroup) > 0L) ggplot2::geom_line(position = dodge)) +
    ggplot2::geom_pointrange(
      ggplot2::aes(ymin = .data$estimate - .data$se, ymax = .data$estimate + .data$se),
      position = dodge,
      size = 0.3
    ) +
    ggplot2::scale_x_continuous("Look", breaks = seq_along(fit$looks)) +
    ggplot2::scale_colour_manual("Subgroup", values = colours, labels = wrap_labels) +
    ggplot2::scale_fill_manual("Decision", values = colours, labels = wrap_labels) +
    ggplot2::theme(legend.position = "right", panel.grid.major.x = ggplot2::element_blank()) +
    ggplot2::labs(subtitle = "Cumulative estimates, with one standard error either side")
}
