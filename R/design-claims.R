# The populations in which a design can claim a benefit. `design$claims` holds their sets, named by
# their labels. A set of claims is itself held as bits, by their positions there.

max_claims <- 8L

intersection_tests <- c(
  simes = "Simes's test",
  bonferroni = "Bonferroni's test",
  sidak = "Sidak's test",
  dunnett = "Dunnett's test, after Spiessens and Debois"
)

# The design must not have its boundaries yet.
add_claims <- function(design, claims, closed, efficacy) {
  if (is.null(claims) && is.null(closed)) {
    return(design)
  }
  check_one_way_to_succeed(design$rule, if (is.null(closed)) "claims" else "closed")
  if (is.null(efficacy)) {
    abort_cumau(
      "{.arg {if (is.null(closed)) 'claims' else 'closed'}} needs {.arg efficacy}, the boundaries
       for a claim.",
      i = "Give a shape, such as {.code efficacy = \"obrien_fleming\"}, or z values."
    )
  }
  selectable <- selectable_sets(design)
  design$claims <- if (is.null(claims)) selectable else read_claims(claims, design)
  check_claims_hold(design$claims, selectable)
  design["closed"] <- list(if (!is.null(closed)) check_closed(closed, design))
  design
}

labelled_sets <- function(sets, design) {
  stats::setNames(sets, selected_labels(list(selected = sets), design))
}

# Those that the rule can select, the largest first. It stops listing once there are too many.
selectable_sets <- function(design) {
  enrolled <- as_bits(seq_along(design$prevalence))
  sets <- if (is.null(design$rule)) enrolled
  for (look in selecting_looks(design)) {
    listed <- lapply(enrolled, listed_selections, design = design, look = look)
    enrolled <- setdiff(unlist(lapply(listed, `[[`, "selected")), 0)
    sets <- union(sets, enrolled)
    if (length(sets) > max_claims) {
      break
    }
  }
  decisions <- list(selected = sets, action = rep("continue", length(sets)), size = sets * NA)
  labelled_sets(in_reading_order(decisions, design)$selected, design)
}

read_claims <- function(claims, design, arg = "claims") {
  if (is.character(claims) && length(claims) > 1L && is.null(dim(claims))) {
    abort_cumau(
      "{.arg {arg}} is ambiguous: {describe(claims)} could be one population or several.",
      i = "Give a list with a population per element, such as {.code list(\"full\", \"S1\")}."
    )
  }
  claims <- if (is.list(claims)) claims else list(claims)
  if (length(claims) == 0L) {
    abort_argument(arg, "a list of populations", claims)
  }
  read <- function(claim) {
    if (is.numeric(claim)) {
      abort_cumau(
        "{.arg {arg}} must name populations, but holds a contrast or a number: {describe(claim)}.",
        i = "A claim is of a benefit in some subgroups. Name them, or write {.val full}."
      )
    }
    as_bits(read_population(claim, subgroup_names(design), arg))
  }
  sets <- labelled_sets(vapply(claims, read, 0, USE.NAMES = FALSE), design)
  if (anyDuplicated(sets) > 0L) {
    abort_cumau("{.arg {arg}} repeats {.val {names(sets)[[anyDuplicated(sets)]]}}.")
  }
  sets
}

check_claims_hold <- function(claims, selectable) {
  if (length(claims) > max_claims || length(selectable) > max_claims) {
    abort_cumau(
      "A design has at most {max_claims} {.arg claims}, but {if (length(selectable) > max_claims)
       'the rule can select more populations' else paste('these are', length(claims))}.",
      i = "The claims must hold every population that the rule can select. Take a rule with fewer,
           such as {.fn rule_nested}."
    )
  }
  if (length(claims) == 0L) {
    abort_cumau("There are no {.arg claims} to test: the rule stops every trial.")
  }
  lacking <- names(selectable)[!selectable %in% claims]
  if (length(lacking) > 0L) {
    abort_cumau(
      "{.arg claims} lacks {.val {lacking}}, which the rule can select.",
      i = "Add {cli::qty(length(lacking))}{?it/them}, or take a rule that selects only among the
           claims."
    )
  }
}

check_closed <- function(closed, design) {
  closed <- check_choice(closed, "closed", names(intersection_tests))
  if (anyNA(design$stage_sizes)) {
    abort_cumau(
      "{.arg closed} needs the design's {.arg sizes}, which fix the weights of the stages."
    )
  }
  if (closed == "dunnett" && length(design$claims) > 2L) {
    abort_cumau(
      "{.code closed = \"dunnett\"} is for two claims, but there are {length(design$claims)}:
       {.val {names(design$claims)}}.",
      i = "Take {.val simes}, which serves any number."
    )
  }
  closed
}

# Which claims lie within some subgroups.
are_within <- function(design, members) {
  bitwAnd(as.double(design$claims), as_bits(members)) == design$claims
}

# Which claims a set of them holds.
are_among <- function(design, bits) {
  seq_along(design$claims) %in% from_bits(bits %||% 0, length(design$claims))
}

claim_members <- function(design) {
  lapply(design$claims, from_bits, length(design$prevalence))
}

# The subgroups of each claim that lies within these.
claims_among <- function(design, members) {
  unname(claim_members(design)[are_within(design, members)])
}

# Whether a look can end a trial for success in a population, with these sets `enrolled` before it.
# One that was claimed earlier needs no boundary there.
can_succeed_at <- function(design, look, selected, enrolled) {
  is_tested <- is.finite(least_efficacy(design)[seq_len(look)] %||% Inf)
  is_tested[[length(is_tested)]] | !is.null(design$claims) & any(is_tested) & selected != enrolled
}
