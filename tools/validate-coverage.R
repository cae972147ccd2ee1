# Conditional coverage on simulated patients, with estimated variances and random subgroup sizes.
# Run it through tools/validate.sh. The optional arguments are a pattern for the outcomes to run,
# and a share of the usual number of trials.

library(cumau)
arguments <- commandArgs(trailingOnly = TRUE)
pattern <- c(arguments, "")[[1L]]
effort <- as.double(c(arguments[-1L], 1)[[1L]])

# `sd` is roughly one patient's standard deviation on the scale of the effect, which sizes the
# effects and the threshold. `draw` takes each patient's effect, zero for controls, and a
# covariate. `sizes` and `looks` are the settings, and `error` the Monte Carlo error to reach.
outcome <- function(measure, sd, draw, formula = y ~ arm, sizes = c(100, 300), looks = 2L) {
  error <- if (60 %in% sizes) 0.003 else 0.005
  settings <- expand.grid(n = sizes, looks = looks)
  list(
    measure = measure,
    sd = sd,
    draw = draw,
    formula = formula,
    settings = settings,
    error = error
  )
}
normal <- function(effect, x) effect + stats::rnorm(length(x))
binary <- function(risk) stats::runif(length(risk)) < risk
outcomes <- list(
  normal = outcome("mean_difference", 1, normal, sizes = c(60, 100, 300), looks = c(2L, 4L)),
  `risk difference` = outcome(
    "risk_difference",
    0.46,
    function(effect, x) binary(0.3 + effect),
    sizes = c(60, 100, 300),
    looks = c(2L, 4L)
  ),
  skewed = outcome("mean_difference", 2.16, function(effect, x) effect + stats::rlnorm(length(x))),
  `adjusted risk difference` = outcome(
    "risk_difference",
    0.46,
    function(effect, x) binary(0.3 + effect + 0.3 * (pnorm(x) - 0.5)),
    y ~ arm + x
  ),
  `risk ratio` = outcome("log_risk_ratio", 1.4, function(effect, x) binary(0.3 * exp(effect))),
  `odds ratio` = outcome("log_odds_ratio", 2.18, function(effect, x) {
    binary(stats::plogis(stats::qlogis(0.3) + effect))
  }),
  `rate ratio` = outcome("log_rate_ratio", 1, function(effect, x) {
    stats::rnbinom(length(x), size = 2, mu = 2 * exp(effect))
  }),
  `ordinal odds ratio` = outcome("log_odds_ratio", 1.8, function(effect, x) {
    cut(stats::rlogis(length(x), effect), c(-Inf, -1, 0, 1, 2, Inf), ordered_result = TRUE)
  }),
  `hazard ratio` = outcome(
    "log_hazard_ratio",
    1.3,
    function(effect, x) stats::rexp(length(x), exp(effect)),
    survival::Surv(y, y > 0) ~ arm,
    looks = c(2L, 4L)
  )
)

# The patients of some stages, each in one of `subgroups` at random. They enter at a steady rate,
# half of them in 1.5 units of time, but none in the last third of a stage.
recruit <- function(stages, subgroups, setting) {
  sizes <- c(0, setting$design$sizes)
  look <- rep(stages, diff(sizes)[stages])
  subgroup <- subgroups[sample.int(length(subgroups), length(look), TRUE)]
  arm <- unlist(lapply(diff(sizes)[stages], function(n) sample(rep_len(sample(0:1), n))))
  x <- stats::rnorm(length(look))
  entry <- 3 / max(sizes) * (sizes[look] + 2 / 3 * diff(sizes)[look] * stats::runif(length(look)))
  list2DF(list(
    look = look,
    subgroup = subgroup,
    arm = arm,
    x = x,
    entry = entry,
    y = setting$outcome$draw(arm * unname(setting$effect[subgroup]), x)
  ))
}

estimate_looks <- function(patients, setting) {
  sizes <- setting$design$sizes[seq_len(max(patients$look))]
  schedule <- if (setting$outcome$measure == "log_hazard_ratio") {
    list(entry = "entry", cuts = 3 * sizes / setting$n)
  } else {
    list(look = "look")
  }
  model <- list(setting$outcome$formula, patients, "subgroup", measure = setting$outcome$measure)
  do.call(look_estimates, c(model, schedule))
}

