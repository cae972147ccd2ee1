# A stage's data as the analysis uses them: `estimate` and `se` for every subgroup, in the design's
# order. A subgroup without data has a missing estimate and an infinite standard error.

read_stage1 <- function(stage1, design, needs_se = TRUE) {
  subgroups <- subgroup_names(design)
  stage <- read_estimates(stage1, "stage1", subgroups)
  if (anyNA(stage$estimate)) {
    abort_cumau(
      "{.arg stage1} has no estimate for {.val {subgroups[is.na(stage$estimate)]}}.",
      i = "The rule needs every subgroup's stage 1 estimate."
    )
  }
  stage$se <- stage$se %||% if (needs_se) planned_se(design, 1L) else stage$estimate * NA
  stage
}

read_stage2 <- function(stage2, decision) {
  subgroups <- subgroup_names(decision$design)
  members <- selected_members(decision)
  stage <- read_estimates(stage2, "stage2", subgroups, members)
  surplus <- subgroups[!is.na(stage$estimate) & !subgroups %in% decision$selected]
  if (length(surplus) > 0L) {
    abort_contradiction(
      decision,
      "{.arg stage2} has data for {.val {surplus}}, which the rule
                                   did not select."
    )
  }
  check_continued(stage, "stage2", decision)
  stage$se <- stage$se %||% planned_se2(decision)
  stage
}

# Cumulative estimates at the final analysis. Dropped subgroups keep those of stage 1.
read_final <- function(final, decision) {
  subgroups <- subgroup_names(decision$design)
  final <- read_estimates(final, "final", subgroups, selected_members(decision))
  check_continued(final, "final", decision)
  dropped <- !subgroups %in% decision$selected
  set_aside <- subgroups[dropped & !is.na(final$estimate)]
  if (length(set_aside) > 0L) {
    cli::cli_inform(
      "Setting aside {.arg final} for {.val {set_aside}}, which the rule did not select.",
      class = "cumau_message"
    )
  }
  final$se <- final$se %||% (planned_se(decision$design, 1L)^-2 + planned_se2(decision)^-2)^-0.5
  Map(replace, final, list(dropped), lapply(decision$stage1, `[`, dropped))
}

# Stage 2 as the part of each cumulative estimate that is independent of stage 1.
stage2_increment <- function(final, decision) {
  stage1 <- decision$stage1
  subgroups <- subgroup_names(decision$design)
  continued <- subgroups %in% decision$selected
  stage1_share <- (final$se / stage1$se)^2
  stalled <- continued & stage1_share > 1 - 1e-10
  if (any(stalled)) {
    abort_cumau(
      "The information on {.val {subgroups[stalled]}} did not grow after stage 1.",
      x = "The standard error is {describe(stage1$se[stalled])} in {.arg stage1} and
           {describe(final$se[stalled])} in {.arg final}.",
      i = "{.arg final} takes cumulative estimates. Give those from stage 2 alone as {.arg stage2}."
    )
  }
  estimate <- (final$estimate - stage1_share * stage1$estimate) / (1 - stage1_share)
  list(estimate = replace(estimate, !continued, NA), se = final$se / sqrt(1 - stage1_share))
}

planned_se2 <- function(decision) {
  if (length(decision$selected) == 0L) {
    return(rep(Inf, length(decision$design$prevalence)))
  }
  planned_se(decision$design, 2L, selected_members(decision))
}

check_continued <- function(stage, arg, decision) {
  absent <- decision$selected[is.na(stage$estimate[selected_members(decision)])]
  if (length(absent) > 0L) {
    abort_contradiction(
      decision,
      "{.arg {arg}} has no estimate for {.val {absent}}, which the rule
                                   selected to continue."
    )
  }
}

abort_contradiction <- function(decision, problem, envir = parent.frame()) {
  abort_cumau(
    problem,
    i = "{format_decision(decision)}",
    i = "{format_reason(decision)}",
    i = "Intervals for any other decision would be wrong. Check the data, and that the design
         states the rule that the trial followed.",
    envir = rlang::env(envir, decision = decision)
  )
}

# `se` is `NULL` unless the data bring their own. An unnamed vector holds all subgroups, or just
# the `expected` ones.
read_estimates <- function(x, arg, subgroups, expected = seq_along(subgroups)) {
  if (is.data.frame(x)) {
    return(read_estimate_table(x, arg, subgroups))
  }
  if (!is.null(x) && (!is_numeric_or_na(x) || length(dim(x)) > 1L)) {
    abort_argument(arg, "a numeric vector, or a data frame of subgroup, estimate and se", x)
  }
  index <- if (!is.null(names(x))) {
    match_subgroups(names(x), subgroups, arg)
  } else if (length(x) == length(expected)) {
    expected
  } else if (length(x) > 0L) {
    subgroup_order(NULL, length(x), subgroups, arg)
  }
  estimate <- rep(NA_real_, length(subgroups))
  estimate[index] <- check_finite(as.double(x), arg)
  list(estimate = estimate, se = NULL)
}

read_estimate_table <- function(table, arg, subgroups) {
  columns <- read_columns(table, arg, "subgroup", c("estimate", "se"))
  index <- match_subgroups(as.character(columns$subgroup), subgroups, arg)
  given <- !is.na(check_finite(columns$estimate, paste0(arg, "$estimate")))
  invalid <- given & !(is.finite(columns$se) & columns$se > 0)
  if (any(invalid)) {
    abort_cumau(
      "The standard error {.field se} in {.arg {arg}} must be positive and finite, not
       {describe(columns$se[invalid])} for {.val {subgroups[index[invalid]]}}."
    )
  }
  list(
    estimate = replace(rep(NA_real_, length(subgroups)), index[given], columns$estimate[given]),
    se = replace(rep(Inf, length(subgroups)), index[given], columns$se[given])
  )
}
