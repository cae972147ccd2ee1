# What the Rust core needs to run a design's trials, and to analyse them however they end.

# `named` has the weights of the populations to report, by default each selected one and its
# subgroups. With `claims_only`, nothing is analysed that cannot make a claim.
simulation_plan <- function(design, analysis, named = NULL, claims_only = FALSE) {
  for (stage in seq_along(design$stage_sizes)) {
    planned_se(design, stage)
  }
  survey <- survey_design(design)
  settled <- settled_sets(design, survey)
  endings <- survey$endings
  endings$selection <- endings$selected
  can_stop <- "stop" %in% endings$action
  endings <- pick_decisions(endings, endings$action != "stop")
  if (can_stop && !claims_only) {
    endings <- bind_columns(list(endings, reported_stops(design, settled, !is.null(named))))
  }
  if (!is.null(named)) {
    check_never_split(named, design, analysis, survey)
  }
  # Widths are compared with the naive one, whether or not that is reported.
  methods <- union(analysis$method, "naive")
  intervals <- interval_maker(methods, design, analysis)
  ending <- function(i) {
    ending <- pick_decisions(endings, i)
    reported <- reported_populations(ending$selection, design, named, claims_only)
    alpha <- adjusted_alpha(analysis, max(sum(reported$is_shown), 1L))
    c(ending, reported, list(alpha = alpha, intervals = intervals(alpha)))
  }
  c(
    core_design(design, survey$enrolled),
    list(
      endings = lapply(seq_along(endings$action), ending),
      settled = core_settled(settled),
      can_stop = can_stop,
      is_named = !is.null(named),
      method = methods,
      conditioning = analysis$conditioning,
      alternative = analysis$alternative,
      null = analysis$null
    )
  )
}

# A stop is analysed given a selection that was settled before it, or for named populations.
reported_stops <- function(design, settled, is_named) {
  selection <- c(unique(unlist(settled[seq_len(interim_count(design))])), if (is_named) 0)
  stops <- list(selected = 0, action = "stop", size = NA_real_)
  c(lapply(stops, rep, length(selection)), list(selection = as.double(selection)))
}

# The selected population comes first, as it makes the claims, even if it is not shown.
reported_populations <- function(selection, design, named, claims_only) {
  members <- from_bits(selection, length(design$prevalence))
  is_alone <- claims_only || !is.null(named)
  own <- if (selection > 0) {
    claims <- claims_among(design, members)
    population_weights(
      if (is_alone) list(members) else unique(c(with_subgroups(members), claims)),
      design
    )
  }
  weights <- cbind(own, named)
  list(
    weights = weights,
    is_primary = seq_len(ncol(weights)) == 1L & selection > 0,
    is_shown = seq_len(ncol(weights)) > (!is.null(named) && selection > 0),
    is_selected = selection > 0 & is_population(weights, mean_weights(members, design$prevalence)),
    is_claim = !is.na(claim_positions(weights, members, design))
  )
}

# A function of alpha, which works out each method's constants once for each value.
interval_maker <- function(methods, design, analysis) {
  known <- list()
  interval <- function(method, alpha) {
    margins <- ask_method(method, "margins", design, analysis, tail_of(alpha, analysis))
    margins <- lapply(margins[c("below", "above")], rep_len, length(design$stage_sizes))
    open <- c(greater = "above", less = "below")[analysis$alternative]
    margins[names(margins) %in% open] <- list(Inf * design$stage_sizes)
    c(
      list(method = method),
      margins,
      scale = ask_method(method, "scale", design, analysis),
      ask_method(method, "needs", design)
    )
  }
  function(alpha) {
    key <- as.character(alpha)
    known[[key]] <<- known[[key]] %||% lapply(methods, interval, alpha)
    known[[key]]
  }
}

check_never_split <- function(named, design, analysis, survey) {
  if (analysis$conditioning != "stagewise" || length(methods_with(analysis$method, "law")) == 0L) {
    return()
  }
  for (bits in unique(c(
    unlist(survey$enrolled),
    survey$endings$selected[goes_on(survey$endings)]
  ))) {
    members <- from_bits(bits, length(design$prevalence))
    followed <- colSums(named[members, , drop = FALSE] != 0)
    split <- colnames(named)[followed > 0 & followed < colSums(named != 0)]
    if (length(split) > 0L) {
      abort_cumau(
        "{.arg population} {.val {split[[1L]]}} mixes continued and dropped subgroups in trials that
         go on with {.val {population_label(members, subgroup_names(design))}}.",
        i = "Ask for it with {.code conditioning = \"cumulative\"}."
      )
    }
  }
}
