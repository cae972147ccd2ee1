# When a trial's selection is settled: once the design's cases can no longer change the population
# or a stage's size.

is_settled <- function(design, look, bits) {
  keeps <- function(later) {
    decisions <- listed_selections(design, later, bits)
    all(decisions$selected %in% c(0, bits) & decisions$action != "resize")
  }
  looks <- selecting_looks(design)
  bits > 0 && is.na(Position(Negate(keeps), looks[looks > look]))
}

# The first look, `from` on, after which a trial that `selected` these sets was settled. It is 0 if
# the trial always was, and `NA` if it ended first.
settling_look <- function(design, selected, from = 0L) {
  sets <- c(as_bits(seq_along(design$prevalence)), selected)
  Find(function(look) is_settled(design, look, sets[[look + 1L]]), from:length(selected)) %||% NA
}

# Before the first look and after each, the populations whose selection is then settled.
settled_sets <- function(design, survey) {
  sets <- unique(c(unlist(survey$enrolled), survey$endings$selected))
  at_look <- function(look) Filter(function(bits) is_settled(design, look, bits), sets)
  lapply(0:interim_count(design), at_look)
}

core_settled <- function(settled) {
  lapply(settled, function(sets) list(sets = as.double(sets)))
}

# The largest `share` of early successes among trials without an effect that settle on one
# selection, with its `selected` set. A rare selection's share would be mostly noise.
highest_floor <- function(design) {
  survey <- survey_design(design)
  plan <- core_design(with_sigma(design), survey$enrolled)
  plan$settled <- core_settled(settled_sets(design, survey))
  floors <- remember(plan, from_rust(rust_floors(plan), "the sequential interval's floor"))
  shares <- c(floors$early / floors$trials * (floors$trials >= 400), 0)
  list(share = max(shares), selected = floors$selected[which.max(shares)])
}
