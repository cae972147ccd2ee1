# The z statistics that decide a design's claims, over the looks, against their boundaries.

claims_plot <- function(fit) {
  design <- fit$decision$design
  if (is.null(design$claims)) {
    abort_cumau(
      "{.code type = \"claims\"} needs a design with {.arg claims}.",
      i = "{.code type = \"path\"} shows the selected population against its boundaries."
    )
  }
  is_closed <- !is.null(design$closed)
  data <- if (is_closed) {
    intersection_rows(design, closed_stages(fit$looks))
  } else {
    own_test_rows(fit$decision, fit$analysis)
  }
  if (is_closed && max(data$set) > max_printed_sets) {
    data <- data[data$set %in% deciding_sets(data, fit$claims, design), ]
  }
  data$label <- in_order(data$label)
  tested <- data[is.finite(data$boundary), ]
  colours <- label_colours(c("full", subgroup_names(design), levels(data$label)))
  bar <- ggplot2::aes(
    x = .data$look - 0.2,
    xend = .data$look + 0.2,
    y = .data$boundary,
    yend = .data$boundary
  )
  bars <- ggplot2::geom_segment(bar, tested, linewidth = 0.7, show.legend = FALSE)
  if (!is.list(design$efficacy)) {
    bars <- ggplot2::geom_segment(bar, tested, linewidth = 0.7, colour = "black")
  }
  new_plot(data, ggplot2::aes(.data$look, .data$z, colour = .data$label)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey50") +
    bars +
    (if (anyDuplicated(data$label) > 0L) ggplot2::geom_line()) +
    ggplot2::geom_point(size = 2.5) +
    ggplot2::scale_x_continuous("Look", breaks = seq_along(fit$looks)) +
    ggplot2::scale_colour_manual("No benefit in", values = colours, labels = wrap_labels) +
    ggplot2::theme(legend.position = "right") +
    ggplot2::labs(
      y = if (is_closed) "Combined z" else "z",
      subtitle = "The evidence against each null hypothesis. The bars are its boundaries."
    )
}
