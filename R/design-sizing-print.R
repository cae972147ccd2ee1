# What `sample_size()` found, as a design keeps it.

note_on_targets <- paste(
  "The target is the largest population that the design can claim and whose subgroups all benefit.",
  "A claim overreaches if its population holds a subgroup that does not."
)

sizing_blocks <- function(design) {
  sizing <- design$sizing
  if (is.null(sizing)) {
    return(NULL)
  }
  targeting <- sizing$targeting
  numbers <- seq_along(sizing$power)
  percent <- function(share) sprintf("%.1f", 100 * share)
  # An older sizing lacks some columns.
  table_of <- function(columns, left = 1L) {
    c(
      table_block(Filter(length, c(list(Scenario = as.character(numbers)), columns)), left),
      blank_line()
    )
  }
  sizes <- list(
    format_whole(sizing$patients),
    `Fixed trial` = format_whole(sizing$fixed, "no benefit"),
    `Fixed, in the target` = format_whole(sizing$fixed_target)
  )
  names(sizes)[[1L]] <- paste("Expected", size_unit(design))
  beside_fixed <- function(name, field, format) {
    fixed <- lapply(sizing$fixed_calendar, function(trial) format(trial[[field]]))
    if (length(fixed) > 0L) {
      table_of(stats::setNames(c(list(format(sizing[[field]])), fixed), c(name, names(sizes)[-1L])))
    }
  }
  c(
    blank_line(),
    paragraphs(format_goal(sizing, design)),
    table_of(scenario_columns(sizing$effect, targeting$target, design), left = 3L),
    table_of(list(
      `Power %` = percent(sizing$power),
      `On target %` = percent(targeting$on_target),
      `Overreach %` = percent(targeting$overreach),
      `Failed %` = if (max(0, sizing$refused, sizing$exhausted) > 0) {
        percent(sizing$refused + sizing$exhausted)
      }
    )),
    table_of(sizes),
    if (size_unit(design) != "patients") {
      beside_fixed("Patients enrolled", "enrolled", format_whole)
    },
    beside_fixed("Months", "months", format_tenths),
    paragraphs(c(notes_on_sizing(sizing), note_on_failures(sizing), note_on_calendar(design)))
  )
}

scenario_columns <- function(effect, targets, design) {
  effects <- vapply(seq_len(nrow(effect)), format_effects, "", effect = effect, design$endpoint)
  columns <- list(effects, ifelse(is.na(targets), "none", targets))
  stats::setNames(columns, c(effects_title(design), "Target"))
}

effects_title <- function(design) {
  paste0(capitalise(effect_name(design$endpoint)), "s")
}

note_on_failures <- function(x) {
  if (max(0, x$refused, x$exhausted) > 0) {
    paste0(
      "A trial fails if the analysis would refuse it, as for an arm without events",
      if (max(x$exhausted) > 0) ", or if its patients run out before its events",
      ". It then makes no claim."
    )
  }
}

note_on_calendar <- function(truth) {
  if (is_timed(truth$endpoint) && is.null(truth$recruitment)) {
    "No recruitment was given, so a steady one gives all events in about twice the median."
  }
}

format_goal <- function(sizing, design) {
  where <- if (is.list(sizing$claim)) {
    paste(" in", paste(unlist(sizing$claim), collapse = ", then in "))
  } else if (identical(sizing$claim, "target")) {
    " in each scenario's target"
  } else if (!is.null(sizing$population)) {
    paste(" in", paste(sizing$population, collapse = " or "))
  }
  paste0(
    "Sized for ",
    format_constant(100 * sizing$target),
    "% power by ",
    if (sizing$test == "design") "its own test" else paste0("method \"", sizing$test, "\""),
    where,
    ", on ",
    format_count(sizing$nsim),
    if (is.null(design$endpoint)) " simulated trials." else " trials of simulated patients."
  )
}

notes_on_sizing <- function(sizing) {
  if (is.null(sizing$targeting)) {
    return(paste(
      "The fixed trial is in the full population, and has the power that was asked for, not the",
      "design's. Size the design again to compare like for like."
    ))
  }
  c(
    note_on_targets,
    paste0(
      "The fixed trials, in the full population and in the target alone, have the power that the ",
      "design has in that scenario, and its ",
      format_constant(signif(100 * sizing$false_claim, 2L)),
      "% of false claims",
      if (sizing$is_worst) " at worst." else " without any effect."
    )
  )
}
