# A subgroup's history is its fit at each look. Together they make a table of looks.

follow_subgroup <- function(patients, rows, subgroup, analysis, schedule) {
  first_look <- schedule$first_look[rows]
  fits <- vector("list", schedule$looks)
  previous <- NULL
  for (look in seq_along(fits)) {
    seen <- rows[first_look <= look]
    outcome <- schedule$outcome_at(look, seen)
    if (!identical(outcome, previous)) {
      fit <- estimate_subgroup(patients, seen, outcome, subgroup, analysis, look)
    }
    fits[[look]] <- fit[c("estimate", "se", "counts", "df")]
    previous <- outcome
  }
  check_model(fit)
  in_subgroup(
    subgroup,
    NULL,
    analysis$measure,
    with_model_se(fits, fit, function(look) first_look <= look)
  )
}

# Gives each look's fit the `model_se` and `df` that the `last` implies. Weighting looks by their
# own estimated variances is what would cost coverage in a small trial.
with_model_se <- function(fits, last, seen_at = function(look) NULL) {
  implied <- vapply(seq_along(fits), function(i) last$model_se(seen_at(i), fits[[i]]$counts), 0)
  # A look knows no more than any later one.
  model_se <- rev(cummax(rev(implied)))
  revise <- function(fit, se) {
    utils::modifyList(fit, list(model_se = se, df = last$df, look_df = fit[["df"]] %||% last$df))
  }
  Map(revise, fits, model_se)
}

# `histories` has a list of fits, one a look, under each subgroup's name.
looks_table <- function(histories, measure, arms, assumed) {
  looks <- seq_along(histories[[1L]])
  fits <- unlist(lapply(looks, function(look) lapply(unname(histories), `[[`, look)), FALSE)
  columns <- lapply(stats::setNames(nm = c("model_se", "df", "look_df")), function(name) {
    vapply(fits, `[[`, 0, name)
  })
  null_se <- vapply(fits, function(fit) null_se_of(fit$se, fit$counts, measure), 0)
  columns$null_se <- if (!anyNA(null_se)) null_se
  keys <- list(
    look = rep(looks, each = length(histories)),
    subgroup = rep(names(histories), length(looks))
  )
  estimate_table(keys, fits, measure, arms, assumed, columns)
}
