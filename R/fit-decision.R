#' Apply a design's rule to stage 1
#'
#' @inheritParams cumau_ci
#' @return A `cumau_decision`, whose `$selected` holds the names of the subgroups that continue
#'   (`character(0)` for a stop). Printing it gives the reason.
#' @examples
#' design <- enrichment_design(c(lobar = 0.5, basal_ganglia = 0.5), rule_futility(0.025))
#' decision <- interim_decision(design, stage1 = c(0.09, -0.06))
#' decision
#' decision$selected
#' @export
interim_decision <- function(design, stage1) {
  check_call()
  check_design(design)
  decide(design, read_stage1(stage1, design, needs_se = uses_z(design)))
}

decide <- function(design, stage1) {
  case <- deciding_cases(design, stage1$estimate, stage1$se)
  new_object(
    "cumau_decision",
    selected = subgroup_names(design)[selected_by(case, design)[[1L]]],
    case = case,
    design = design,
    stage1 = stage1
  )
}

# The case that decides each trial, or 0. `estimates` has a column a trial.
deciding_cases <- function(design, estimates, se1) {
  from_rust(rust_decide(rust_design(design, se1), as.double(estimates)))$case
}

selected_by <- function(cases, design) {
  c(list(integer()), design$cases$selected)[cases + 1L]
}

selected_members <- function(decision) {
  match(decision$selected, subgroup_names(decision$design))
}

decision_label <- function(decision) {
  population_label(selected_members(decision), subgroup_names(decision$design))
}

format_decision <- function(decision) {
  action <- format_action(selected_members(decision), subgroup_names(decision$design))
  paste0("Interim decision: ", action, ".")
}

# The conditions that were tried, and the stage 1 values that they saw.
format_reason <- function(decision) {
  cases <- decision$design$cases
  tried <- seq_len(if (decision$case == 0L) length(cases$condition) else decision$case)
  verdicts <- paste(
    cases$condition[tried],
    ifelse(tried == decision$case, "holds", "does not hold")
  )
  verdicts <- verdicts[cases$condition[tried] != "TRUE"]
  if (length(verdicts) == 0L) {
    return("The rule always decides so.")
  }
  if (length(verdicts) > 6L) {
    verdicts <- c(
      paste("the first", length(verdicts) - 1L, "cases do not hold"),
      verdicts[[length(verdicts)]]
    )
  }
  values <- c(rule_inputs(decision, tried), cases$values)
  paste0(
    "Reason: ",
    paste(verdicts, collapse = "; "),
    if (length(values) > 0L) paste(". Here", format_values(values, format_statistic)),
    "."
  )
}

# The estimates and z statistics that appear in some of the cases.
rule_inputs <- function(decision, case_numbers) {
  design <- decision$design
  operation <- design$cases$operation
  used <- which(operation %in% c("estimate", "z") & cumsum(operation == "case") %in% case_numbers)
  input <- function(token) {
    members <- from_bits(design$cases$value[[token]], length(design$prevalence))
    mean <- population_mean(members, design, decision$stage1)
    # What the rule takes for zero should not print as 5.55e-17.
    if (abs(mean[["estimate"]]) < 1e-15 * max(abs(decision$stage1$estimate[members]))) {
      mean[["estimate"]] <- 0
    }
    name <- toString(quote_names(subgroup_names(design)[members]))
    if (length(members) == length(design$prevalence)) {
      name <- "full"
    } else if (length(members) > 1L) {
      name <- paste0("pooled(", name, ")")
    }
    if (operation[[token]] == "z") {
      stats::setNames(mean[["estimate"]] / mean[["se"]], paste0("z(", name, ")"))
    } else {
      stats::setNames(mean[["estimate"]], name)
    }
  }
  unlist(lapply(used[!duplicated(paste(operation, design$cases$value)[used])], input))
}

#' @export
print.cumau_decision <- function(x, ...) {
  check_object(x, "cumau_decision")
  print_lines(x, wrap(c(format_decision(x), format_reason(x))))
}
