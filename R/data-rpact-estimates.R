#' Estimates at every look, from an rpact data set
#'
#' Turns a two-arm result of [rpact::getDataset()] into the `looks` table that [cumau_ci()] takes.
#' As in rpact, group 1 is the treatment and group 2 the control.
#'
#' | Data | Estimate |
#' | --- | --- |
#' | means | mean difference, with the variance pooled over the arms |
#' | rates | risk difference, with Wald's standard error |
#' | log-rank statistics | log hazard ratio, as rpact estimates it |
#' | expected events | Peto's log hazard ratio, `(events - expected) / variance` |
#'
#' For means and survival, `estimate / se` is rpact's cumulative test statistic. For rates it is
#' not, since rpact tests with the pooled rate. Peto's estimate differs from rpact's hazard ratio,
#' which takes `events` for the total of both arms.
#'
#' A single population is the subgroup `S1`. Stratified data keep rpact's names for the disjoint
#' cells, such as `S1`, `S2`, `S12` and `R`. Unstratified means or rates for `S1` and `F` become
#' `S1` and `R` by subtraction. Any other overlap is an error.
#'
#' @param dataset A result of [rpact::getDataset()], entered stage-wise or cumulatively. Expected
#'   events must be cumulative.
#' @return A table as from [look_estimates()], in which a dropped subset repeats its last row. For
#'   survival data `n` and the counts are `NA`, and `df` is `Inf`.
#' @examplesIf requireNamespace("rpact", quietly = TRUE)
#' dataset <- rpact::getDataset(
#'   S1 = rpact::getDataset(n1 = c(20, 30), n2 = c(20, 30), events1 = c(9, 16), events2 = c(4, 9)),
#'   R = rpact::getDataset(n1 = c(45, NA), n2 = c(44, NA), events1 = c(8, NA), events2 = c(9, NA))
#' )
#' rpact_estimates(dataset)
#' @export
rpact_estimates <- function(dataset) {
  check_call()
  kind <- Find(function(kind) inherits(dataset, kind), names(rpact_kinds))
  if (is.null(kind)) {
    abort_argument("dataset", "a result of rpact::getDataset()", dataset)
  }
  require_package("rpact", "to read its data sets")
  with_table_cautions(estimate_dataset(dataset, rpact_kinds[[kind]]))
}

estimate_dataset <- function(dataset, kind) {
  cells <- disjoint_cells(rpact_cells(dataset, kind), kind$measure)
  looks <- max(lengths(cells))
  follow <- function(stages, subgroup) {
    fits <- if (kind$measure == "log_hazard_ratio") {
      log_rank_fits(stages, subgroup)
    } else {
      fits <- Map(compare_summaries, stages, kind$measure, subgroup, seq_along(stages))
      with_model_se(with_own_means(fits, stages), check_model(fits[[length(fits)]]))
    }
    fits[pmin(seq_len(looks), length(fits))]
  }
  arms <- c(control = "group 2", treated = "group 1")
  assumed <- summary_assumptions(kind$measure)
  looks_table(Map(follow, cells, names(cells)), kind$measure, arms, assumed)
}

# The cumulative fields of each class of data set, under this package's names. A class comes before
# the one that it extends.
rpact_kinds <- list(
  DatasetMeans = list(
    measure = "mean_difference",
    groups = 2:1,
    fields = c(n = "overallSampleSizes", mean = "overallMeans", sd = "overallStDevs")
  ),
  DatasetRates = list(
    measure = "risk_difference",
    groups = 2:1,
    fields = c(n = "overallSampleSizes", events = "overallEvents")
  ),
  DatasetEnrichmentSurvival = list(
    measure = "log_hazard_ratio",
    groups = 1L,
    fields = c(
      events = "overallEvents",
      expected = "overallExpectedEvents",
      variance = "overallVarianceEvents"
    )
  ),
  DatasetSurvival = list(
    measure = "log_hazard_ratio",
    groups = 1L,
    fields = c(events = "overallEvents", z = "overallLogRanks", ratio = "overallAllocationRatios")
  )
)

