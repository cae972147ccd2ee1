# What `sample_size()` found, as a design keeps it.

note_on_targets <- paste(
  "The target is the largest population that the design can claim and whose subgroups all benefit.",
  "A claim overreaches if its population holds a subgroup that does not."
)

sizing_blocks <- function(sizing) {
  if (is.null(sizing)) {
    return(NULL)
  }
  targeting <- sizing$targeting
  numbers <- seq_along(sizing$power)
  percent <- function(share) sprintf("%.1f", 100 * share)
  patients <- function(count, otherwise) ifelse(is.na(count), otherwise, format_count(round(count)))
  # An older sizing lacks some columns.
  table_of <- function(..., left = 1L) {
    columns <- Filter(length, list(Scenario = as.character(numbers), ...))
    c(table_block(columns, left), blank_line())
  }
  c(
    blank_line(),
    paragraphs(format_goal(sizing)),
    table_of(
      Effects = vapply(numbers, format_effects, "", effect = sizing$effect),
      Target = ifelse(is.na(targeting$target), "none", targeting$target),
      left = 3L
    ),
    table_of(
      `Power %` = percent(sizing$power),
      `On target %` = percent(targeting$on_target),
      `Overreach %` = percent(targeting$overreach)
    ),
    table_of(
      `Expected patients` = patients(sizing$patients),
      `Fixed trial` = patients(sizing$fixed, "no benefit"),
      `Fixed, in the target` = patients(as.double(sizing$fixed_target), "-")
    ),
    paragraphs(notes_on_sizing(sizing))
  )
}

format_goal <- function(sizing) {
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
    " simulated trials."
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
