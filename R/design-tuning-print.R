# What `tune_design()` did, as a design keeps it.

# The share of the effects at which a tuned design's power is given too.
smaller_effect <- 0.8

tuning_blocks <- function(design) {
  if (is.null(design$tuning)) {
    return(NULL)
  }
  c(blank_line(), paragraphs(format_tuned_for(design)), comparison_blocks(design))
}

comparison_blocks <- function(design) {
  tuning <- design$tuning
  percent <- function(share) format_tenths(100 * share)
  cost <- if (design$tuned$cost == "months") format_tenths else format_whole
  scenarios <- c(
    list(Scenario = as.character(tuning$scenario)),
    scenario_columns(design$tuned$effect, tuning$target, design)
  )
  figures <- list(
    scenarios$Scenario,
    percent(tuning$power_before),
    percent(tuning$power_after),
    percent(tuning$power_smaller),
    cost(tuning$cost_before),
    cost(tuning$cost_after)
  )
  unit <- capitalise(cost_unit(design))
  names(figures) <- c(
    "Scenario",
    "Power % before",
    "after",
    "at 4/5 of effects",
    paste(unit, "before"),
    "after"
  )
  c(
    table_block(c(scenarios, list(`Weight %` = format_whole(100 * tuning$weight))), left = 3L),
    blank_line(),
    table_block(figures),
    blank_line(),
    table_block(stats::setNames(
      as.list(design$tuned$changes),
      c("What changed", "Before", "After")
    )),
    blank_line(),
    paragraphs(c(format_saving(design), format_widths(design$tuned$widths)))
  )
}

cost_unit <- function(design) {
  if (design$tuned$cost == "months" || !is.null(design$recruitment)) {
    design$tuned$cost
  } else {
    size_unit(design)
  }
}

format_tuned_for <- function(design) {
  tuned <- design$tuned
  paste0(
    "Tuned for the fewest expected ",
    cost_unit(design),
    " with ",
    format_share(tuned$target),
    " power ",
    if (isTRUE(tuned$has_several_targets)) {
      "for a claim in any of each scenario's targets, by "
    } else {
      "in each scenario's target, by "
    },
    if (tuned$test == "design") "its own test" else paste("the", tuned$test, "interval"),
    if (is.finite(tuned$max_size)) {
      paste(", and at most", format_count(tuned$max_size), size_unit(design))
    },
    ". It was then measured on ",
    format_count(tuned$nsim),
    if (is.null(design$endpoint)) " fresh trials" else " fresh trials of simulated patients",
    " a scenario."
  )
}

format_saving <- function(design) {
  tuning <- design$tuning
  saving <- 1 - sum(tuning$weight * tuning$cost_after) / sum(tuning$weight * tuning$cost_before)
  if (identical(design$tuned$changes$before, design$tuned$changes$after)) {
    return("No better design of this form was found.")
  }
  paste0(
    "It expects ",
    sprintf("%.1f", 100 * abs(saving)),
    if (saving >= 0) "% fewer " else "% more ",
    cost_unit(design),
    " than the given design",
    if (min(tuning$power_before, na.rm = TRUE) < design$tuned$target - 0.007) {
      ", which lacks the power."
    } else {
      "."
    }
  )
}

format_widths <- function(ratios) {
  ratios <- ratios[is.finite(ratios)]
  if (length(ratios) > 0L) {
    changes <- sprintf("%+.0f%% (%s)", round(100 * (ratios - 1)) + 0, names(ratios))
    paste0("The 95% intervals' widths change by about ", and_list(changes), ".")
  }
}