# For each subset, the cumulative summaries at each stage until it was dropped, control first.
rpact_cells <- function(dataset, kind) {
  groups <- dataset$groups
  if (!setequal(groups, kind$groups)) {
    abort_cumau(
      "{.arg dataset} must compare two arms, but has
       {length(unique(groups)) + 2L - length(kind$groups)}.",
      i = "Enter one treatment and its control."
    )
  }
  stages <- dataset$stages
  subsets <- as.character(dataset$subsets)
  if (all(is.na(subsets) | subsets == "")) {
    subsets <- rep("S1", length(stages))
  }
  values <- lapply(kind$fields, function(field) dataset[[field]])
  if ("variance" %in% names(values) && all(is.na(values$variance))) {
    abort_cumau(
      "{.arg dataset} has no cumulative variances, as rpact does not add up stage-wise ones.",
      i = "Enter {.arg cumEvents}, {.arg cumExpectedEvents} and {.arg cumVarianceEvents}."
    )
  }
  is_given <- stats::complete.cases(values)
  read_subset <- function(subset) {
    rows <- lapply(sort(unique(stages)), function(stage) {
      found <- which(is_given & subsets == subset & stages == stage)
      found[match(kind$groups, groups[found], 0L)]
    })
    is_whole <- lengths(rows) == length(kind$groups)
    if (!is_whole[[1L]] || any(lengths(rows)[cumsum(!is_whole) > 0L] > 0L)) {
      abort_cumau(
        "{.arg dataset} has incomplete data for {.val {subset}} at stage {which.min(is_whole)}."
      )
    }
    lapply(rows[is_whole], function(rows) lapply(values, `[`, rows))
  }
  lapply(stats::setNames(nm = unique(subsets)), read_subset)
}

# Unstratified data give the full population `F`, which overlaps its subsets.
disjoint_cells <- function(cells, measure) {
  if (!"F" %in% names(cells)) {
    return(cells)
  }
  reason <- if (!setequal(names(cells), c("S1", "F"))) {
    "several subsets may share patients, in unknown numbers"
  } else if (measure == "log_hazard_ratio") {
    "log-rank statistics cannot be subtracted"
  } else if (length(cells[["F"]]) > length(cells$S1)) {
    "F has a stage at which S1 is not given"
  }
  if (!is.null(reason)) {
    abort_overlap(reason)
  }
  rest <- Map(subtract_summaries, cells[["F"]], cells$S1[seq_along(cells[["F"]])])
  for (stage in seq_along(rest)[-1L]) {
    gained <- rest[[stage]]$n - rest[[stage - 1L]]$n
    new_events <- rest[[stage]]$events - rest[[stage - 1L]]$events
    if (any(gained < 0, new_events < 0, new_events > gained)) {
      abort_overlap(paste("S1 gains more than F can hold at stage", stage))
    }
    # Rounding in the subtraction must not pass for new data.
    if (all(gained == 0)) {
      rest[[stage]] <- rest[[stage - 1L]]
    }
  }
  list(S1 = cells$S1, R = rest)
}

abort_overlap <- function(reason) {
  abort_cumau(
    "Cannot split the unstratified {.arg dataset} into disjoint subgroups: {reason}.",
    i = "Enter the data by stratum, as in {.code getDataset(S1 = ..., R = ...)}."
  )
}

subtract_summaries <- function(full, part) {
  n <- full$n - part$n
  if (any(n < 1)) {
    abort_overlap("an arm of F has no patient outside S1")
  }
  if (!is.null(full$events)) {
    events <- full$events - part$events
    if (any(events < 0 | events > n)) {
      abort_overlap("the events in S1 do not fit those in F")
    }
    return(list(n = n, events = events))
  }
  mean <- (full$n * full$mean - part$n * part$mean) / n
  total <- (full$n - 1) * full$sd^2
  squares <- total - (part$n - 1) * part$sd^2 - part$n * n / full$n * (part$mean - mean)^2
  if (any(squares < -1e-10 * total)) {
    abort_overlap("the standard deviation in F is too small for it to hold S1")
  }
  list(n = n, mean = mean, sd = sqrt(pmax(squares, 0) / pmax(n - 1, 1)))
}

# rpact's closed test takes each stage's means with that stage's own variance, and so does ours.
with_own_means <- function(fits, stages) {
  for (look in seq_along(stages)[-1L]) {
    gained <- stages[[look]]$n - stages[[look - 1L]]$n
    if (is.null(stages[[look]]$events) && all(gained > 1)) {
      alone <- function() compare_means(subtract_summaries(stages[[look]], stages[[look - 1L]]))
      fits[[look]]$alone <- tryCatch(alone()[c("estimate", "se")], error = function(refusal) NULL)
    }
  }
  fits
}

# Estimates whose z is rpact's: Peto's from expected events, or else Schoenfeld's.
log_rank_fits <- function(stages, subgroup) {
  fit <- function(stage) {
    information <- stage$variance %||% (stage$events * stage$ratio / (1 + stage$ratio)^2)
    z <- stage[["z"]] %||% ((stage$events - stage$expected) / sqrt(information))
    effect <- list(estimate = z / sqrt(information), se = 1 / sqrt(information))
    c(check_estimated(effect), list(counts = list(n = c(NA, NA), events = c(NA, NA))))
  }
  fit_look <- function(stage, look) in_subgroup(subgroup, look, "log_hazard_ratio", fit(stage))
  fits <- Map(fit_look, stages, seq_along(stages))
  with_model_se(fits, list(model_se = function(seen, counts) fits[[seen]]$se, df = Inf), identity)
}
