# Polytopes, as `base-r-regions.R` defines them.

# Column sums, which are zero if they may be only rounding.
sum_of_terms <- function(terms) {
  sums <- colSums(terms)
  replace(sums, abs(sums) <= 32 * .Machine$double.eps * colSums(abs(terms)), 0)
}

# The intersection of two regions.
meet <- function(first, second) {
  intersect_two <- function(a, b) {
    polytope <- tightest_rows(rbind(a, b))
    if (min(nrow(a), nrow(b)) == 0L || has_room(polytope)) polytope
  }
  pairs <- Map(intersect_two, rep(first, each = length(second)), rep(second, length(first)))
  region <- Filter(Negate(is.null), pairs)
  if (length(region) > 500L) {
    stop("the rule divides the estimates into too many regions")
  }
  region
}

# Rows with slopes of length 1, and of parallel rows only the tightest.
tightest_rows <- function(rows) {
  if (nrow(rows) == 0L) {
    return(rows)
  }
  rows <- rows / apply(abs(rows[, -1L, drop = FALSE]), 1L, max)
  rows <- rows / sqrt(rowSums(rows[, -1L, drop = FALSE]^2))
  rows <- rows[order(rows[, 1L]), , drop = FALSE]
  rows[!duplicated(round(rows[, -1L, drop = FALSE], 12L)), , drop = FALSE]
}

# A sliver between bounds that differ only by rounding has none.
has_room <- function(polytope) {
  ends <- extent(polytope)
  ends[[1L]] < ends[[2L]] && !isTRUE(diff(ends) / max(abs(ends)) < 1e-13)
}

# The least and greatest last coordinate in a polytope, by Fourier and Motzkin's elimination of
# the others: a point exists if every lower bound on a coordinate is below every upper bound.
extent <- function(rows) {
  while (ncol(rows) > 2L) {
    slope <- rows[, 2L]
    pairs <- expand.grid(lower = which(slope > 0), upper = which(slope < 0))
    if (nrow(pairs) > 10000L) {
      stop("the rule divides the estimates into too many regions")
    }
    lower <- rows[pairs$lower, -2L, drop = FALSE] / slope[pairs$lower]
    upper <- rows[pairs$upper, -2L, drop = FALSE] / -slope[pairs$upper]
    gaps <- (lower + upper) * (abs(lower + upper) > 1e-11 * (abs(lower) + abs(upper)))
    rows <- rbind(rows[slope == 0, -2L, drop = FALSE], gaps)
    is_flat <- rowSums(rows[, -1L, drop = FALSE] != 0) == 0L
    if (any(rows[is_flat, 1L] <= 0)) {
      return(c(Inf, -Inf))
    }
    rows <- tightest_rows(rows[!is_flat, , drop = FALSE])
  }
  crossing <- -rows[, 1L] / rows[, 2L]
  c(max(crossing[rows[, 2L] > 0], -Inf), min(crossing[rows[, 2L] < 0], Inf))
}
