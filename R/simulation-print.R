max_printed_scenarios <- 6L
max_printed_decisions <- 8L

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
    paragraphs(opening_notes(simulation)),
    join_blocks(lapply(printed, scenario_blocks, simulation)),
    if (omitted > 0L) {
      c(blank_line(), paragraphs(paste("And", omitted, "more: use tidy() or plot() to see all.")))
    },
    blank_line(),
    paragraphs(c(
      closing_notes(simulation),
      note_on_failures(simulation),
      note_on_calendar(simulation$truth)
    )),
    caution_blocks(simulation$cautions)
  )
}

opening_notes <- function(simulation) {
  c(
    paste0(
      format_count(simulation$nsim),
      " simulated trials a scenario; ",
      format_analysis(simulation$analysis),
      if (simulation$analysis$conditioning == "cumulative") ", with cumulative conditioning",
      ". Monte Carlo standard errors are in brackets."
    ),
    if (!is.null(simulation$design$endpoint)) format_draw(simulation),
    note_on_nulls(simulation),
    if (!is.null(simulation$design$claims)) {
      paste(
        "One trial can make several of the design's claims, and each total counts at least one.",
        "An interval's claim is in the selected population alone."
      )
    },
    if (is.null(simulation$power)) "It was saved before claims were recorded, so it has no power."
  )
}

closing_notes <- function(simulation) {
  c(
    if (!is.null(simulation$targeting)) note_on_targets,
    promise_notes(simulation$analysis),
    note_on_stops(simulation)
  )
}

note_on_nulls <- function(simulation) {
  endpoint <- simulation$design$endpoint
  nulls <- format_spoken(c(simulation$design$null, simulation$analysis$null), endpoint)
  if (can_succeed(simulation$design) && nulls[[1L]] != nulls[[2L]]) {
    sprintf("The design's claims are against %s, the intervals' against %s.", nulls[1L], nulls[2L])
  } else if (simulation$analysis$null != 0) {
    paste0("Claims are against ", name_effect(simulation$analysis$null, endpoint), ".")
  }
}

note_on_stops <- function(simulation) {
  if ("stop" %in% simulation$results$decision) {
    paste(
      "Naive results that are reported after a stop have no promise.",
      if (length(methods_with(simulation$analysis$method, "promise", "all")) > 0L) {
        "A promise over all trials counts the stops too, so it can cover less of the others."
      }
    )
  }
}

scenario_blocks <- function(scenario, simulation) {
  effects <- name_effects(simulation$effect, scenario, simulation$design$endpoint)
  c(
    heading(paste0("Scenario ", scenario, ": ", effects)),
    paragraphs(format_risks(simulation, scenario)),
    claim_blocks(scenario, simulation),
    paragraphs(format_duration(simulation, scenario)),
    blank_line(),
    calendar_blocks(simulation, scenario),
    coverage_blocks(scenario, simulation)
  )
}

test_labels <- function(tests) {
  unname(c(design = "Design", method_labels)[tests])
}

format_targets <- function(targeting) {
  targets <- ifelse(is.na(targeting$target), "none", targeting$target)
  if (length(unique(targets)) > 1L) {
    targets <- paste0(targets, " (", test_labels(targeting$test), ")")
  }
  paste0("Target: ", toString(unique(targets)), ".")
}

claim_blocks <- function(scenario, simulation) {
  if (is.null(simulation$power)) {
    return(NULL)
  }
  power <- simulation$power[simulation$power$scenario == scenario, ]
  claims <- simulation$claims[simulation$claims$scenario == scenario, ]
  percent <- function(share) format_percent(share, share_se(share, simulation$nsim))
  by_use <- unique(claims$population[order(-claims$probability)])
  claims <- claims[claims$population %in% utils::head(by_use, max_printed_decisions), ]
  first <- claims[!duplicated(claims$population), ]
  by_test <- split(sprintf("%.1f", 100 * claims$probability), factor(claims$test, power$test))
  targeting <- simulation$targeting[simulation$targeting$scenario == scenario, ]
  c(
    table_block(list(
      Test = test_labels(power$test),
      `Power %` = percent(power$power),
      `On target %` = percent(targeting$on_target),
      `Overreach %` = percent(targeting$overreach),
      `False claims %` = percent(power$false_claim)
    )),
    paragraphs(format_targets(targeting)),
    blank_line(),
    if (nrow(first) > 1L) {
      endpoint <- simulation$design$endpoint
      columns <- list(first$population, sprintf("%.4g", as_spoken(first$effect, endpoint) + 0))
      names(columns) <- c("Claims %", capitalise(effect_name(endpoint)))
      c(table_block(c(columns, stats::setNames(by_test, test_labels(power$test)))), blank_line())
    }
  )
}

