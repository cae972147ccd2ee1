# A population is a set of subgroups, held as their sorted positions in the design.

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

# The prevalence-weighted mean of independent subgroup estimates, and its standard error.
population_mean <- function(members, design, stage) {
  weight <- design$prevalence[members] / sum(design$prevalence[members])
  error <- weight * stage$se[members]
  c(
    estimate = sum(weight * stage$estimate[members]),
    se = max(error) * sqrt(sum((error / max(error))^2))
  )
}

# The populations that the `population` argument of `cumau_ci()` names.
read_populations <- function(population, decision) {
  if (!is.list(population) && length(population) > 1L) {
    abort_cumau(
      "{.arg population} is ambiguous: {describe(population)} could be one population or several.",
      i = "Use {.code list(\"a\", \"b\")} for each alone, or {.code list(c(\"a\", \"b\"))} for
           their union."
    )
  }
  if (length(population) == 0L) {
    abort_argument("population", "a name or a list of names", population)
  }
  subgroups <- subgroup_names(decision$design)
  populations <- unname(lapply(population, read_population, subgroups))
  labels <- population_labels(populations, subgroups)
  check_no_repeats(labels, labels, "population")
  for (members in populations) {
    check_not_split(subgroups[members], decision)
  }
  populations
}

read_population <- function(names, subgroups) {
  if (is.factor(names)) {
    names <- as.character(names)
  }
  if (!is.character(names) || length(names) == 0L || anyNA(names)) {
    abort_argument("population", "made of subgroup names or \"full\"", names)
  }
  if (identical(name_key(check_encoding(unname(names), "population")), "full")) {
    return(seq_along(subgroups))
  }
  parts <- lapply(names, function(name) if (nzchar(name)) strsplit(name, " + ", TRUE) else name)
  sort(match_subgroups(unlist(parts, use.names = FALSE), subgroups, "population"))
}

check_not_split <- function(names, decision) {
  continued <- names %in% decision$selected
  if (any(continued) && !all(continued)) {
    abort_cumau(
      "{.arg population} mixes continued and dropped subgroups: {.val {names[continued]}}
       continued, and {.val {names[!continued]}} did not.",
      i = "Stage 2 does not estimate such a population's effect, so Theorem 1 does not apply.",
      i = "Ask for the continued and the dropped subgroups as separate populations."
    )
  }
}
