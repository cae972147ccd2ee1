# What applies at each look: a rule that selects, and boundaries, as one list of cases.

# The interim looks at which a rule selects. At the others, the enrolled subgroups are kept.
selecting_looks <- function(design) {
  if (!is.null(design$rule)) design$select_at %||% seq_len(length(design$stage_sizes) - 1L)
}

# The rule at a look: what selects there, and any finite boundaries that then apply.
look_rule <- function(design, look) {
  rule <- if (look %in% selecting_looks(design)) design$rule else list(kind = "keep")
  if (is_rule_list(design$rule)) {
    rule <- rule[[look]]
  }
  boundaries <- c(efficacy = design$efficacy[look], futility = design$futility[look])
  c(rule, boundaries[is.finite(boundaries)])
}

has_boundary <- function(rule) {
  !is.null(rule$efficacy) || !is.null(rule$futility)
}

# A case that goes on becomes up to three: a success, itself, and a stop.
with_boundaries <- function(cases, rule, subgroups, benefit) {
  split_case <- function(case) {
    if (identical(case$select, "stop") || identical(case$action, "success")) {
      return(list(case))
    }
    z <- population_node(members_of(case$select, case_scope(case, subgroups)), subgroups)
    z <- call_node("z", list(z))
    beyond <- function(boundary, ...) {
      passes <- infix_node(benefit_words[[benefit]]$beats, list(z, number_node(boundary)))
      case$condition <- infix_node("&", list(call_node("(", list(case$condition)), passes))
      list(utils::modifyList(case, list(...)))
    }
    stopping <- list(condition = case$condition, select = "stop", values = case$values)
    c(
      if (!is.null(rule$efficacy)) beyond(rule$efficacy, action = "success", size = NULL),
      if (is.null(rule$futility)) list(case) else c(beyond(rule$futility), list(stopping))
    )
  }
  if (has_boundary(rule)) unlist(lapply(cases, split_case), recursive = FALSE) else cases
}

# The same design with some of its boundaries taken away.
without <- function(design, boundaries = c("efficacy", "futility")) {
  if (all(lengths(design[boundaries]) == 0L)) {
    return(design)
  }
  design[boundaries] <- list(NULL)
  design$cases <- compile_design(design)
  design
}

can_succeed <- function(design) {
  !is.null(design$efficacy) || "success" %in% unlist(lapply(design$cases, `[[`, "action"))
}
