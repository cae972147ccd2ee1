# What the Rust core needs to run a design's trials, and to analyse them however they end.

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
  c(core_design(design, survey$enrolled), list(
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
  ))
}
