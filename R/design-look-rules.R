# What applies at each look: a rule that selects, and then the boundaries.

# None, one for all looks, or one for each.
rule_list <- function(rule) {
  if (is.null(rule) || is_rule_list(rule)) rule else list(rule)
}

# Such a list, in the form that the design has its own.
as_rule_of <- function(design, rules) {
  if (is_rule_list(design$rule)) {
    rules
  } else if (length(rules) > 0L) {
    rules[[1L]]
  }
}

# The interim looks at which a rule selects. At the others, the enrolled subgroups are kept.
selecting_looks <- function(design) {
  if (!is.null(design$rule)) design$select_at %||% seq_len(length(design$stage_sizes) - 1L)
}

look_rule <- function(design, look) {
  rule <- if (look %in% selecting_looks(design)) design$rule else list(kind = "keep")
  if (is_rule_list(design$rule)) rule[[look]] else rule
}

# The boundaries for success. Where each claim has its own, the lowest at each look.
least_efficacy <- function(design) {
  if (!is.list(design$efficacy)) {
    return(design$efficacy)
  }
  benefit_sign(design) * do.call(pmin, lapply(unname(design$efficacy), abs))
}

# The same for one population.
efficacy_in <- function(design, bits) {
  own <- if (is.list(design$efficacy)) match(bits, design$claims, 0L) else 0L
  if (own > 0L) design$efficacy[[own]] else least_efficacy(design)
}

# Those that are finite, by name.
look_boundaries <- function(design, look, bits = 0) {
  boundaries <- c(efficacy = efficacy_in(design, bits)[look], futility = design$futility[look])
  as.list(boundaries[is.finite(boundaries)])
}

has_boundary <- function(design, look) {
  length(look_boundaries(design, look)) > 0L
}

# The same design with some of its boundaries taken away.
without <- function(design, boundaries = c("efficacy", "futility")) {
  replace(design, c(boundaries, if ("efficacy" %in% boundaries) c("claims", "closed")), list(NULL))
}

can_succeed <- function(design) {
  !is.null(design$efficacy) || "success" %in% unlist(lapply(design$cases, `[[`, "action"))
}
