# Vectors of rows of Theorem 1, as both engines take them. `x` is an estimate or an effect, and
# `parameter` whatever else a task needs. Nothing is copied to recycle it.

new_rows <- function(x, parameter, se1, se2, lower, upper) {
  sizes <- c(length(x), length(parameter), length(se1), length(se2), NROW(lower), NROW(upper))
  count <- if (min(sizes) == 0L) 0 else as.double(max(sizes))
  if (count > 0 && any(count %% sizes != 0)) {
    warn_cumau("Recycling arguments of lengths {unique(sizes[sizes > 1L])}, which do not divide.")
  }
  list(
    x = x,
    parameter = parameter,
    se1 = se1,
    se2 = se2,
    lower = lower,
    upper = upper,
    windows = as.double(NCOL(lower)),
    count = count
  )
}

check_rows <- function(x, parameter, se1, se2, lower, upper) {
  lower <- check_bounds(lower, "lower")
  upper <- check_bounds(upper, "upper")
  if (NCOL(lower) != NCOL(upper) || NCOL(lower) == 0L) {
    abort_cumau(
      "{.arg lower} and {.arg upper} must have a column for each window, not {NCOL(lower)} and
       {NCOL(upper)}."
    )
  }
  rows <- new_rows(
    x,
    parameter,
    check_range(se1, "se1", "positive and finite", above = 0),
    check_range(se2, "se2", "positive (Inf for no second stage)", above = 0, below = NA),
    lower,
    upper
  )
  check_window_order(rows)
  rows
}

check_bounds <- function(bounds, arg) {
  if (is.data.frame(bounds)) {
    bounds <- as.matrix(bounds)
  }
  if (is.logical(bounds) && !all(is.na(bounds))) {
    abort_cumau(
      "{.arg {arg}} bounds the stage 1 estimate, so it must be numeric, not {describe(bounds)}.",
      i = "To choose a tail of the distribution, use {.arg lower.tail}."
    )
  }
  if (!is_numeric_or_na(bounds) || length(dim(bounds)) > 2L) {
    abort_argument(arg, "a numeric vector or matrix", bounds)
  }
  if (!is.double(bounds)) {
    storage.mode(bounds) <- "double"
  }
  bounds
}

check_window_order <- function(rows) {
  bounds <- rows[c("lower", "upper")]
  heights <- vapply(bounds, NROW, 0)
  if (rows$count == 0) {
    return()
  }
  if (heights[[1L]] != heights[[2L]] && (rows$windows > 1 || min(heights) > 1)) {
    bounds <- lapply(bounds, recycled_rows, seq_len(rows$count))
  }
  lower <- drop(bounds$lower)
  upper <- drop(bounds$upper)
  if (
    any(
      lower > upper,
      max(lower, -Inf, na.rm = TRUE) == Inf,
      min(upper, Inf, na.rm = TRUE) == -Inf,
      na.rm = TRUE
    )
  ) {
    is_empty <- matrix(lower > upper | lower == Inf | upper == -Inf, ncol = rows$windows)
    abort_row(
      rows,
      min(row(is_empty)[which(is_empty)]),
      "{.arg lower} must not exceed {.arg upper}, and each window must hold a finite number."
    )
  }
}

recycled_rows <- function(values, index) {
  kept <- (index - 1) %% NROW(values) + 1
  if (is.matrix(values)) values[kept, , drop = FALSE] else matrix(values[kept])
}

row_inputs <- function(rows, index) {
  inputs <- rows[c("x", "parameter", "se1", "se2", "lower", "upper")]
  lapply(inputs, function(values) as.vector(recycled_rows(values, index)))
}

# An error about one row. `problem` may speak of its inputs as `{row$x}` and so on.
abort_row <- function(rows, position, problem, ..., envir = parent.frame()) {
  row <- lapply(row_inputs(rows, position), toString)
  abort_cumau(
    problem,
    x = "Case {format_count(position)} has se1 = {row$se1}, se2 = {row$se2}, lower = {row$lower} and
         upper = {row$upper}.",
    ...,
    envir = rlang::env(envir, position = position, row = row)
  )
}

# Without a second stage, an estimate cannot lie outside its windows, and on their outermost edge
# it says nothing.
check_support <- function(rows) {
  if (rows$count == 0 || max(rows$se2, 0, na.rm = TRUE) < Inf) {
    return()
  }
  on_edge <- which(solve_rows(list(name = "on_edge"), rows, threads = 1)[[1L]] == 1)
  if (length(on_edge) > 0L) {
    warn_on_edge(paste("case", describe(on_edge)))
  }
}

warn_on_edge <- function(where) {
  warn_cumau(
    "With no later data, the estimate for {where} lies exactly on the outermost edge of its
     windows.",
    i = "That is equally extreme under every effect, so the conditional interval is (-Inf, Inf),
         its estimate is NA and its p-value is 1.",
    i = "Rounding can put an estimate there: use more digits if you have them."
  )
}
