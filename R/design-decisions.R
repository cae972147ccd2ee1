# The decisions that a design lists. A decision is the `selected` subgroups as bits, an `action`,
# and a `size` that is `NA` unless it resizes. A list of these may hold vectors, for several.

actions <- c("continue", "resize", "success", "stop")
decision_fields <- c("selected", "action", "size")
# Beyond this many pairs of a look and the subgroups enrolled at it, listing them would be slow.
max_situations <- 10000L

goes_on <- function(decision) {
  decision$action == "continue" | decision$action == "resize"
}

# The compiled cases of the rule at a look.
look_cases <- function(design, look, enrolled) {
  rule <- look_rule(design, look)
  if (length(enrolled) == length(design$prevalence) || !depends_on_enrolled(rule)) {
    return(design$cases[[look]])
  }
  compile_rule(rule, subgroup_names(design), design$benefit, enrolled)
}

uses_se <- function(design) {
  is_free <- function(cases) !any(grepl("^(z|se)$|^stratified", cases$operation))
  is_tested <- vapply(seq_along(design$cases), has_boundary, NA, design = design)
  any(is_tested) || !is.null(design$claims) || !all(vapply(design$cases, is_free, NA))
}

# The decisions of some of the cases. Case 0 is the stop when none holds.
case_decisions <- function(cases, numbers) {
  list(
    selected = c(0, cases$selected)[numbers + 1L],
    action = c("stop", cases$action)[numbers + 1L],
    size = c(NA, cases$size)[numbers + 1L]
  )
}

# The cases that select no dropped subgroup.
open_cases <- function(cases, enrolled_bits) {
  which(bitwAnd(cases$selected, enrolled_bits) == cases$selected)
}

# The open cases up to one that always holds, or else all of them and then 0.
reachable_cases <- function(cases, enrolled_bits) {
  open <- c(open_cases(cases, enrolled_bits), 0L)
  open[seq_len(match("TRUE", cases$condition[open], length(open)))]
}

pick_decisions <- function(decisions, index) {
  lapply(decisions, `[`, index)
}

distinct_decisions <- function(decisions) {
  pick_decisions(decisions, !duplicated(do.call(paste, decisions[decision_fields])))
}

listed_selections <- function(design, look, enrolled_bits) {
  rule <- look_rule(design, look)
  if (!depends_on_enrolled(rule)) {
    cases <- design$cases[[look]]
    return(distinct_decisions(case_decisions(cases, reachable_cases(cases, enrolled_bits))))
  }
  selections <- built_in_selections(rule$kind, from_bits(enrolled_bits, length(design$prevalence)))
  selected <- c(vapply(selections, as_bits, 0), if (!always_continues(rule$kind)) 0)
  list(selected = selected, action = ifelse(selected > 0, "continue", "stop"), size = selected * NA)
}

# The selections, and what the boundaries can make of them.
listed_decisions <- function(design, look, enrolled_bits) {
  listed <- listed_selections(design, look, enrolled_bits)
  boundaries <- look_boundaries(design, look)
  going <- unique(listed$selected[goes_on(listed)])
  successes <- going[can_succeed_at(design, look, going, enrolled_bits)]
  stops <- if (!is.null(boundaries$futility) && !"stop" %in% listed$action && any(going > 0)) 0
  list(
    selected = c(listed$selected, successes, stops),
    action = c(listed$action, rep(c("success", "stop"), c(length(successes), length(stops)))),
    size = c(listed$size, NA * c(successes, stops))
  )
}

# The number of decision `sequences`, the decisions that are their `endings`, and the sets that
# can be `enrolled` at each look. Sequences are counted by the set that they lead to, not listed.
survey_design <- function(design) {
  enrolled <- list(as_bits(seq_along(design$prevalence)))
  ways <- 1
  endings <- list()
  for (look in seq_len(interim_count(design))) {
    if (sum(lengths(enrolled)) > max_situations) {
      abort_too_many("list them, as a simulation, a search or the hybrid interval must", look)
    }
    listed <- lapply(enrolled[[look]], listed_decisions, design = design, look = look)
    decisions <- bind_columns(listed)
    decisions$ways <- rep(ways, lengths(lapply(listed, `[[`, "action")))
    is_last <- !goes_on(decisions) | look == interim_count(design)
    endings[[look]] <- pick_decisions(decisions, is_last)
    if (all(is_last)) {
      break
    }
    enrolled[[look + 1L]] <- unique(decisions$selected[!is_last])
    ways <- rowsum(decisions$ways[!is_last], decisions$selected[!is_last], reorder = FALSE)[, 1L]
  }
  endings <- bind_columns(endings)
  list(
    sequences = sum(endings$ways),
    endings = in_reading_order(distinct_decisions(endings[decision_fields]), design),
    enrolled = enrolled
  )
}

abort_too_many <- function(purpose, look) {
  abort_cumau(
    "By look {look}, the design has too many decision sequences to {purpose}.",
    i = "{.fn cumau_ci} still analyses one such trial by {.val cumau}, {.val ctost} and
         {.val sequential}."
  )
}

# By action, then with the largest population first.
in_reading_order <- function(decisions, design) {
  counts <- lengths(lapply(decisions$selected, from_bits, length(design$prevalence)))
  position <- order(match(decisions$action, actions), -counts, decisions$selected, decisions$size)
  pick_decisions(decisions, position)
}
