# A population is a set of subgroups, held as their sorted positions in the design. What is
# estimated for it, or for a contrast, is a sum of the subgroups' effects: a vector of weights.

subgroup_names <- function(design) {
  names(design$prevalence)
}

# How the Rust core takes a set.
as_bits <- function(members) {
  sum(2^(members - 1))
}

from_bits <- function(bits, count) {
  which(bits %/% 2^(seq_len(count) - 1) %% 2 == 1)
}

population_label <- function(members, subgroups) {
  if (length(members) == 0L) {
    "stop"
  } else if (length(members) == length(subgroups)) {
    "full"
  } else {
    paste(subgroups[members], collapse = " + ")
  }
}

population_labels <- function(populations, subgroups) {
  vapply(populations, population_label, "", subgroups)
}

# A population, then each of its subgroups if it has several: the co-primary analysis.
with_subgroups <- function(members) {
  c(list(members), if (length(members) > 1L) as.list(members))
}

mean_weights <- function(members, shares) {
  replace(numeric(length(shares)), members, shares[members] / sum(shares[members]))
}

# A matrix with a labelled column of weights for each population.
population_weights <- function(populations, design) {
  matrix(
    unlist(lapply(populations, mean_weights, design$prevalence)),
    ncol = length(populations),
    dimnames = list(NULL, population_labels(populations, subgroup_names(design)))
  )
}

# A weighted sum of independent estimates, and its standard error.
weighted_sum <- function(weights, estimate, se) {
  used <- weights != 0
  error <- abs(weights[used] * se[used])
  largest <- max(error)
  can_scale <- is.finite(largest) && largest > 0
  c(
    estimate = sum(weights[used] * estimate[used]),
    se = if (can_scale) largest * sqrt(sum((error / largest)^2)) else largest
  )
}

# Which columns of `weights` are this one.
is_population <- function(weights, one) {
  colSums(abs(weights - as.vector(one))) < 1e-12
}

read_population <- function(names, subgroups, arg = "population") {
  if (is.factor(names)) {
    names <- as.character(names)
  }
  if (!is.character(names) || length(names) == 0L || anyNA(names)) {
    weights <- if (arg == "population") ", or weights that are named by subgroup"
    abort_argument(arg, paste0("made of subgroup names, \"full\"", weights), names)
  }
  if (identical(name_key(check_encoding(unname(names), arg)), "full")) {
    return(seq_along(subgroups))
  }
  parts <- lapply(names, function(name) if (nzchar(name)) strsplit(name, " + ", TRUE) else name)
  sort(match_subgroups(unlist(parts, use.names = FALSE), subgroups, arg))
}
