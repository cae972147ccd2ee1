# How the reports add up to looks.
#
# A look has, for every subgroup:
# * `estimate`, `se`, `model_se`, `df`: the latest cumulative values;
# * `null_se`, `look_df`: the same, for the guarded test;
# * `is_reported`: whether the look gave any, and `is_new`: whether they were not just repeated;
# * `stage_estimate`, `stage_se`: the independent increment, missing and infinite if there is none;
# * `best_estimate`, `best_se`: the cumulative values when the information last grew.
# It also has its `source` for messages, and whether it was given as an increment.

# The look that a report makes of the one before it.
accrue <- function(report, before) {
  report$model_se <- report$model_se %||% report$se
  for (name in c("df", guard_fields)) {
    report[[name]] <- report[[name]] %||% (report$estimate * NA)
  }
  stage <- list(estimate = report$estimate, se = report$model_se)
  grew <- report$is_new
  if (isTRUE(report$is_increment)) {
    pooled <- pool_estimates(list(estimate = before$best_estimate, se = before$best_se), stage)
    report[guard_fields] <- pool_guards(before, report, pooled$se)
    report$estimate <- pooled$estimate
    report$se <- report$model_se <- pooled$se
  } else if (!is.null(before)) {
    old_share <- (stage$se / before$best_se)^2
    grew <- grew & !is.na(old_share) & old_share < 1 - 1e-10
    stage$estimate <- (stage$estimate - old_share * before$best_estimate) / (1 - old_share)
    stage$se <- stage$se / sqrt(abs(1 - old_share))
  }
  update <- function(name, where, value = report[[name]]) {
    values <- before[[name]] %||% value
    values[where] <- value[where]
    values
  }
  list(
    estimate = update("estimate", report$is_new),
    se = update("se", report$is_new),
    model_se = update("model_se", report$is_new),
    df = update("df", report$is_new & !is.na(report$df)),
    is_reported = report$is_reported,
    is_new = report$is_new,
    stage_estimate = replace(stage$estimate, !grew, NA),
    stage_se = replace(stage$se, !grew, Inf),
    best_estimate = update("best_estimate", grew, report$estimate),
    best_se = update("best_se", grew, report$model_se),
    source = report$source,
    is_increment = isTRUE(report$is_increment),
    null_se = update("null_se", report$is_new),
    look_df = update("look_df", report$is_new)
  )
}

last_look <- function(looks) {
  looks[[length(looks)]]
}

# One field of every look, as a matrix with a row a subgroup.
look_matrix <- function(looks, field) {
  matrix(unlist(lapply(looks, `[[`, field)), ncol = length(looks))
}

# The standard error of an inverse-variance mean. `second` may be infinite.
pool_se <- function(first, second) {
  first / sqrt(1 + (first / second)^2)
}

# That mean, of two estimates that each come with a finite `se`.
pool_estimates <- function(first, second) {
  se <- pool_se(first[["se"]], second[["se"]])
  part <- function(one) one[["estimate"]] * (se / one[["se"]])^2
  list(estimate = part(first) + part(second), se = se)
}

# A population's running estimate at each look: the inverse-variance mean of its estimates from
# the stages so far in which all its subgroups gained information.
running_estimates <- function(weights, looks) {
  stage_of <- function(look) weighted_sum(weights, look$stage_estimate, look$stage_se)
  pool <- function(before, look) {
    stage <- stage_of(look)
    if (stage[["se"]] == Inf) before else unlist(pool_estimates(before, stage))
  }
  steps <- list(stage_of(looks[[1L]]))
  for (look in looks[-1L]) {
    steps[[length(steps) + 1L]] <- pool(last_look(steps), look)
  }
  steps
}
