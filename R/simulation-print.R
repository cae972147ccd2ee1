max_printed_scenarios <- 6L
max_printed_decisions <- 12L

#' @export
print.cumau_simulation <- function(x, ...) {
  x <- check_simulation(x)
  printed <- seq_len(min(nrow(x$effect), max_printed_scenarios))
  omitted <- nrow(x$effect) - length(printed)
  print_lines(
    x,
    c(
      wrap(paste0(
        format_count(x$nsim),
        " simulated trials a scenario; ",
        format_analysis(x$analysis),
        ". ",
        "Monte Carlo standard errors are in brackets."
      )),
      if ("hybrid" %in% x$analysis$method) {
        wrap("The hybrid promise is for all trials together, not for each decision.")
      },
      unlist(lapply(printed, format_scenario, x)),
      if (omitted > 0L) c("", paste("And", omitted, "more: use tidy() or plot() to see all."))
    )
  )
}

format_scenario <- function(scenario, simulation) {
  results <- simulation$results[simulation$results$scenario == scenario, ]
  by_use <- unique(results$decision[order(-results$n)])
  omitted <- by_use[-seq_len(max_printed_decisions)]
  results <- results[!results$decision %in% omitted, ]
  is_primary <- is_primary_row(results) | results$decision == "stop"
  decisions <- results[!duplicated(results$decision), ]
  shares <- format_percent(decisions$probability, share_se(decisions$probability, simulation$nsim))
  co_primary <- function(decision) {
    rows <- results[!is_primary & results$decision == decision, ]
    c(
      "",
      wrap(paste0("Subgroups, after the decision ", decision, ":")),
      format_characteristics(rows, "population")
    )
  }
  c(
    "",
    wrap(paste0("Scenario ", scenario, ": ", format_scenario_effects(simulation, scenario))),
    format_characteristics(results[is_primary, ], "decision", shares),
    if (length(omitted) > 0L) {
      paste("And", length(omitted), "rarer decisions: use tidy() to see all.")
    },
    wrap(format_duration(simulation, scenario)),
    unlist(lapply(unique(results$decision[!is_primary]), co_primary))
  )
}

format_duration <- function(simulation, scenario) {
  looks <- simulation$looks[simulation$looks$scenario == scenario, ]
  paste0(
    "Trials ending at each look, in percent: ",
    toString(sprintf("%.1f", 100 * looks$probability)),
    ". Expected patients: ",
    sprintf("%.1f", simulation$patients[[scenario]]),
    "."
  )
}

format_scenario_effects <- function(simulation, scenario) {
  effects <- stats::setNames(simulation$effect[scenario, ], colnames(simulation$effect))
  format_values(effects, format_statistic)
}

# A column for each value of `by`, and a row for each method's coverage and width.
format_characteristics <- function(results, by, shares = NULL) {
  methods <- unique(results$method[!is.na(results$method)])
  widened <- intersect(setdiff(methods, "naive"), results$method[!is.na(results$width_ratio)])
  section <- function(title, cells) if (length(cells) > 0L) c(title, cells)
  column <- function(key, share) {
    rows <- results[results[[by]] == key, ]
    coverage <- rows[match(methods, rows$method), ]
    ratio <- rows$width_ratio[match(widened, rows$method)]
    c(
      share,
      section("", format_percent(coverage$coverage, coverage$coverage_se)),
      section("", ifelse(is.na(ratio), "-", sprintf("%.2f", ratio)))
    )
  }
  labels <- c(
    if (!is.null(shares)) "Trials %",
    section("Coverage %", sprintf(" %s", method_labels[methods])),
    section("Width ratio", sprintf(" %s", method_labels[widened]))
  )
  keys <- unique(results[[by]])
  columns <- lapply(seq_along(keys), function(i) column(keys[[i]], shares[i]))
  format_table(stats::setNames(c(list(labels), columns), c("", keys)))
}

format_percent <- function(share, se) {
  ifelse(is.na(share), "-", sprintf("%.1f (%.2f)", 100 * share, 100 * se))
}
