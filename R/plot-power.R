# Each test's claims by population, and the expected patients, over the scenarios.

power_plot <- function(simulation) {
  claims <- simulation$claims %||% abort_not_recorded("claims")
  design <- simulation$design
  effect <- as_spoken(simulation$effect, design$endpoint)
  panels <- c(
    paste(test_labels(unique(simulation$power$test)), "(% of trials)"),
    paste("Expected", size_unit(design))
  )
  is_true <- is_true_claim(claims, design, simulation$analysis)
  claims <- data.frame(
    scenario = claims$scenario,
    panel = panels[match(claims$test, unique(simulation$power$test))],
    value = 100 * claims$probability,
    population = in_order(claims$population),
    claim = in_order(ifelse(is_true, "true", "false"), c("false", "true"))
  )
  claims$panel <- in_order(claims$panel, panels)
  patients <- data.frame(
    scenario = seq_len(nrow(effect)),
    panel = in_order(panels[[length(panels)]], panels),
    value = simulation$patients
  )
  # The tests share one range.
  top <- data.frame(scenario = 1L, panel = in_order(panels[-length(panels)], panels), value = 100)
  colours <- label_colours(c("full", colnames(effect), levels(claims$population)))
  new_plot(claims, ggplot2::aes(.data$scenario, .data$value)) +
    ggplot2::geom_col(
      ggplot2::aes(
        fill = .data$population,
        colour = .data$claim,
        group = interaction(.data$population, .data$claim)
      ),
      data = claims[claims$value > 0, ],
      # One trial can make several of a design's claims.
      position = if (is.null(design$claims)) "stack" else "dodge",
      width = 0.7
    ) +
    ggplot2::geom_col(data = patients, fill = "grey60", width = 0.7) +
    ggplot2::geom_blank(data = top) +
    ggplot2::facet_wrap("panel", scales = "free_y", ncol = 3L) +
    ggplot2::scale_x_continuous(
      paste(
        "True",
        tolower(effects_title(design)),
        "in",
        wrap_labels(toString(colnames(effect)), 70L)
      ),
      breaks = seq_len(nrow(effect)),
      labels = apply(effect, 1L, function(row) paste(sprintf("%.3g", row + 0), collapse = "\n")),
      guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    # With limits, the scales also serve a simulation without any claim.
    ggplot2::scale_fill_manual(
      "Claim in",
      values = colours,
      limits = levels(claims$population),
      labels = wrap_labels
    ) +
    ggplot2::scale_colour_manual(
      NULL,
      values = c(true = "transparent", false = "black"),
      limits = levels(claims$claim),
      breaks = "false",
      labels = "False claim",
      guide = ggplot2::guide_legend(override.aes = list(fill = "white"))
    ) +
    ggplot2::labs(y = NULL, title = paste("Claims by population, and expected", size_unit(design)))
}
