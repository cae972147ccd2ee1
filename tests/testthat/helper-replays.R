# Simulated patients, as tables that the real analysis can take.

# A function that gives a trial's `rows`, `months` and `fits`, and its `tally` with the plan's
# `cells`.
replayer <- function(design, effect, method = "naive", truth = NULL, seed = 1) {
  analysis <- check_analysis(0.95, method, "two.sided", design$null, "none", "stagewise")
  plan <- simulation_plan(design, analysis)
  plan$patients <- core_patients(design, read_truth(truth, design), t(effect))
  run <- from_rust(rust_start_run(plan, effect, seed))$run
  cells <- plan_cells(plan, design)
  function(trial) c(from_rust(rust_run_patients(run, trial)), list(cells = cells))
}

# `n` values with this total, and these squared deviations.
values_with <- function(n, total, squares, is_binary) {
  if (is_binary) {
    return(as.double(seq_len(n) <= total))
  }
  centred <- seq_len(n) - (n + 1) / 2
  total / n + if (n > 1) centred * sqrt(squares / sum(centred^2)) else 0
}

replayed_outcomes <- function(replay, design) {
  cells <- matrix(replay$rows, ncol = 6L, byrow = TRUE)
  patients <- data.frame(cells[rep(seq_len(nrow(cells)), cells[, 4L]), 1:3, drop = FALSE])
  names(patients) <- c("subgroup", "arm", "look")
  is_binary <- !is.null(design$endpoint$control)
  patients$y <- unlist(Map(values_with, cells[, 4L], cells[, 5L], cells[, 6L], is_binary))
  patients$look <- patients$look + 1
  patients
}

# A dropped subgroup is followed up to its last look, and no further.
replayed_times <- function(replay, design) {
  patients <- data.frame(matrix(replay$rows, ncol = 5L, byrow = TRUE))
  names(patients) <- c("subgroup", "arm", "entry", "end", "event")
  sets <- replay$tally$calendar$selected
  last <- vapply(patients$subgroup, function(i) sum(bitwAnd(sets, 2^i) > 0), 0L)
  cut <- replay$months[last]
  patients$event <- patients$event == 1 & patients$end <= cut
  patients$time <- pmin(patients$end, cut) - patients$entry
  patients
}

replayed_looks <- function(replay, design) {
  is_timed <- is_timed(design$endpoint)
  patients <- (if (is_timed) replayed_times else replayed_outcomes)(replay, design)
  patients$subgroup <- factor(
    patients$subgroup,
    seq_along(design$prevalence) - 1,
    subgroup_names(design)
  )
  if (is_timed) {
    cuts <- replay$months
    look_estimates(Surv(time, event) ~ arm, patients, "subgroup", entry = "entry", cuts = cuts)
  } else {
    look_estimates(y ~ arm, patients, "subgroup", "look", measure = design$endpoint$measure)
  }
}
