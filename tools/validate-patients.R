# Sample sizes against patients who are drawn here in R, and who go look by look through
# look_estimates(), interim_decision() and cumau_ci(). It shares nothing with the simulator.
# Run it through tools/validate.sh. The argument is the number of trials.

library(cumau)
options(cli.progress_show_after = Inf)
trials <- as.integer(c(commandArgs(trailingOnly = TRUE), 4000)[[1L]])
halves <- c(positive = 0.5, negative = 0.5)

# Those who arrive after a month, by subgroup, in blocks of two.
arrivals <- function(count, since, selected, rate) {
  entry <- since + cumsum(stats::rexp(count, rate * sum(halves[selected])))
  subgroup <- factor(selected[sample.int(length(selected), count, TRUE)], names(halves))
  in_blocks <- function(x) vapply(x, function(entry) sample(0:1), 0:1)[seq_along(x)]
  data.frame(subgroup, entry, arm = stats::ave(entry, subgroup, FUN = in_blocks))
}

timed_stage <- function(trial, design, effect, selected, size) {
  since <- max(0, trial$cuts)
  room <- design$recruitment$patients - NROW(trial$patients)
  if (room > 0) {
    new <- arrivals(room, since, selected, design$recruitment$rate)
    hazard <- log(2) / design$endpoint$median[new$subgroup] * exp(new$arm * effect[new$subgroup])
    trial$patients <- rbind(
      trial$patients,
      cbind(new, end = new$entry + stats::rexp(room, hazard), seen = NA)
    )
  }
  patients <- trial$patients
  is_kept <- patients$subgroup %in% selected
  cut <- sort(patients$end[is_kept & patients$end > since])[size]
  patients$seen[is_kept] <- cut
  patients <- patients[patients$entry <= cut, ]
  patients$time <- pmin(patients$end, patients$seen) - patients$entry
  cuts <- c(trial$cuts, cut)
  looks <- look_estimates(
    Surv(time, end <= seen) ~ arm,
    patients,
    "subgroup",
    entry = "entry",
    cuts = cuts
  )
  list(patients = patients[names(trial$patients)], cuts = cuts, looks = looks)
}

binary_stage <- function(trial, design, effect, selected, size) {
  new <- arrivals(size, 0, selected, 1)
  new$look <- max(0, trial$patients$look) + 1
  risk <- design$endpoint$control[new$subgroup] * exp(new$arm * effect[new$subgroup])
  new$event <- stats::runif(size) < risk
  patients <- rbind(trial$patients, new)
  looks <- look_estimates(event ~ arm, patients, "subgroup", "look", measure = "log_risk_ratio")
  list(patients = patients, looks = looks)
}

# Whether it made a true claim, and its months.
run_trial <- function(design, effect, stage) {
  trial <- NULL
  decision <- list(selected = names(halves), action = "continue")
  for (look in seq_along(design$stage_sizes)) {
    trial <- stage(trial, design, effect, decision$selected, design$stage_sizes[[look]])
    if (look < length(design$stage_sizes)) {
      decision <- interim_decision(design, looks = trial$looks)
    }
    if (decision$action != "continue") break
  }
  succeeded <- decision$action != "stop" &&
    cumau_ci(design, looks = trial$looks, method = "naive")$success
  c(power = succeeded && "positive" %in% decision$selected, months = max(0, trial$cuts))
}

three_looks <- function(sign, ...) {
  enrichment_design(
    halves,
    rule_each(sign * 0.5),
    sizes = c(200, 350, 500),
    select_at = 1,
    efficacy = "obrien_fleming",
    futility = sign * c(0, 0.5),
    ...
  )
}
cases <- list(
  `hazard ratio 0.6, two looks` = list(
    design = enrichment_design(
      halves,
      rule_each(-0.5),
      sizes = c(100, 300),
      efficacy = "obrien_fleming",
      endpoint = endpoint_time(median = 12),
      recruitment = recruitment(rate = 20, patients = 500)
    ),
    effect = log(c(0.6, 1)),
    stage = timed_stage
  ),
  `hazard ratio 0.65, prognostic marker` = list(
    design = three_looks(
      -1,
      endpoint = endpoint_time(c(24, 12)),
      recruitment = recruitment(25, patients = 1000)
    ),
    effect = log(c(0.65, 1)),
    stage = timed_stage
  ),
  `risks of 0.1 and 0.3` = list(
    design = three_looks(1, endpoint = endpoint_risk(0.1, measure = "log_risk_ratio")),
    effect = log(c(3, 1)),
    stage = binary_stage
  )
)

measure <- function(case) {
  design <- suppressWarnings(sample_size(case$design, case$effect, seed = 1))
  one <- function(seed) {
    set.seed(seed)
    tryCatch(
      suppressMessages(suppressWarnings(run_trial(design, case$effect, case$stage))),
      cumau_error = function(refusal) c(power = 0, months = NA)
    )
  }
  found <- simplify2array(parallel::mclapply(seq_len(trials), one, mc.cores = 2L))
  data.frame(
    size = max(design$sizes),
    planned = 100 * design$sizing$power,
    real = 100 * mean(found["power", ]),
    planned_refused = 100 * design$sizing$refused,
    real_refused = 100 * mean(is.na(found["months", ])),
    planned_months = c(design$sizing$months, NA)[[1L]],
    real_months = mean(found["months", ], na.rm = TRUE)
  )
}

results <- do.call(rbind, lapply(cases, measure))
print(round(results, 1))
cat("The standard error of the real power is", round(40 / sqrt(trials), 2), "points.\n")
quit(status = as.integer(any(abs(results$real - 80) > 2)))
