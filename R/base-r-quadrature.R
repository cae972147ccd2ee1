# Sums over quadrature nodes, on the log scale.

# Quadrature nodes over some windows, on panels that shrink towards their edges.
window_nodes <- function(windows, reach, width) {
  nodes_in <- function(lower, upper) {
    ends <- c(max(lower, -reach), min(upper, reach))
    if (lower == upper) {
      return(list(x = lower, weight = 1e-10))
    }
    steps <- width * 2^-(1:14)
    breaks <- c(seq(-reach, reach, by = width), ends, lower + steps, upper - steps)
    legendre_nodes(breaks[breaks >= ends[[1L]] & breaks <= ends[[2L]]])
  }
  if (reach / width > 2000) {
    stop("a look adds too little information for the grid")
  }
  bind_columns(Map(nodes_in, windows$lower, windows$upper))
}

# The log of the sum of normal densities about `x`, with these log weights.
normal_smooth <- function(x, log_weights, sd) {
  force(x)
  force(log_weights)
  force(sd)
  function(t) vapply(t, function(t) log_total(log_weights + dnorm(x, t, sd, log = TRUE)), 0)
}

log_total <- function(logs) {
  largest <- max(logs, -Inf)
  if (largest == -Inf) largest else largest + log(sum(exp(logs - largest)))
}

# Gauss and Legendre's 12 nodes on (0, 1), by Golub and Welsch's eigenvalue method.
legendre_rule <- local({
  k <- 1:11
  recurrence <- matrix(0, 12L, 12L)
  recurrence[cbind(k + 1L, k)] <- k / sqrt(4 * k^2 - 1)
  solved <- eigen(recurrence, symmetric = TRUE)
  list(x = (solved$values + 1) / 2, weight = solved$vectors[1L, ]^2)
})

legendre_nodes <- function(breaks) {
  breaks <- sort(unique(breaks))
  widths <- diff(breaks)
  list(
    x = rep(breaks[-length(breaks)], each = 12L) + as.vector(outer(legendre_rule$x, widths)),
    weight = as.vector(outer(legendre_rule$weight, widths))
  )
}
