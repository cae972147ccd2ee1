# The boundaries of one population, as a closed test and the spending shapes have them. These need
# no search.

# See `rust_crossing()`.
ask_crossing <- function(task, input, design, shape = NULL) {
  request <- list(task = task, input = input, sizes = cumsum(design$stage_sizes), shape = shape)
  from_rust(rust_crossing(request), "the boundaries")$value
}

# The boundaries on which a closed test's levels rest, even if some of them cannot be used.
closed_shape <- function(design) {
  abs(design[["planned_efficacy"]] %||% design$efficacy)
}

# The level of the boundaries that are a `reach` times a closed test's own.
level_at <- function(reach, design) {
  levels <- rep(1, length(reach))
  levels[reach > 0] <- ask_crossing("chance", reach[reach > 0], design, closed_shape(design))
  levels
}

closed_level <- function(design) {
  design$alpha %||% level_at(1, design)
}

# The multiple of a closed test's boundaries that has this level.
scale_for <- function(level, design) {
  question <- list(level, design$stage_sizes, closed_shape(design))
  remember(question, ask_crossing("scale", level, design, closed_shape(design)))
}

# Lan and DeMets's boundaries, for the chances of a crossing that are `spent` by each look.
spending_values <- function(spent, design) {
  ask_crossing("spend", diff(c(0, spent)), design)
}
