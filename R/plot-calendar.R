# Patients and outcomes over the months, along each path.

calendar_plot <- function(simulation) {
  if (is.null(simulation$calendar)) {
    abort_cumau(
      "This simulation has no calendar.",
      i = "Give the design an {.arg endpoint} and a {.arg recruitment}, and simulate patients."
    )
  }
  design <- simulation$design
  looks <- cbind(simulation$calendar, simulation$paths)
  looks <- looks[looks$probability >= 0.01, ]
  if (nrow(looks) == 0L) {
    abort_cumau("There is nothing to plot: hardly any trial reached a look.")
  }
  paths <- do.call(rbind, lapply(seq_len(nrow(looks)), stage_path, looks, design))
  paths$population <- in_order(paths$population)
  paths$count <- in_order(paths$count)
  scenarios <- seq_len(nrow(simulation$effect))
  titles <- vapply(scenarios, name_effects, "", effect = simulation$effect, design$endpoint)
  colours <- label_colours(c("full", subgroup_names(design), levels(paths$population)))
  new_plot(paths, ggplot2::aes(.data$month, .data$value, colour = .data$population)) +
    ggplot2::geom_line(ggplot2::aes(linetype = .data$count, group = .data$stage)) +
    ggplot2::geom_point(ggplot2::aes(size = 100 * .data$probability), paths[paths$is_look, ]) +
    ggplot2::facet_wrap(
      "scenario",
      labeller = ggplot2::as_labeller(stats::setNames(wrap_labels(titles, 32L), scenarios))
    ) +
    ggplot2::scale_colour_manual(
      "Enrolling",
      values = colours,
      limits = levels(paths$population),
      labels = wrap_labels
    ) +
    ggplot2::scale_size_area("Trials at the look (%)", max_size = 4, limits = c(0, 100)) +
    ggplot2::labs(x = "Month", y = NULL, linetype = NULL, title = "Recruitment and the looks") +
    ggplot2::theme(legend.box = "vertical", legend.margin = ggplot2::margin())
}

# The lines that lead to one row of `looks`, from the likeliest look that can come before it.
stage_path <- function(row, looks, design) {
  own <- looks[row, ]
  earlier <- looks[looks$scenario == own$scenario & looks$look == own$look - 1L, ]
  holds_own <- bitwAnd(earlier$selected, own$selected) == own$selected
  from <- earlier[
    order(-(earlier$selected == own$selected), -holds_own, -earlier$probability)[1L],
  ]
  start <- lapply(from[c("month", "enrolled", "outcomes")], function(x) if (is.na(x)) 0 else x)
  closed <- max(own$last_entry, start$month)
  counts <- c("Patients enrolled", if (is_timed(design$endpoint)) "Events" else "Outcomes")
  data.frame(
    own[c("scenario", "population", "probability")],
    month = c(start$month, closed, own$month, start$month, own$month),
    value = c(start$enrolled, own$enrolled, own$enrolled, start$outcomes, own$outcomes),
    count = rep(counts, 3:2),
    stage = 2L * row + rep(0:1, 3:2),
    is_look = c(FALSE, FALSE, TRUE, FALSE, TRUE),
    row.names = NULL
  )
}
