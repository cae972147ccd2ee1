# What the Rust core needs to run a design's trials, and to analyse them however they end.

# Beyond this many rules to compile for smaller populations, planning would take many seconds.
max_compiled_rules <- 2000L

simulation_plan <- function(design, analysis) {
  for (stage in seq_along(design$stage_sizes)) {
    planned_se(design, stage)
  }
  survey <- survey_design(design)
  ending <- function(i) {
    decision <- pick_decisions(survey$endings, i)
    members <- from_bits(decision$selected, length(design$prevalence))
    weights <- population_weights(with_subgroups(members), design)
    alpha <- adjusted_alpha(analysis, ncol(weights))
    c(decision, list(label = decision_labels(decision, design), weights = weights, alpha = alpha))
  }
  list(
    prevalence = design$prevalence,
    unit_se = unit_se(design),
    stage_sizes = design$stage_sizes,
    looks = planned_rules(design, survey$enrolled),
    endings = lapply(which(survey$endings$action != "stop"), ending),
    can_stop = "stop" %in% survey$endings$action,
    sequences = survey$sequences,
    # Widths are compared with the naive one, whether or not that is reported.
    method = union(analysis$method, "naive"),
    conditioning = analysis$conditioning,
    alternative = analysis$alternative,
    null = analysis$null,
    rosenblum = if ("rosenblum" %in% analysis$method) {
      check_rosenblum(design, analysis, NULL, NULL)
      rosenblum_factor(design, analysis$level)
    }
  )
}

# For each interim look, its rule: once, or once for each set that can be `enrolled`.
planned_rules <- function(design, enrolled) {
  looks <- seq_len(interim_count(design))
  varies <- vapply(looks, function(look) depends_on_enrolled(look_rule(design, look)), NA)
  enrolled <- enrolled[looks]
  compiled <- cumsum(varies * lengths(enrolled))
  if (max(compiled) > max_compiled_rules) {
    abort_too_many("simulate", which.max(compiled > max_compiled_rules))
  }
  tokens_of <- function(cases) cases[c("operation", "value")]
  lapply(looks, function(look) {
    for_set <- function(bits) {
      members <- from_bits(bits, length(design$prevalence))
      c(tokens_of(look_cases(design, look, members)), enrolled = bits)
    }
    any_set <- list(tokens_of(design$cases[[look]]))
    list(rules = if (varies[[look]]) lapply(enrolled[[look]], for_set) else any_set)
  })
}
