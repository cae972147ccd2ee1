# `select_at`, `efficacy` and `futility`: their checks, and the cases that they stand for.

shapes <- list(
  obrien_fleming = list(label = "O'Brien-Fleming", power = -0.5),
  pocock = list(label = "Pocock", power = 0)
)

# Without sizes or a list of rules, only the boundaries can say how many interim looks there are.
looks_in_boundaries <- function(efficacy, futility) {
  count <- if (length(efficacy) > 1L) length(efficacy) - 1L else max(length(futility), 1L)
  check_look_count(count, if (length(efficacy) > 1L) "efficacy" else "futility")
  count
}

check_select_at <- function(select_at, rule, interims) {
  if (is.null(select_at)) {
    return(NULL)
  }
  if (is.null(rule) || is_rule_list(rule)) {
    abort_cumau(
      "{.arg select_at} is for a single {.arg rule}, but {if (is.null(rule)) 'there is none' else
       'this is a list'}.",
      i = "A list has a rule for every interim look already."
    )
  }
  if (!is.numeric(select_at) || length(select_at) == 0L || !all(select_at %in% seq_len(interims))) {
    abort_argument("select_at", paste("among the interim looks, 1 to", interims), select_at)
  }
  sort(unique(as.integer(select_at)))
}

# `count` z values, from as many or from one.
check_boundary <- function(x, arg, count, places) {
  if (!is.numeric(x) || anyNA(x)) {
    abort_argument(arg, "z values", x)
  }
  if (!length(x) %in% c(1L, count)) {
    abort_cumau(
      "{.arg {arg}} must have one value, or one for each of the {count} {places}, not {length(x)}.",
      i = "It is {describe(x)}."
    )
  }
  rep_len(as.double(x), count)
}

check_efficacy <- function(efficacy, design) {
  if (is.character(efficacy)) {
    return(shape_values(check_choice(efficacy, "efficacy", names(shapes)), design))
  }
  count <- length(design$stage_sizes)
  efficacy <- check_boundary(efficacy, "efficacy", count, "analyses, the final one included")
  if (any(benefit_sign(design) * efficacy <= 0)) {
    abort_cumau(
      "{.arg efficacy} must be {if (design$benefit == 'higher') 'positive' else 'negative'}, as
       {design$benefit} estimates are better, not {describe(efficacy)}.",
      i = "Boundaries keep their sign, as thresholds do. For no test at a look, give
           {benefit_sign(design) * Inf}."
    )
  }
  if (all(is.infinite(efficacy))) {
    abort_argument("efficacy", "finite at one analysis at least", efficacy)
  }
  efficacy
}

shape_values <- function(shape, design) {
  if (anyNA(design$stage_sizes)) {
    abort_cumau("The shape {.val {shape}} in {.arg efficacy} needs the design's {.arg sizes}.")
  }
  share <- cumsum(design$stage_sizes) / sum(design$stage_sizes)
  benefit_sign(design) * share^shapes[[shape]]$power
}

check_futility <- function(futility, design) {
  futility <- check_boundary(futility, "futility", length(design$stage_sizes) - 1L, "interim looks")
  sign <- benefit_sign(design)
  if (any(sign * futility == Inf)) {
    abort_argument("futility", paste("finite, or", -sign * Inf, "for no test"), futility)
  }
  futility
}

check_boundary_order <- function(design) {
  sign <- benefit_sign(design)
  look <- which(sign * design$futility > sign * design$efficacy[seq_along(design$futility)])[1L]
  if (!is.na(look)) {
    abort_cumau(
      "{.arg futility} is {if (sign > 0) 'above' else 'below'} {.arg efficacy} at look {look}:
       {format_statistic(design$futility[[look]])} against
       {format_statistic(design$efficacy[[look]])}."
    )
  }
}

check_one_way_to_succeed <- function(rule) {
  has_success <- function(rule) any(unlist(lapply(rule[["cases"]], `[[`, "action")) == "success")
  if (any(vapply(if (is_rule_list(rule)) rule else list(rule), has_success, NA))) {
    abort_cumau(
      "A {.arg rule} that holds its own {.fn success} cannot have {.arg efficacy} too.",
      i = "Leave the selection to the rule, and the successes to {.arg efficacy}."
    )
  }
}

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
  for (name in c("efficacy", "futility")) {
    rule[[name]] <- if (is_number(design[[name]][look])) design[[name]][[look]]
  }
  rule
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
