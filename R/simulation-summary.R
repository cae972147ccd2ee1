# A simulation in one short table.

#' @rdname simulate_trials
#' @param object A result of `simulate_trials()`. Its `summary()` is one table for all scenarios,
#'   beside a fixed trial with the same power on target.
#' @export
summary.cumau_simulation <- function(object, ...) {
  check_method_call()
  new_object("cumau_simulation_summary", simulation = check_simulation(object))
}

#' @export
print.cumau_simulation_summary <- function(x, ...) {
  check_method_call()
  print_blocks(x, simulation_summary_blocks(x))
}

# nolint start: object_name_linter, object_length_linter. This is a method of knitr's generic.
#' @exportS3Method knitr::knit_print
knit_print.cumau_simulation_summary <- function(x, ...) {
  knit_blocks(simulation_summary_blocks(x))
}
# nolint end

simulation_summary_blocks <- function(x) {
  simulation <- check_object(x, "cumau_simulation_summary")$simulation
  tuned <- if (!is.null(simulation$design$tuning)) paragraphs(format_tuned_for(simulation$design))
  c(overview_blocks(simulation), tuned, caution_blocks(simulation$cautions))
}

overview_blocks <- function(simulation) {
  if (is.null(simulation$targeting)) {
    abort_not_recorded("claims")
  }
  design <- simulation$design
  test <- simulation$power$test[[1L]]
  is_own <- simulation$power$test == test
  targeting <- simulation$targeting[is_own, ]
  goal <- c(simulation[c("effect", "nsim")], list(power = targeting$on_target))
  goal$false_claim <- nominal_false_claims(simulation, test)
  fixed <- fixed_trials(design, simulation$truth, goal, targeting$target, test)$full
  fixed$size[targeting$on_target <= goal$false_claim] <- NA
  effects <- apply(simulation$effect, 1L, function(row) {
    toString(format_spoken(row, design$endpoint))
  })
  failed <- simulation$refused + simulation$exhausted
  columns <- c(
    stats::setNames(list(effects), effects_title(design)),
    list(
      Target = ifelse(is.na(targeting$target), "none", targeting$target),
      `On target %` = format_tenths(
        100 * replace(targeting$on_target, is.na(targeting$target), NA)
      ),
      `False claims %` = format_tenths(100 * simulation$power$false_claim[is_own])
    ),
    if (any(failed > 0)) list(`Failed %` = format_tenths(100 * failed)),
    cost_columns(simulation, fixed)
  )
  c(
    table_block(columns, left = 2L),
    blank_line(),
    paragraphs(c(
      paste0(
        if (length(design$prevalence) > 1L) {
          paste0(
            effects_title(design),
            " are in ",
            paste(subgroup_names(design), collapse = ", then in "),
            ". "
          )
        },
        "On target is the power for a claim in the target, by ",
        if (test == "design") {
          "the design's own test"
        } else {
          paste("the", test_labels(test), "interval")
        },
        ". In brackets stands a fixed trial in the full population with that power and ",
        format_share(signif(goal$false_claim, 2L)),
        " false claims, where there is one."
      ),
      format_draw(simulation),
      note_on_failures(simulation),
      note_on_calendar(simulation$truth)
    ))
  )
}

nominal_false_claims <- function(simulation, test) {
  design <- simulation$design
  if (test != "design") {
    tail_of(1 - simulation$analysis$level, simulation$analysis)
  } else if (is.null(design$closed)) {
    design$alpha %||% 0.025
  } else {
    closed_level(design)
  }
}

cost_columns <- function(simulation, fixed) {
  beside <- function(own, other, format) {
    paste0(format(own), ifelse(is.na(fixed$size), "", paste0(" (", format(other), ")")))
  }
  unit <- size_unit(simulation$design)
  columns <- list()
  columns[[capitalise(unit)]] <- beside(simulation$patients, fixed$size, format_whole)
  if (!is.null(simulation$months)) {
    columns$Patients <- beside(simulation$enrolled, fixed$enrolled, format_whole)
    columns$Months <- beside(simulation$months, fixed$months, format_tenths)
  }
  columns
}

# What was drawn, and how that differed from the plan.
format_draw <- function(simulation) {
  truth <- simulation$truth
  if (is.null(truth)) {
    return("The trials have normal estimates with the design's standard errors, and no patients.")
  }
  differs <- function(field) !identical(truth[[field]], simulation$design[[field]])
  in_subgroups <- function(values) toString(paste(names(truth$prevalence), "=", values))
  level <- endpoint_column(truth$endpoint)
  changes <- c(
    if (differs("prevalence")) {
      paste0("Prevalence: ", in_subgroups(format_rounded(truth$prevalence)), ".")
    },
    if (differs("endpoint")) {
      c(
        format_endpoint(truth$endpoint),
        sprintf("%s: %s.", names(level), lapply(level, in_subgroups))
      )
    },
    if (differs("recruitment")) format_recruitment(truth$recruitment)
  )
  paste(
    c(
      "The trials have simulated patients, and are analysed as real ones would be.",
      if (length(changes) > 0L) c("They turn out otherwise than planned.", changes)
    ),
    collapse = " "
  )
}
