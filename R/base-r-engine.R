# The R engine's tasks, one at a time. They work on a model, in standard errors from the observed
# estimate: its `law_at(effect, reach)`, its `umvcue()`, and whether it is `on_edge`.

# The R engine's side of `solve_rows()`.
solve_in_r <- function(task, rows, done) {
  row <- row_inputs(rows, done + 1)
  # A later window with both ends missing is just unused.
  if (anyNA(vapply(row, `[[`, 0, 1L)) || any(is.na(row$lower) != is.na(row$upper))) {
    return(list(NA_real_, NA_real_))
  }
  se <- pool_se(row$se1, row$se2)
  windows <- standardise_windows(merge_windows(row$lower, row$upper), row$x, se)
  model <- theorem_model(row$se1 / se, row$se2 / se, windows)
  or_give_up(
    as.list(run_task(task, model, row$x, se, row$parameter, row$parameter)),
    function(failure, code) list(failure = failure, index = done + 1)
  )
}

run_task <- function(task, model, estimate, se, alpha, null) {
  if (task$name == "p_value") {
    p_value_in_r(task, model, (null - estimate) / se)
  } else {
    estimate + se * locate_in_r(task, model, alpha)
  }
}

# Any error or warning from `integrate()` or `uniroot()` means that there is no result.
or_give_up <- function(code, give_up) {
  problem <- tryCatch(return(code), error = identity, warning = identity)
  # A time limit that runs out is the caller's business.
  if (is_time_limit(problem)) stop(problem) else give_up(conditionMessage(problem), problem$code)
}

stop_in_region <- function(failure) {
  stop(errorCondition(failure, code = "region"))
}

theorem_model <- function(se1, se2, windows) {
  # A window of no width is the limit of narrow ones.
  windows$width <- pmax(windows$width, 1e-100)
  inputs <- list(se1 = se1, se2 = se2, se = 1, windows = windows)
  list(
    law_at = function(effect, reach) conditional_law(effect, inputs, reach),
    umvcue = function() if (se2 < Inf) umvcue(inputs, 0) else NA_real_,
    on_edge = se2 == Inf && 0 %in% range(windows$lower, windows$upper)
  )
}

is_time_limit <- function(problem) {
  conditionMessage(problem) %in%
    gettext(c("reached elapsed time limit", "reached CPU time limit"), domain = "R")
}

merge_windows <- function(lower, upper) {
  kept <- which(if (any(lower < upper, na.rm = TRUE)) lower < upper else lower == upper)
  kept <- kept[order(lower[kept])]
  reached <- cummax(upper[kept])
  opens <- c(TRUE, lower[kept][-1L] > reached[-length(kept)])
  lower <- lower[kept][opens]
  upper <- reached[c(opens[-1L], TRUE)]
  list(lower = lower, upper = upper, width = upper - lower)
}

locate_in_r <- function(task, model, alpha) {
  if (task$name != "region" && model$on_edge) {
    return(if (task$name == "interval") c(-Inf, Inf) else NA_real_)
  }
  smallest_tail <- if (task$name %in% c("interval", "region")) min(alpha, 1 - alpha) else 0.5
  law_at <- function(effect) model$law_at(effect, -qnorm(1e-14 * smallest_tail))
  bound <- function(side, p) effect_with_tail(law_at, 0, side, p)
  switch(
    task$name,
    region = critical_values(law_at(0), alpha),
    mle = maximum_likelihood(law_at, 0),
    median_unbiased = bound(1, 0.5),
    umvcue = model$umvcue(),
    estimate = if (test_name(task) == "cumau") maximum_likelihood(law_at, 0) else bound(1, 0.5),
    interval = switch(
      test_name(task),
      cumau = cumau_limits(law_at, 0, alpha),
      ctost = c(bound(1, alpha / 2), bound(-1, alpha / 2)),
      greater = c(bound(1, alpha), Inf),
      less = c(-Inf, bound(-1, alpha))
    )
  )
}

p_value_in_r <- function(task, model, null) {
  if (model$on_edge) {
    return(1)
  }
  law <- model$law_at(null, reach = 37.5)
  min(
    1,
    switch(
      test_name(task),
      cumau = umpu_p_value(law, 0),
      ctost = 2 * min(law$tail(0, -1), law$tail(0, 1)),
      greater = law$tail(0, 1),
      less = law$tail(0, -1)
    )
  )
}

# One-sided, the two methods coincide.
test_name <- function(task) {
  if (task$alternative == "two.sided") task$method else task$alternative
}

# An estimate or limits, from the effect at which a higher outcome has a given chance.
equal_tailed <- function(task, effect_with, alpha) {
  switch(
    if (task$name == "interval") task$alternative else task$name,
    estimate = effect_with(0.5),
    two.sided = c(effect_with(alpha / 2), effect_with(1 - alpha / 2)),
    greater = c(effect_with(alpha), Inf),
    less = c(-Inf, effect_with(1 - alpha))
  )
}
