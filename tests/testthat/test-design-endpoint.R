halves <- c(positive = 0.5, negative = 0.5)

ratio_design <- function(rule = rule_futility(log(0.9)), ..., endpoint = endpoint_time(12)) {
  enrichment_design(halves, rule, sizes = c(100, 300), endpoint = endpoint, ...)
}

test_that("an endpoint gives each subgroup's planned standard error", {
  first_se <- function(endpoint, ...) {
    planned_se(
      enrichment_design(halves, rule_each(0), sizes = c(180, 360), endpoint = endpoint, ...),
      1L
    )
  }
  by_arms <- function(control, treated) sqrt(control / 30 + treated / 60)
  risk <- c(0.1, 0.4)
  expect_close(
    first_se(endpoint_mean(c(negative = 2, positive = 1)), allocation = 2),
    by_arms(c(1, 4), c(1, 4))
  )
  expect_close(
    first_se(endpoint_risk(risk), allocation = 2, null = -0.05),
    by_arms(risk * (1 - risk), (risk - 0.05) * (1.05 - risk))
  )
  expect_close(
    first_se(endpoint_risk(risk, measure = "log_risk_ratio")),
    sqrt((1 - risk) / risk * 2 / 45)
  )
  expect_close(
    first_se(endpoint_risk(risk, measure = "log_odds_ratio")),
    sqrt(2 / 45 / (risk * (1 - risk)))
  )
  expect_close(first_se(endpoint_time(12)), 2 / sqrt(90))
})

test_that("events fall to the subgroups by their hazards, in calibration too", {
  design <- function(median, ...) {
    ratio_design(
      rule_each(-0.5),
      endpoint = endpoint_time(median),
      recruitment = recruitment(20),
      ...
    )
  }
  # With steady entry, a subgroup's events by a month have a closed form.
  events <- function(month, hazard = log(2) / c(36, 6)) {
    10 * (month - (1 - exp(-hazard * month)) / hazard)
  }
  by_look <- sapply(c(100, 300), function(n) {
    events(uniroot(function(t) sum(events(t)) - n, c(1, 99), tol = 1e-9)$root)
  })
  prognostic <- design(c(36, 6), efficacy = "pocock")
  expect_close(4 / planned_se(prognostic, 1L)^2, by_look[, 1L], 0.01)
  expect_close(4 / planned_se(prognostic, 2L)^2, by_look[, 2L] - by_look[, 1L], 0.01)
  expect_close(4 / planned_se(prognostic, 2L, 1L)[[1L]]^2, 200)
  expect_false(identical(prognostic$efficacy, design(12, efficacy = "pocock")$efficacy))
  worst <- prognostic$calibration$effect
  made <- simulate_trials(prognostic, worst, 4e5, method = "naive", draw = "estimates", seed = 1)
  expect_share(made$power$false_claim[[1L]], 0.025, 4e5)
})

test_that("a design speaks in ratios and events", {
  design <- ratio_design(
    null = log(1.3),
    efficacy = -c(3, 2),
    recruitment = recruitment(c(5, 20), from = c(0, 6))
  )
  expect_identical(design$benefit, "lower")
  expect_identical(ratio_design(rule_each(0), benefit = "higher")$benefit, "higher")
  text <- printed(design)
  expect_match(text, "Events: 100 / 300 by each analysis")
  expect_match(text, "if its hazard ratio is below 0.9,")
  expect_match(text, "if hazard ratio in full < 0.9, continue")
  expect_match(text, "effect to beat is a hazard ratio of 1.3")
  expect_match(text, "5 patients a month, then 20 from month 6.")
  expect_no_match(text, "0.105|SD|Patients")
  limit <- log(0.8)
  cases <- rule_cases(
    max(positive, negative) < limit & z(full) < -1 ~ resize(full, 150),
    positive - negative < log(0.7) ~ positive
  )
  text <- printed(ratio_design(cases))
  expect_match(
    text,
    "max(hazard ratio in positive, hazard ratio in negative) < 0.8 & z(full) < -1",
    fixed = TRUE
  )
  expect_match(text, "for 150 events in the next stage")
  expect_match(text, "log hazard ratio in positive - log hazard ratio in negative < -0.356675")
  decision <- printed(interim_decision(ratio_design(), log(c(0.6, 1.5))))
  expect_match(decision, "Here hazard ratio in full = 0.949, hazard ratio in positive = 0.6")
  expect_no_match(decision, "log")
  fit <- cumau_ci(ratio_design(), log(c(0.6, 1.5)), log(0.6))
  expect_match(printed(fit), "Hazard ratio.* 0.600")
  expect_match(
    printed(endpoint_risk(c(a = 0.1, b = 0.3), delay = 3, dropout = 0.1)),
    "3 months after entry.*10% of patients never.*a 10%, b 30%"
  )
})

test_that("an analysis on another measure than the design's is an error", {
  patients <- data.frame(subgroup = names(halves), arm = rep(0:1, each = 50), y = 1:100 %% 3 == 0)
  table <- stage_estimates(y ~ arm, patients, "subgroup")
  design <- ratio_design(rule_each(0), endpoint = endpoint_risk(0.3, measure = "log_odds_ratio"))
  message <- "The design is for an odds ratio, but `stage1` gives a risk difference"
  expect_refusal(interim_decision(design, table), message)
  expect_refusal(cumau_ci(design, table, table), message)
  expect_refusal(
    cumau_ci(design, c(1, 1), c(1, 1), measure = "log_risk_ratio"),
    "gives a risk ratio"
  )
})

