max_printed_scenarios <- 6L
max_printed_decisions <- 12L

#' @export
print.cumau_simulation <- function(x, ...) {
  check_method_call()
  print_blocks(x, simulation_blocks(check_simulation(x)))
}

# nolint start: object_name_linter. This is a method of knitr's generic.
#' @exportS3Method knitr::knit_print
knit_print.cumau_simulation <- function(x, ...) {
  knit_blocks(simulation_blocks(check_simulation(x)))
}
# nolint end

simulation_blocks <- function(simulation) {
  printed <- seq_len(min(nrow(simulation$effect), max_printed_scenarios))
  omitted <- nrow(simulation$effect) - length(printed)
  c(
    paragraphs(c(
      paste0(
        format_count(simulation$nsim),
        " simulated trials a scenario; ",
        format_analysis(simulation$analysis),
        if (simulation$analysis$conditioning == "cumulative") ", with cumulative conditioning",
        ". Monte Carlo standard errors are in brackets."
      ),
      if ("hybrid" %in% simulation$analysis$method) {
        "The hybrid promise is for all trials together, not for each decision."
      }
    )),
    join_blocks(lapply(printed, scenario_blocks, simulation)),
    if (omitted > 0L) {
      c(blank_line(), paragraphs(paste("And", omitted, "more: use tidy() or plot() to see all.")))
    }
  )
}

scenario_blocks <- function(scenario, simulation) {
  results <- simulation$results[simulation$results$scenario == scenario, ]
  by_use <- unique(results$decision[order(-results$n)])
  omitted <- by_use[-seq_len(max_printed_decisions)]
  results <- results[!results$decision %in% omitted, ]
  is_primary <- is_primary_row(results) | results$decision == "stop"
  decisions <- results[!duplicated(results$decision), ]
  shares <- format_percent(decisions$probability, share_se(decisions$probability, simulation$nsim))
  co_primary <- function(decision) {
    c(
      heading(paste("Subgroups, after the decision", decision), depth = 2L),
      characteristics_block(results[!is_primary & results$decision == decision, ], "population")
    )
  }
  c(
    heading(paste0("Scenario ", scenario, ": ", format_scenario_effects(simulation, scenario))),
    characteristics_block(results[is_primary, ], "decision", shares),
    paragraphs(c(
      if (length(omitted) > 0L) paste("And", length(omitted), "rarer decisions: see tidy()."),
      format_duration(simulation, scenario)
    )),
    join_blocks(lapply(unique(results$decision[!is_primary]), co_primary))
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
characteristics_block <- function(results, by, shares = NULL) {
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
  table_block(stats::setNames(c(list(labels), columns), c("", keys)))
}

format_percent <- function(share, se) {
  ifelse(is.na(share), "-", sprintf("%.1f (%.2f)", 100 * share, 100 * se))
}