# The table of looks and the subgroups of the last decision, unless `is_wanted()` rejects those.
# A look's `se` depends on no later patient, so later ones are drawn ahead, and again after a drop.
run_trial <- function(setting, is_wanted) {
  enrolled <- names(setting$effect)
  patients <- recruit(seq_len(setting$looks - 1L), enrolled, setting)
  looks <- estimate_looks(patients, setting)
  for (look in seq_len(setting$looks - 1L)) {
    so_far <- list2DF(lapply(looks, `[`, looks$look <= look))
    selected <- interim_decision(setting$design, looks = so_far, overrun = TRUE)$selected
    if (!is_wanted(selected)) {
      return(list(selected = selected))
    }
    if (length(selected) < length(enrolled) || look == max(looks$look)) {
      later <- recruit((look + 1L):setting$looks, selected, setting)
      patients <- rbind(patients[patients$look <= look, ], later)
      looks <- estimate_looks(patients, setting)
    }
    enrolled <- selected
  }
  list(selected = selected, looks = looks)
}

covers <- function(trial, setting) {
  limits <- tidy(cumau_ci(
    setting$design,
    looks = trial$looks,
    overrun = TRUE,
    population = list(trial$selected),
    method = c("cumau", "ctost", "naive")
  ))
  truth <- mean(setting$effect[trial$selected])
  limits$conf.low <= truth & truth <= limits$conf.high
}

# Runs trials until enough have ended with the full population, and enough enriched.
run_setting <- function(name, n, looks, seed) {
  set.seed(seed)
  outcome <- outcomes[[name]]
  se <- 2 * outcome$sd / sqrt(n / 2)
  sizes <- round(seq(n / 2, n, length.out = looks))
  threshold <- if (looks == 2L) se else se / 2
  design <- enrichment_design(c(0.5, 0.5), rule_futility(threshold), sizes = sizes)
  setting <- list(
    outcome = outcome,
    n = n,
    looks = looks,
    design = design,
    effect = c(S1 = se, S2 = 0)
  )
  needed <- ceiling(effort * 0.06 * 0.94 / outcome$error^2)
  analysed <- c(enriched = 0, full = 0)
  covered <- matrix(0, 2L, 3L, dimnames = list(NULL, c("cumau", "ctost", "naive")))
  # A trial in full can still enrich.
  is_wanted <- function(selected) any(analysed[seq_along(selected)] < needed)
  one_trial <- function() {
    trial <- run_trial(setting, is_wanted)
    row <- length(trial$selected)
    if (!is.null(trial$looks) && analysed[[row]] < needed) {
      covered[row, ] <<- covered[row, ] + covers(trial, setting)
      analysed[[row]] <<- analysed[[row]] + 1
    }
    FALSE
  }
  is_refused <- logical()
  while (min(analysed) < needed) {
    is_refused[[length(is_refused) + 1L]] <- tryCatch(
      suppressWarnings(suppressMessages(one_trial())),
      cumau_error = function(refusal) TRUE
    )
  }
  coverage <- covered / analysed
  result <- data.frame(
    outcome = name,
    looks,
    n,
    decision = names(analysed),
    round(100 * coverage, 1L),
    mc_se = round(100 * sqrt(coverage[, 1L] * (1 - coverage[, 1L]) / needed), 2L),
    refused = round(100 * mean(is_refused), 1L)
  )
  message(paste(do.call(paste, result), collapse = "\n"))
  result
}

settings <- do.call(
  rbind,
  Map(function(name, outcome) cbind(name, outcome$settings), names(outcomes), outcomes)
)
settings$seed <- seq_len(nrow(settings))
settings <- settings[grepl(pattern, settings$name), ]
tables <- parallel::mcmapply(
  run_setting,
  settings$name,
  settings$n,
  settings$looks,
  settings$seed,
  SIMPLIFY = FALSE,
  mc.preschedule = FALSE
)
results <- do.call(rbind, tables)
print(results, row.names = FALSE)

# The bounds allow for two Monte Carlo standard errors.
is_strict <- results$outcome %in% c("normal", "risk difference")
is_low <- results$cumau + 2 * results$mc_se < ifelse(is_strict, 94.3, 94)
is_high <- is_strict & results$cumau - 2 * results$mc_se > 95.9
quit(status = as.integer(any(is_low | is_high)))
