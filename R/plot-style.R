# What all plots share. Colours are Okabe and Ito's, which colour-blind readers can tell apart,
# and each method has its own shape or line as well.

method_colours <- c(cumau = "#0072B2", ctost = "#E69F00", naive = "#555555", rosenblum = "#009E73")
method_shapes <- c(cumau = 16L, ctost = 17L, naive = 15L, rosenblum = 18L)
method_lines <- c(cumau = "solid", ctost = "dashed", naive = "dotted", rosenblum = "dotdash")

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
  values <- list(colour = method_colours, shape = method_shapes, linetype = method_lines)
  lapply(aesthetics, function(aesthetic) {
    ggplot2::scale_discrete_manual(
      aesthetic,
      name = NULL,
      values = values[[aesthetic]],
      breaks = methods,
      labels = unname(method_labels[methods])
    )
  })
}

in_order <- function(values, levels = unique(values)) {
  factor(values, levels)
}

wrap_labels <- function(labels, width = 24L) {
  vapply(strwrap(labels, width, simplify = FALSE), paste, "", collapse = "\n")
}
