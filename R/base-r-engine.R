# The R engine's side of `solve_rows()`: one row at a time, in pooled standard errors from `x`.

solve_in_r <- function(task, rows, done) {
  row <- row_inputs(rows, done + 1)
  # A later window with both ends missing is just unused.
  if (anyNA(vapply(row, `[[`, 0, 1L)) || any(is.na(row$lower) != is.na(row$upper))) {
    return(list(NA_real_, NA_real_))
  }
  se <- row$se1 / sqrt(1 + (row$se1 / row$se2)^2)
  windows <- standardise_windows(merge_windows(row$lower, row$upper), row$x, se)
  # A window of no width is the limit of narrow ones.
  windows$width <- pmax(windows$width, 1e-100)
  model <- list(se1 = row$se1 / se, se2 = row$se2 / se, se = 1, windows = windows)
  give_up <- function(problem) list(failure = conditionMessage(problem), index = done + 1)
  tryCatch(
    as.list(
      if (task$name == "p_value") {
        p_value_in_r(task, model, (row$parameter - row$x) / se)
      } else {
        row$x + se * locate_in_r(task, model, row$parameter)
      }
    ),
    # A time limit that runs out is the caller's business, not a failure of the row.
    error = function(problem) if (is_time_limit(problem)) stop(problem) else give_up(problem),
    warning = give_up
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

is_on_outer_edge <- function(model) {
  model$se2 == Inf && 0 %in% range(model$windows$lower, model$windows$upper)
}

locate_in_r <- function(task, model, alpha) {
  if (task$name != "region" && is_on_outer_edge(model)) {
    return(if (task$name == "interval") c(-Inf, Inf) else NA_real_)
  }
  smallest_tail <- if (task$name %in% c("interval", "region")) min(alpha, 1 - alpha) else 0.5
  law_at <- function(effect) conditional_law(effect, model, -qnorm(1e-14 * smallest_tail))
  bound <- function(side, p) effect_with_tail(law_at, 0, side, p)
  switch(
    task$name,
    region = critical_values(law_at(0), alpha),
    mle = maximum_likelihood(law_at, 0),
    median_unbiased = bound(1, 0.5),
    umvcue = if (model$se2 < Inf) umvcue(model, 0) else NA_real_,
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
  if (is_on_outer_edge(model)) {
    return(1)
  }
  law <- conditional_law(null, model, reach = 37.5)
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
