#' The conditional distribution of the pooled estimate
#'
#' Density, distribution function, quantile function, random draws and mean of the
#' inverse-variance mean of two normal estimates, given that the first fell between `lower` and
#' `upper`: Theorem 1(i) and Corollary 1 of the paper. On the log scale they stay finite far
#' beyond where probabilities underflow.
#'
#' @param x,q Values of the pooled estimate.
#' @param p Probabilities. One outside 0 to 1 is an error.
#' @param n The number of draws, or a vector of that length.
#' @param log,log.p Whether densities and probabilities are on the log scale.
#' @param lower.tail Whether probabilities are of the values below, rather than above.
#' @inheritParams umpu_region
#' @return A numeric vector, recycled as in [conditional_ci()]. `rpooled()` inverts the
#'   distribution function at draws from R's generator, so it follows [set.seed()] and takes no
#'   longer where selection is very unlikely.
#' @examples
#' curve(dpooled(x, effect = 0, se1 = 1, se2 = 1, lower = 1), -2, 4, ylab = "density")
#' ppooled(2, effect = 0, se1 = 1, se2 = 1, lower = 1, lower.tail = FALSE)
#' qpooled(c(0.025, 0.975), effect = 0, se1 = 1, se2 = 1, lower = 1)
#' mean(rpooled(1000, effect = 0, se1 = 1, se2 = 1, lower = 1))
#' pooled_mean(effect = 0, se1 = 1, se2 = 1, lower = 1)
#' @export
dpooled <- function(x, effect, se1, se2, lower = -Inf, upper = Inf, log = FALSE) {
  check_call()
  rows <- check_law(effect, check_numeric(x, "x"), se1, se2, lower, upper)
  unlog <- if (check_flag(log, "log")) identity else exp
  unlog(solve_rows(list(name = "log_density"), rows)[[1L]])
}

# nolint start: object_name_linter. R's own distributions name these arguments.

#' @rdname dpooled
#' @export
ppooled <- function(
  q,
  effect,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  lower.tail = TRUE,
  log.p = FALSE
) {
  check_call()
  rows <- check_law(effect, check_numeric(q, "q"), se1, se2, lower, upper)
  unlog <- if (check_flag(log.p, "log.p")) identity else exp
  unlog(solve_rows(tail_task("log_tail", lower.tail), rows)[[1L]])
}

#' @rdname dpooled
#' @export
qpooled <- function(
  p,
  effect,
  se1,
  se2,
  lower = -Inf,
  upper = Inf,
  lower.tail = TRUE,
  log.p = FALSE
) {
  check_call()
  p <- check_numeric(p, "p")
  is_log <- check_flag(log.p, "log.p")
  impossible <- p[which(if (is_log) p > 0 else p < 0 | p > 1)]
  if (length(impossible) > 0L) {
    abort_argument("p", if (is_log) "a log probability, at most 0" else "from 0 to 1", impossible)
  }
  rows <- check_law(effect, if (is_log) p else log(p), se1, se2, lower, upper)
  solve_rows(tail_task("quantile", lower.tail), rows)[[1L]]
}

# nolint end

#' @rdname dpooled
#' @export
rpooled <- function(n, effect, se1, se2, lower = -Inf, upper = Inf) {
  check_call()
  n <- if (length(n) > 1L) as.double(length(n)) else check_whole(n, "n", least = 0)
  rows <- check_law(effect, 0, se1, se2, lower, upper)
  if (rows$count == 0) {
    return(rep(NA_real_, n))
  }
  rows$count <- n
  check_window_order(rows)
  # `runif()` has only 32 bits, which would cut the tails short and give ties.
  rows$parameter <- pnorm(stats::rnorm(n), log.p = TRUE)
  solve_rows(tail_task("quantile", TRUE), rows)[[1L]]
}

#' @rdname dpooled
#' @export
pooled_mean <- function(effect, se1, se2, lower = -Inf, upper = Inf) {
  check_call()
  solve_rows(list(name = "mean"), check_law(effect, 0, se1, se2, lower, upper))[[1L]]
}

tail_task <- function(name, lower_tail) {
  list(name = name, lower_tail = check_flag(lower_tail, "lower.tail"))
}
