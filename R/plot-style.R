# What all plots share. Colours are Okabe and Ito's, which colour-blind readers can tell apart,
# and each method has its own shape or line as well.

method_styles <- local({
  styles <- data.frame(
    row.names = c("cumau", "ctost", "sequential", "overall", "hybrid", "naive", "rosenblum"),
    colour = c("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#555555", "#56B4E9"),
    shape = c(16L, 17L, 18L, 19L, 8L, 15L, 4L),
    linetype = c("solid", "dashed", "twodash", "F2", "longdash", "dotted", "dotdash")
  )
  # No design has both of either pair.
  styles[c("repeated", "duality"), ] <- styles[c("overall", "hybrid"), ]
  styles
})

# Named colours for some labels, with grey for a stop.
label_colours <- function(labels) {
  colours <- c("#56B4E9", "#E69F00", "#009E73", "#CC79A7", "#0072B2", "#D55E00", "#F0E442")
  others <- setdiff(labels, "stop")
  if (length(others) > length(colours)) {
    colours <- grDevices::hcl.colors(length(others), "Dark 3")
  }
  c(stats::setNames(colours[seq_along(others)], others), stop = "grey70")
}

new_plot <- function(data, ...) {
  require_package("ggplot2", "for plots")
  ggplot2::ggplot(data, ...) +
    ggplot2::theme_bw() +
    ggplot2::theme(
      legend.position = "bottom",
      panel.grid.minor = ggplot2::element_blank(),
      plot.title.position = "plot"
    )
}

# Scales that give one legend, in the order of `methods`.
method_scales <- function(methods, aesthetics) {
  lapply(aesthetics, function(aesthetic) {
    ggplot2::scale_discrete_manual(
      aesthetic,
      name = NULL,
      values = stats::setNames(method_styles[[aesthetic]], rownames(method_styles)),
      breaks = methods,
      labels = unname(method_labels[methods])
    )
  })
}

# Effects as their axis takes them. A log axis has no room for 0, so it stands far off the page.
on_axis <- function(effects, fit) {
  if (is_ratio(fit$endpoint)) exp(pmin(pmax(effects, -200), 200)) else effects
}

# The axis for `on_axis()`, which shows no more than the finite effects `within`.
effect_axis <- function(fit, axis, within = NULL) {
  title <- stats::setNames(list(wrap_labels(effect_title(fit$endpoint), 50L)), axis)
  scale <- if (axis == "x") ggplot2::scale_x_log10 else ggplot2::scale_y_log10
  c(
    list(do.call(ggplot2::labs, title)),
    if (is_ratio(fit$endpoint)) {
      list(
        scale(labels = function(ratios) sprintf("%.3g", ratios)),
        if (!is.null(within)) {
          ggplot2::coord_cartesian(xlim = on_axis(range(within, finite = TRUE), fit))
        }
      )
    }
  )
}

in_order <- function(values, levels = unique(values)) {
  factor(values, levels)
}

wrap_labels <- function(labels, width = 24L) {
  vapply(strwrap(labels, width, simplify = FALSE), paste, "", collapse = "\n")
}
