# Conditional coverage on simulated patients, with estimated variances and random subgroup sizes.
# Run it through tools/validate.sh. The argument is the number of trials in each setting.

library(cumau)
trials <- as.integer(commandArgs(trailingOnly = TRUE)[[1L]])

# `sd` is roughly one patient's standard deviation on the scale of the effect, which sizes the
# effects and the threshold. `draw` takes each patient's effect: zero for controls.
outcomes <- list(
  normal = list(measure = "mean_difference", sd = 1, draw = function(x) {
    x + stats::rnorm(length(x))
  }),
  skewed = list(measure = "mean_difference", sd = 2.16, draw = function(x) {
    x + stats::rlnorm(length(x))
  }),
  risk = list(measure = "risk_difference", sd = 0.46, draw = function(x) {
    stats::runif(length(x)) < 0.3 + x
  }),
  odds = list(measure = "log_odds_ratio", sd = 2.18, draw = function(x) {
    stats::rlogis(length(x), x + stats::qlogis(0.3)) > 0
  }),
  hazard = list(measure = "log_hazard_ratio", sd = 1.3, draw = function(x) {
    stats::rexp(length(x), exp(x))
  })
)

# Patients arrive over one unit of time from `start`, each in a subgroup at random.
recruit <- function(n, subgroups, start, outcome, effect) {
  subgroup <- subgroups[sample.int(length(subgroups), n, TRUE)]
  arm <- sample(rep_len(0:1, n))
  data.frame(
    subgroup,
    arm,
    y = outcome$draw(arm * effect[subgroup]),
    entry = start + stats::runif(n)
  )
}

# Times to an event are censored at the calendar time `cut`.
estimates <- function(patients, outcome, cut) {
  if (outcome$measure == "log_hazard_ratio") {
    follow_up <- cut - patients$entry
    patients$y <- survival::Surv(pmin(patients$y, follow_up), patients$y <= follow_up)
  }
  stage_estimates(y ~ arm, patients, "subgroup", measure = outcome$measure)
}

# The decision, and whether each method covered the selected population's effect.
run_trial <- function(n, outcome, design, effect) {
  first <- recruit(n / 2, names(effect), 0, outcome, effect)
  stage1 <- estimates(first, outcome, cut = 1.5)
  selected <- interim_decision(design, stage1)$selected
  if (length(selected) == 0L) {
    return(NULL)
  }
  second <- recruit(n / 2, selected, 1.5, outcome, effect)
  fit <- if (outcome$measure == "log_hazard_ratio") {
    # Stage 1 patients are followed on, so only cumulative estimates make sense.
    everyone <- rbind(first[first$subgroup %in% selected, ], second)
    cumau_ci(
      design,
      stage1,
      final = estimates(everyone, outcome, cut = 3),
      population = list(selected)
    )
  } else {
    cumau_ci(design, stage1, estimates(second, outcome), population = list(selected))
  }
  limits <- tidy(fit)
  truth <- mean(effect[selected])
  covered <- stats::setNames(limits$conf.low <= truth & truth <= limits$conf.high, limits$method)
  c(full = length(selected) == 2L, covered)
}

run_setting <- function(name, n, seed) {
  set.seed(seed)
  outcome <- outcomes[[name]]
  se <- 2 * outcome$sd / sqrt(n / 2)
  design <- enrichment_design(c(0.5, 0.5), rule_futility(se))
  one <- function(trial) {
    tryCatch(run_trial(n, outcome, design, c(S1 = se, S2 = 0)), cumau_error = function(refusal) NA)
  }
  results <- lapply(seq_len(trials), one)
  refused <- vapply(results, identical, NA, NA)
  results <- as.data.frame(do.call(rbind, results[!refused]))
  summarise <- function(rows, decision) {
    coverage <- round(100 * colMeans(rows[c("cumau", "ctost", "naive")]), 1L)
    mc_se <- round(100 * sqrt(0.95 * 0.05 / nrow(rows)), 2L)
    data.frame(outcome = name, n, refused = sum(refused), decision, t(coverage), mc_se)
  }
  rbind(summarise(results[results$full, ], "full"), summarise(results[!results$full, ], "enriched"))
}

settings <- expand.grid(n = c(100, 300, 1000), name = names(outcomes), stringsAsFactors = FALSE)
tables <- parallel::mcmapply(
  run_setting,
  settings$name,
  settings$n,
  seq_len(nrow(settings)),
  SIMPLIFY = FALSE,
  mc.preschedule = FALSE
)
print(do.call(rbind, tables), row.names = FALSE)
