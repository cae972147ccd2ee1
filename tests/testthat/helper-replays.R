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

# What the simulator, and then the real analysis, make of one trial.
both_analyses <- function(replay, design, effect, method) {
  tally <- replay$tally
  fit <- tryCatch(
    silently({
      looks <- replayed_looks(replay, design)
      cumau_ci(design, looks = looks, method = method)
    }),
    cumau_error = function(refusal) NULL
  )
  if (is.null(fit) || tally$refused > 0) {
    return(list(ours = list(refused = tally$refused > 0), real = list(refused = is.null(fit))))
  }
  seen <- function(field) unlist(lapply(fit$looks, `[[`, field), use.names = FALSE)
  null_se <- ifelse(is.na(seen("null_se")), seen("se"), seen("null_se"))
  own <- which(
    tally$count[replay$cells$ending] == 1 & replay$cells$is_primary & replay$cells$is_given
  )
  own <- own[replay$cells$decision[own] != "stop"]
  results <- tidy(fit)
  results <- results[
    match(
      paste(replay$cells$population, replay$cells$method)[own],
      paste(results$population, results$method)
    ),
  ]
  claimed <- if (is.null(design$claims)) sum(tally$successes) else which.max(tally$claims) - 1
  list(
    ours = list(fits = replay$fits, claimed = claimed, width = tally$width[own]),
    real = list(
      fits = as.vector(rbind(seen("estimate"), seen("se"), null_se, seen("look_df"))),
      claimed = as_bits(which(fit$claims$claimed %||% fit$success)),
      width = results$conf.high - results$conf.low
    )
  )
}
