# Coverage of the sequential and overall intervals on simulated patients, in a design that can
# succeed early. Run it through tools/validate.sh. The optional arguments are a pattern for the
# outcomes to run, and the number of trials.

library(cumau)
options(cli.progress_show_after = Inf)
arguments <- commandArgs(trailingOnly = TRUE)
nsim <- as.integer(c(arguments[-1L], 5000L)[[1L]])

settings <- merge(
  data.frame(
    outcome = c("normal", "normal", "risk of 0.3", "risk of 0.1", "risk of 0.1"),
    risk = c(NA, NA, 0.3, 0.1, 0.1),
    allocation = c(1, 2, 1, 1, 2)
  ),
  data.frame(n = c(100, 300))
)
settings$seed <- seq_len(nrow(settings))
settings <- settings[grepl(c(arguments, "")[[1L]], settings$outcome), ]

# A stage's patients, each in one of `subgroups` at random, randomised in blocks within it.
recruit <- function(look, subgroups, effect, design, setting) {
  subgroup <- sort(subgroups[sample.int(length(subgroups), design$stage_sizes[[look]], TRUE)])
  arm <- rep_len(sample(c(0, rep(1, setting$allocation))), length(subgroup))
  mean <- arm * unname(effect[subgroup])
  y <- if (is.na(setting$risk)) {
    stats::rnorm(length(arm), mean)
  } else {
    stats::runif(length(arm)) < setting$risk + mean
  }
  list2DF(list(look = rep(look, length(arm)), subgroup = subgroup, arm = arm, y = y))
}

# How many subgroups were selected, and whether each method missed: `NA` where it has no result.
run_trial <- function(effect, design, setting) {
  patients <- NULL
  enrolled <- names(effect)
  for (look in seq_along(design$sizes)) {
    patients <- rbind(patients, recruit(look, enrolled, effect, design, setting))
    looks <- look_estimates(y ~ arm, patients, "subgroup", "look")
    decision <- if (look < length(design$sizes)) interim_decision(design, looks = looks)
    if (look == 1L) {
      enrolled <- decision$selected
    }
    if (!identical(decision$action, "continue")) {
      break
    }
  }
  if (length(enrolled) == 0L) {
    return(c(0, NA, NA, NA))
  }
  results <- tidy(cumau_ci(design, looks = looks, population = list(enrolled)))
  truth <- mean(effect[enrolled])
  misses <- results$conf.low > truth | results$conf.high < truth
  c(length(enrolled), misses[match(c("sequential", "overall", "naive"), results$method)])
}

run_setting <- function(setting) {
  set.seed(setting$seed)
  design <- enrichment_design(
    c(0.5, 0.5),
    rule_each(0.5),
    sizes = setting$n * c(0.5, 0.75, 1),
    allocation = setting$allocation,
    select_at = 1,
    efficacy = "obrien_fleming",
    futility = 0,
    # The guard only widens the overall interval, so this is the harder case.
    statistic = "wald"
  )
  sd <- if (is.na(setting$risk)) 1 else sqrt(setting$risk * (1 - setting$risk))
  # This gives about half the trials a success.
  benefit <- 3 * 2 * sd / sqrt(setting$n)
  trials_at <- function(effect) {
    one <- function() {
      tryCatch(
        suppressWarnings(suppressMessages(run_trial(effect, design, setting))),
        cumau_error = function(refusal) rep(NA, 4L)
      )
    }
    replicate(nsim, one())
  }
  row <- function(effect, trials) {
    analysed <- trials[, !is.na(trials[1L, ])]
    given <- function(count) analysed[2L, analysed[1L, ] == count]
    over_all <- function(method) analysed[method, ] %in% 1
    misses <- list(
      full = given(2),
      enriched = given(1),
      overall = over_all(3L),
      naive = over_all(4L)
    )
    covered <- vapply(misses, function(miss) 1 - mean(miss), 0)
    se <- sqrt(0.06 * 0.94 / lengths(misses))
    data.frame(
      setting[c("outcome", "allocation", "n")],
      effect,
      as.list(round(100 * covered, 1L)),
      mc_se = round(100 * max(se), 1L),
      refused = round(100 * mean(is.na(trials[1L, ])), 1L),
      is_low = any((covered + 2 * se)[1:3] < 0.94)
    )
  }
  result <- rbind(
    row("S1", trials_at(c(S1 = benefit, S2 = 0))),
    row("none", trials_at(c(S1 = 0, S2 = 0)))
  )
  message(paste(do.call(paste, result), collapse = "\n"))
  result
}

results <- do.call(
  rbind,
  parallel::mclapply(split(settings, settings$seed), run_setting, mc.preschedule = FALSE)
)
print(results, row.names = FALSE)
quit(status = as.integer(any(results$is_low)))