test_that("a ratio without its logarithm gets a caution that stays, and logarithms none", {
  expect_warning(
    design <- ratio_design(rule_futility(0.9)),
    "threshold 0.9 means a hazard ratio of 2.46"
  )
  expect_caution(design, "write `log\\(0.9\\)`")
  expect_warning(ratio_design(rule_cases(0.8 > positive ~ positive)), "threshold 0.8")
  expect_warning(ratio_design(null = 1.3), "`null` of 1.3")
  expect_warning(ratio_design(null = 1), "`null` of 1 ")
  simulate <- function(design, effect, ...) {
    simulate_trials(design, effect, 10, method = "naive", ...)
  }
  expect_warning(simulation <- simulate(ratio_design(), c(0.6, 1)), "`effect` 0.6 means")
  expect_caution(simulation, "log\\(0.6\\)")
  expect_warning(simulate(ratio_design(), c(0, 0), null = 1), "`null` of 1 ")
  expect_warning(cumau_ci(ratio_design(), c(-1, -1), c(-1, -1), null = 1), "`null` of 1 ")
  risks <- function(measure) {
    ratio_design(rule_each(0.9), endpoint = endpoint_risk(0.3, measure = measure))
  }
  expect_match(
    silently(simulate(risks("log_odds_ratio"), c(2, 1)))$cautions[[1L]],
    "`effect` 2 means an odds ratio of 7.39"
  )
  expect_refusal(quietly(simulate(risks("log_risk_ratio"), c(1.5, 1))), "given as its logarithm")
  expect_refusal(simulate(risks("risk_difference"), c(15, 0)), "10 percentage points as 0.1")
  expect_silent(simulate(risks("log_odds_ratio"), rbind(log(c(3, 4)), c(0.5, 0.5))))
  expect_silent(simulate(ratio_design(null = log(2)), rbind(c(-0.5, 0.4), log(c(2, 2)))))
})

test_that("a decision says what brings the next look", {
  skip_if_not_installed("survival")
  withr::local_seed(1)
  patients <- data.frame(
    subgroup = names(halves),
    arm = rep(0:1, each = 2),
    entry = runif(400, 0, 10)
  )
  patients$time <- rexp(400, 0.06 * ifelse(patients$arm == 0, 1, c(0.3, 3)))
  looks <- look_estimates(
    Surv(time, time > 0) ~ arm,
    patients,
    "subgroup",
    entry = "entry",
    cuts = 10
  )
  events <- sum(patients$subgroup == "positive" & patients$entry + patients$time <= 10)
  expect_match(
    printed(quietly(interim_decision(ratio_design(rule_each(-0.5)), looks = looks))),
    sprintf(
      paste(
        "after 200 more events in positive: %d there in all, of which %d are in. Later events in",
        "negative do not count"
      ),
      events + 200,
      events
    )
  )
  resized <- enrichment_design(
    halves,
    rule_cases(TRUE ~ resize(full, 80)),
    sizes = 1:3 * 100,
    sigma = 1
  )
  expect_match(
    printed(interim_decision(resized, 1:2)),
    "next look comes after 80 more outcomes in positive and negative together."
  )
  expect_no_match(printed(interim_decision(ratio_design(), c(1, 1))), "comes after")
})

test_that("bad endpoints and recruitments are refused by name", {
  expect_refusal(endpoint_mean(0), "`sd` must be positive")
  expect_refusal(endpoint_mean(1, delay = -1), "`delay`")
  expect_refusal(endpoint_mean(1, 3), "Too many unnamed")
  expect_refusal(endpoint_risk(30), "`control` must be a risk between 0 and 1")
  expect_refusal(endpoint_risk(0.3, measure = "log_hazard_ratio"), "`measure`")
  expect_refusal(endpoint_risk(0.3, dropout = 10), "`dropout`")
  expect_refusal(endpoint_time(NA), "`median`")
  expect_refusal(endpoint_time(), "`median` is missing")
  expect_refusal(endpoint_time(12, shape = 0), "`shape`")
  expect_refusal(recruitment(c(5, 0), from = 0:1), "`rate`")
  expect_refusal(recruitment(c(5, 10)), "`from` must give a month for each")
  expect_refusal(recruitment(1:2, from = 1:0), "`from` must be increasing")
  expect_refusal(recruitment(5, patients = 10.5), "`patients`")
  expect_refusal(ratio_design(sigma = 1), "either `endpoint` or `sigma`")
  expect_refusal(ratio_design(endpoint = "time"), "`endpoint` must be an endpoint")
  expect_refusal(ratio_design(endpoint = endpoint_time(1:3)), "`median`")
  expect_refusal(ratio_design(endpoint = endpoint_time(c(positive = 9))), "`median`")
  expect_refusal(ratio_design(endpoint = endpoint_risk(0.1), null = -0.2), "takes the risk of 10%")
  with_recruitment <- function(endpoint) {
    ratio_design(endpoint = endpoint, recruitment = recruitment(5, patients = 900))
  }
  expect_refusal(with_recruitment(NULL), "needs the design's `endpoint`")
  expect_refusal(with_recruitment(endpoint_mean(1)), "only for a time to an event")
  expect_refusal(with_recruitment(endpoint_time(NULL)), "`median` is needed")
})