# A row for each decision, with its other populations below it, and a column for each method.
coverage_blocks <- function(scenario, simulation) {
  results <- promised_results(simulation)
  results <- results[results$scenario == scenario & results$n > 0L, ]
  by_use <- unique(results$decision[order(-results$n)])
  omitted <- by_use[-seq_len(max_printed_decisions)]
  results <- results[!results$decision %in% omitted, ]
  is_first <- !duplicated(results[c("decision", "population")])
  rows <- results[is_first, ]
  is_head <- !duplicated(rows$decision)
  labels <- if (isTRUE(simulation$is_named)) {
    list(rows$decision, Population = rows$population)
  } else {
    list(ifelse(is_head, rows$decision, paste("", rows$population)))
  }
  table_of <- function(title, columns, kept = TRUE) {
    columns <- lapply(c(labels, columns), `[`, kept)
    table_block(stats::setNames(columns, c(title, names(columns)[-1L])), left = length(labels))
  }
  by_method <- function(methods, format) {
    column <- function(method) {
      own <- results$method %in% method
      replace(rep("-", nrow(rows)), cumsum(is_first)[own], format(results[own, ]))
    }
    stats::setNames(lapply(methods, column), method_labels[methods])
  }
  coverage <- by_method(simulation$analysis$method, function(x) {
    format_percent(x$coverage, x$coverage_se)
  })
  widths <- by_method(
    setdiff(results$method[!is.na(results$width_ratio)], "naive"),
    function(x) ifelse(is.na(x$width_ratio), "-", sprintf("%.2f", x$width_ratio))
  )
  biases <- by_method(simulation$analysis$method, function(x) {
    se <- sqrt(pmax(x$rmse^2 - x$bias^2, 0) / x$n)
    ifelse(is.na(x$bias), "-", with_se(x$bias, se, planned_se(simulation$design, 1L)))
  })
  bias_title <- if (is_ratio(simulation$design$endpoint)) "Bias of the log" else "Bias"
  is_analysed <- !is.na(rows$population)
  shares <- format_percent(rows$probability, share_se(rows$probability, simulation$nsim))
  c(
    table_of("Coverage %", c(list(`Trials %` = ifelse(is_head, shares, "")), coverage)),
    if (length(widths) > 0L) c(blank_line(), table_of("Width ratio", widths, is_analysed)),
    if (any(is_analysed)) c(blank_line(), table_of(bias_title, biases, is_analysed)),
    if (length(omitted) > 0L) {
      paragraphs(paste("And", length(omitted), "rarer decisions: see tidy()."))
    }
  )
}

format_duration <- function(simulation, scenario) {
  looks <- simulation$looks[simulation$looks$scenario == scenario, ]
  failed <- c(simulation$refused[scenario], simulation$exhausted[scenario])
  costs <- c(
    simulation$patients[[scenario]],
    simulation$enrolled[scenario],
    simulation$months[scenario]
  )
  names(costs) <- c(size_unit(simulation$design), "patients enrolled", "months")[seq_along(costs)]
  paste0(
    "Expected ",
    paste0(names(costs), ": ", format_tenths(costs), collapse = "; "),
    ". Trials ending at each look, in percent: ",
    toString(format_tenths(100 * looks$probability)),
    ".",
    paste(
      sprintf(
        c(" Refused: %.1f%%.", " Out of patients: %.1f%%.")[which(failed > 0)],
        100 * failed[failed > 0]
      ),
      collapse = ""
    )
  )
}

format_risks <- function(simulation, scenario) {
  endpoint <- simulation$truth$endpoint
  if (!is.null(endpoint$control)) {
    treated <- format_share(treated_risks(endpoint, simulation$effect[scenario, ]))
    risks <- paste(
      treated,
      "against",
      format_share(endpoint$control),
      "in",
      colnames(simulation$effect)
    )
    paste0("Risks, treatment against control: ", toString(risks), ".")
  }
}

calendar_blocks <- function(simulation, scenario) {
  calendar <- simulation$calendar
  rows <- which(calendar$scenario == scenario & calendar$probability >= 0.005)
  if (length(rows) == 0L) {
    return(NULL)
  }
  columns <- list(
    Look = as.character(calendar$look),
    Enrolling = calendar$population,
    `Trials %` = format_tenths(100 * calendar$probability),
    Month = format_tenths(calendar$month),
    Patients = format_whole(calendar$enrolled)
  )
  c(table_block(lapply(columns, `[`, rows), left = 2L), blank_line())
}

format_percent <- function(share, se) {
  ifelse(is.na(share), "-", sprintf("%.1f (%.2f)", 100 * share, 100 * se))
}
