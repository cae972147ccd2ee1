# Each subgroup's cumulative estimate over the looks, on a band for what each look decided.

path_plot <- function(fit) {
  design <- fit$decision$design
  data <- look_table(fit$looks, design)
  data$subgroup <- in_order(data$subgroup, subgroup_names(design))
  data$low <- data$estimate - data$se
  data$high <- data$estimate + data$se
  tests <- boundary_data(fit)
  span <- grDevices::extendrange(c(data$low, data$high, fit$analysis$null, tests$boundary))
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
    boundary_layers(tests, fit) +
    effect_axis(fit, "y") +
    ggplot2::scale_x_continuous("Look", breaks = seq_along(fit$looks)) +
    ggplot2::scale_colour_manual("Subgroup", values = colours, labels = wrap_labels) +
    ggplot2::scale_fill_manual("Decision", values = colours, labels = wrap_labels) +
    ggplot2::theme(legend.position = "right", panel.grid.major.x = ggplot2::element_blank()) +
    ggplot2::labs(subtitle = "Cumulative estimates, with one standard error either side")
}

# Each finite boundary that was applied, on the scale of the selected population's estimate.
boundary_data <- function(fit) {
  decision <- fit$decision
  design <- decision$design
  # They are for the endpoint that the rules saw.
  if (!is.null(fit$correlation) || is.null(c(design$efficacy, design$futility))) {
    return(NULL)
  }
  at_look <- function(look) {
    if (look > length(decision$interims)) {
      seen <- ending_seen(decision, analysis = fit$analysis)
      members <- seen$enrolled
    } else {
      seen <- selection_at(decision$interims[[look]], design)
      members <- if (goes_on(seen)) seen$members
    }
    z <- unlist(look_boundaries(design, look, as_bits(members)))
    # A closed test's boundaries are for its combined z, which no estimate stands for.
    z <- z[is.null(design$closed) | names(z) == "futility"]
    row <- function(kind) {
      tested <- tested_target(if (kind == "efficacy") seen else unguarded(seen), members, design)
      boundary <- design$null + t_for(z[[kind]], tested$df) * tested$se
      data.frame(look, kind, boundary, estimate = tested$estimate)
    }
    if (length(members) > 0L) do.call(rbind, lapply(names(z), row))
  }
  do.call(rbind, lapply(seq_len(ending_look(decision)), at_look))
}

boundary_layers <- function(tests, fit) {
  if (is.null(tests)) {
    return(NULL)
  }
  on_scale <- c("boundary", "estimate")
  tests[on_scale] <- lapply(tests[on_scale], on_axis, fit)
  bar <- ggplot2::aes(
    x = .data$look - 0.3,
    xend = .data$look + 0.3,
    y = .data$boundary,
    yend = .data$boundary,
    linetype = .data$kind
  )
  point <- ggplot2::aes(.data$look, .data$estimate, shape = "selected population")
  list(
    ggplot2::geom_segment(bar, tests, inherit.aes = FALSE, linewidth = 0.7),
    ggplot2::geom_point(point, tests, inherit.aes = FALSE, size = 2.5),
    ggplot2::scale_linetype_manual("Boundary", values = c(efficacy = "solid", futility = "22")),
    ggplot2::scale_shape_manual(NULL, values = 5L),
    ggplot2::theme(
      legend.spacing.y = ggplot2::unit(2, "pt"),
      legend.key.height = ggplot2::unit(11, "pt")
    )
  )
}
