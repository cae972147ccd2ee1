# What each stage shows alone, for a closed test.
#
# Cumulative estimates are taken apart by the looks' patients or events where those are known, as
# estimated standard errors need not shrink. Nothing here uses later data.

# The patients, or for a time to an event the events, behind each of a report's estimates.
report_counts <- function(report) {
  count <- function(origin) {
    counts <- origin$counts[[if (is_timed(origin)) "events" else "n"]]
    if (is.null(counts)) NA_real_ else sum(counts)
  }
  if (is.null(report$origin)) NA * report$estimate else vapply(report$origin, count, 0)
}

# The stage that a report adds to the look `before` it, as the core takes a look. It keeps the
# `count` so far, for the next one.
stage_alone <- function(report, before, look, enrolled, design) {
  report[setdiff(guard_fields, names(report))] <- list(NA * report$estimate)
  stage <- c(report[c("estimate", "se", guard_fields)], list(count = report_counts(report)))
  if (look > 1L && !isTRUE(report$is_increment)) {
    stage <- take_apart(stage, report, before)
  }
  tested <- unlist(claims_among(design, enrolled))
  is_lacking <- seq_along(design$prevalence) %in% tested & !(report$is_new & is.finite(stage$se))
  if (any(is_lacking)) {
    abort_cumau(
      "The closed test needs new information from every subgroup that went on, but {report$source}
       adds none for {.val {subgroup_names(design)[is_lacking]}}.",
      i = "The estimates must be cumulative. Without counts from {.fn look_estimates}, their
           standard errors must shrink.",
      i = "If the committee dropped {cli::qty(sum(is_lacking))}{?it/them} against the rule, give
           {.code departed = {look - 1L}}."
    )
  }
  stage <- c(list(look = look, enrolled = enrolled), stage)
  if (design$statistic == "guarded") stage else unguarded(stage)
}

take_apart <- function(stage, report, before) {
  by_count <- before$alone$count / stage$count
  by_se <- ((report$model_se %||% report$se) / before$model_se)^2
  old <- ifelse(is.na(by_count), by_se, by_count)
  new <- ifelse(old < 1 - 1e-10, 1 - old, 0)
  stage$estimate <- (stage$estimate - old * before$estimate) / new
  stage[c("se", "null_se")] <- lapply(stage[c("se", "null_se")], `/`, sqrt(new))
  # A stage pays for the arms' means again, where the look's own model did.
  paid <- pmin(stage$count - stage$look_df, 2)
  stage$look_df <- pmax(pmin(new * stage$look_df, new * stage$count - paid, na.rm = TRUE), 1)
  stage$look_df[is.na(report$look_df) | report$look_df == Inf] <- NA
  # An rpact data set has each stage's own estimate.
  for (i in which(lengths(lapply(report$origin, `[[`, "alone")) > 0L & new > 0)) {
    stage$estimate[[i]] <- report$origin[[i]]$alone$estimate
    stage$se[[i]] <- report$origin[[i]]$alone$se
  }
  stage
}
