#' Apply a design's rules to the estimates so far
#'
#' Tells a monitoring committee what the rules say to do now, and why.
#'
#' @inheritParams cumau_ci
#' @return A `cumau_decision` for the latest interim look. `$selected` holds the names of the
#'   subgroups chosen (`character(0)` for a stop), and `$action` what is done with them:
#'   `"continue"`, `"resize"`, `"success"` or `"stop"`. `$decisions` has every look's decision, as
#'   for [cumau_ci()], and so has `$claims`. Printing it gives the reasons, a closed test's evidence
#'   for each intersection, and any `$cautions`.
#' @seealso [conditional_power()]
#' @examples
#' design <- enrichment_design(c(lobar = 0.5, basal_ganglia = 0.5), rule_futility(0.025))
#' decision <- interim_decision(design, stage1 = c(0.09, -0.06))
#' decision
#' decision$selected
#'
#' design <- enrichment_design(c(0.5, 0.5), rule_each(0.5), sizes = 1:4 * 100, sigma = 1)
#' so_far <- data.frame(look = c(1, 1, 2, 2), subgroup = 1:2, estimate = c(0.4, 0.2, 0.3, 0.05))
#' interim_decision(design, looks = so_far)
#' @export
interim_decision <- function(
  design,
  stage1 = NULL,
  ...,
  looks = NULL,
  overrun = FALSE,
  departed = NULL
) {
  check_call()
  design <- check_design(design)
  overrun <- check_flag(overrun, "overrun")
  with_cautions(
    inherits = decision_cautions,
    explained(list(stage1, looks), {
      readers <- trial_readers(design, stage1, looks = looks)
      tables <- given_tables(stage1, looks = looks)
      departure <- read_departure(departed, design, readers)
      decision <- decide_so_far(design, readers, overrun, tables, uses_se(design), departure)
      check_data_end(decision)
      tell_of_departure(decision)
      check_guarded_success(decision)
      check_subgroups(claimed_subgroups(decision))
      check_as_planned(decision)
      decision
    })
  )
}

decide_so_far <- function(design, readers, overrun, tables, needs_se = TRUE, departure = NULL) {
  endpoint <- read_endpoint(tables, design = design)
  new_decision(follow_trial(design, readers, overrun, needs_se, departure = departure), endpoint)
}

new_decision <- function(course, endpoint) {
  latest <- latest_decision(course)
  decision <- new_object(
    "cumau_decision",
    selected = subgroup_names(course$design)[latest$members],
    action = latest$action,
    decisions = decision_table(course),
    case = latest$case,
    design = course$design,
    endpoint = endpoint,
    looks = course$looks,
    interims = course$interims,
    departed = course$departed
  )
  decision$claims <- claims_table(course, closed_stages(course$looks[seq_along(course$interims)]))
  decision
}

# An interim look: what its rule saw, the `case` that selected, and the decision.
decide <- function(design, look, enrolled, seen) {
  interim <- list(
    look = look,
    enrolled = enrolled,
    estimate = seen$estimate,
    se = seen$se,
    cases = look_cases(design, look, enrolled)
  )
  interim$claimed <- seen[["claimed"]]
  if (design$statistic == "guarded") {
    interim <- c(interim, seen[guard_fields[guard_fields %in% names(seen)]])
  }
  decision <- ask_core(interim, design)
  c(interim, decision, list(members = from_bits(decision$selected, length(design$prevalence))))
}

all_decisions <- function(course) {
  bind_columns(lapply(course$interims, `[`, decision_fields))
}

decision_table <- function(course) {
  decisions <- all_decisions(course)
  new_table(list(
    look = seq_along(course$interims),
    action = decisions$action,
    population = replace(selected_labels(decisions, course$design), decisions$selected == 0, NA),
    size = decisions$size
  ))
}

format_decision <- function(interim, design) {
  title <- if (interim_count(design) == 1L) "Interim decision" else "Decision at look"
  look <- if (interim_count(design) > 1L) paste("", interim$look)
  paste0(title, look, ": ", format_actions(interim, design), ".")
}

# Every decision, with runs of the same one as one sentence.
format_decisions <- function(course) {
  runs <- rle(format_actions(all_decisions(course), course$design))
  last <- cumsum(runs$lengths)
  ifelse(
    runs$lengths == 1L,
    vapply(course$interims[last], format_decision, "", course$design),
    paste0("Decision at looks ", last - runs$lengths + 1L, " to ", last, ": ", runs$values, ".")
  )
}

#' @export
print.cumau_decision <- function(x, ...) {
  check_method_call()
  x <- check_object(x, "cumau_decision")
  print_blocks(x, decision_blocks(x))
}

# nolint start: object_name_linter. This is a method of knitr's generic.
#' @exportS3Method knitr::knit_print
knit_print.cumau_decision <- function(x, ...) {
  knit_blocks(decision_blocks(check_object(x, "cumau_decision")))
}
# nolint end

decision_blocks <- function(x) {
  latest <- latest_decision(x)
  earlier <- list(design = x$design, interims = x$interims[-latest$look])
  lines <- c(
    if (latest$look > 1L) format_decisions(earlier),
    format_decision(latest, x$design),
    format_reason(latest, x$design),
    if (x$design$null != 0) {
      paste0("Every z is measured from ", name_effect(x$design$null, x$endpoint), ".")
    },
    note_on_rule_scale(x),
    format_next_look(x),
    if (length(x$looks) > latest$look) {
      paste0("Look ", length(x$looks), " ends the trial, and has no rule: use cumau_ci().")
    }
  )
  c(paragraphs(lines), evidence_blocks(x), caution_blocks(x$cautions))
}

evidence_blocks <- function(decision) {
  c(
    claim_table_blocks(decision),
    claim_reason_blocks(decision),
    subgroup_blocks(claimed_subgroups(decision))
  )
}
