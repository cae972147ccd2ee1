halves <- c(positive = 0.5, negative = 0.5)

timed_design <- function(..., efficacy = -c(3.706, 2.139), patients = 500) {
  enrichment_design(
    halves,
    rule_each(-0.5),
    sizes = c(100, 300),
    efficacy = efficacy,
    endpoint = endpoint_time(median = 12),
    recruitment = recruitment(rate = 20, patients = patients),
    ...
  )
}

# Small trials, in which the guard, the refusals and the model's standard errors all matter.
small_endpoints <- list(
  list(
    endpoint = endpoint_mean(c(1, 2), delay = 2, dropout = 0.2),
    effect = c(0.6, 0.4),
    null = -0.2
  ),
  list(endpoint = endpoint_risk(c(0.1, 0.3), delay = 1), effect = c(0.3, 0.1), null = -0.05),
  list(
    endpoint = endpoint_risk(0.2, measure = "log_risk_ratio", dropout = 0.1),
    effect = log(c(3, 1.5)),
    null = log(0.8)
  ),
  list(
    endpoint = endpoint_risk(c(0.3, 0.5), measure = "log_odds_ratio"),
    effect = log(c(4, 2)),
    null = log(0.8)
  ),
  list(
    endpoint = endpoint_time(c(9, 5), shape = 1.5, dropout = 0.2),
    effect = log(c(3, 1.5)),
    null = log(0.8)
  )
)
small_tests <- list(
  list(method = c("naive", "ctost", "sequential"), futility = -0.5),
  list(method = "naive", statistic = "wald"),
  list(method = "naive", claims = list("full", "positive", "negative")),
  list(method = c("naive", "repeated"), closed = "simes")
)

test_that("the simulator's estimates, verdicts and intervals are those of the real analysis", {
  skip_if_not_installed("survival")
  for (case in small_endpoints) {
    outcomes <- character()
    for (i in seq_along(small_tests)) {
      test <- small_tests[[i]]
      shared <- list(
        halves,
        rule_each(0.3),
        sizes = c(36, 70, 100),
        efficacy = c(2.8, 2.4, 2.1),
        allocation = 1 + i %% 2,
        benefit = "higher",
        select_at = 1,
        null = if (i %in% c(1, 4)) case$null else 0,
        endpoint = case$endpoint,
        recruitment = recruitment(c(3, 8), from = c(0, 4))
      )
      design <- do.call(enrichment_design, c(shared, test[-1L]))
      replay <- replayer(design, case$effect, test$method, seed = i)
      for (trial in 1:8) {
        both <- both_analyses(replay(trial), design, case$effect, test$method)
        label <- paste(case$endpoint$measure, "with test", i, "in trial", trial)
        # The logistic fit stops a little short, and simulated limits have a coarser grid.
        expect_equal(both$ours, both$real, tolerance = 2e-4, label = label)
        outcomes <- c(outcomes, if (is.null(both$real$fits)) "refused" else both$real$claimed > 0)
      }
    }
    expect_true(all(c("TRUE", "FALSE") %in% outcomes))
  }
})

test_that("trials that the real analysis refuses are failures, and are reported", {
  endpoint <- endpoint_risk(0.1, measure = "log_risk_ratio")
  design <- enrichment_design(1, sizes = c(40, 400), efficacy = c(Inf, 2), endpoint = endpoint)
  expect_warning(
    simulation <- simulate_trials(design, log(3), 1e5, method = "naive", seed = 1),
    "would refuse 12% of trials"
  )
  exact <- 1 - (1 - 0.9^20) * (1 - 0.7^20)
  expect_lt(abs(simulation$refused - exact), 0.004)
  expect_lt(abs(simulation$power$power[[1L]] - (1 - exact)), 0.005)
  results <- tidy(simulation)
  expect_equal(results$probability[results$decision == "failed"], simulation$refused)
  expect_equal(sum(results$n[results$decision != "overall"]), 1e5)
  expect_match(simulation$cautions, "count as failures")
  expect_output(print(simulation), "Refused: 12")
})

test_that("the months are the reference's", {
  simulation <- simulate_trials(timed_design(), log(c(0.6, 1)), method = "naive", seed = 1)
  calendar <- simulation$calendar
  expect_named(calendar, c("scenario", "look", "population", "probability", "month", "enrolled"))
  month <- calendar$month[match(
    c("1 full", "2 full", "2 positive"),
    paste(calendar$look, calendar$population)
  )]
  expect_lt(max(abs(c(month, calendar$enrolled[[1L]]) / c(15.82, 31.80, 47.82, 316.5) - 1)), 0.015)
  ends <- simulation$looks$probability
  later <- calendar[calendar$look == 2L, ]
  expect_equal(sum(later$probability), ends[[2L]])
  expect_equal(simulation$enrolled, ends[[1L]] * 316.5 + ends[[2L]] * 500, tolerance = 0.003)
  expect_equal(
    simulation$months,
    ends[[1L]] * 15.82 + sum(later$probability * later$month),
    tolerance = 0.003
  )
  # The same by quadrature, as planned shares and fixed trials have them.
  expected <- function(...) expected_looks(timed_design(), log(c(0.6, 1)), c(100, 200), c(...))
  found <- c(expected(3, 3)$month, expected(3, 1)$month[[2L]], expected(3, 3)$gains[[1L]])
  expect_equal(found / c(15.82, 31.80, 47.82, 45.5), rep(1, 4L), tolerance = 1e-3)
})

test_that("delay, dropout, the pipeline and enrichment set the calendar", {
  design <- enrichment_design(
    c(positive = 0.25, negative = 0.75),
    rule_cases(z(negative) > 0.5 ~ full, z(positive) > 0 ~ positive),
    sizes = c(160, 400),
    endpoint = endpoint_mean(1, delay = 5, dropout = 0.2),
    recruitment = recruitment(c(10, 20), from = c(0, 4))
  )
  simulation <- simulate_trials(design, c(0, 0), 20000, method = "naive", seed = 1)
  # 200 are enrolled for the first look by month 12, and 100 more while it is awaited. With the
  # carriers alone, 25 of those count towards the 300 that the second look needs.
  expect_equal(simulation$calendar$month, c(17, 32, 17 + 275 / 5 + 5), tolerance = 0.003)
  expect_equal(simulation$calendar$enrolled, c(300, 500, 575), tolerance = 0.003)
  expected <- function(truth) {
    looks <- lapply(c(3, 1), function(set) expected_looks(truth, c(0, 0), c(160, 240), c(3, set)))
    lapply(c(month = "month", enrolled = "enrolled"), function(field) {
      c(looks[[1L]][[field]], looks[[2L]][[field]][[2L]])
    })
  }
  expect_equal(expected(design), list(month = c(17, 32, 77), enrolled = c(300, 500, 575)))
  # Enrolment pauses once enough are in, and a later look may need nobody new.
  fast <- list(recruitment = recruitment(1000))
  calendar <- simulate_trials(
    design,
    c(0, 0),
    20000,
    method = "naive",
    seed = 1,
    truth = fast
  )$calendar
  expect_equal(calendar$enrolled, c(500, 500, 725), tolerance = 0.003)
  expect_equal(calendar$month, c(5.2, 5.5, 5.2 + 0.9 + 5), tolerance = 0.003)
  paced <- expected(replace(design, "recruitment", fast))
  expect_equal(
    paced,
    list(month = c(5.2, 5.5, 11.1), enrolled = c(500, 500, 725)),
    tolerance = 1e-6
  )
})

test_that("one subgroup has rpact's power, duration and patients", {
  skip_if_not_installed("rpact")
  theirs <- rpact::getDesignGroupSequential(informationRates = c(0.5, 1), typeOfDesign = "P")
  ours <- function(sizes, effect, sign, ...) {
    efficacy <- sign * theirs$criticalValues
    design <- enrichment_design(1, sizes = sizes, efficacy = efficacy, allocation = 2, ...)
    simulate_trials(design, effect, 20000, method = "naive", seed = 1)
  }
  survival <- rpact::getSimulationSurvival(
    theirs,
    # A hazard ratio of 0.7. Versions of rpact differ on what `hazardRatio` means beside `kappa`.
    lambda1 = (0.7 * log(2))^(1 / 1.3) / 12,
    lambda2 = log(2)^(1 / 1.3) / 12,
    kappa = 1.3,
    directionUpper = FALSE,
    dropoutRate1 = 0.1,
    dropoutRate2 = 0.1,
    allocation1 = 2,
    allocation2 = 1,
    accrualTime = c(0, 6),
    accrualIntensity = c(10, 20),
    maxNumberOfSubjects = 498,
    plannedEvents = c(140, 280),
    maxNumberOfIterations = 5000,
    seed = 1
  )
  timed <- ours(
    c(140, 280),
    log(0.7),
    -1,
    endpoint = endpoint_time(12, shape = 1.3, dropout = 0.1),
    recruitment = recruitment(c(10, 20), from = c(0, 6), patients = 498)
  )
  expect_lt(abs(timed$power$power[[1L]] - survival$overallReject), 0.02)
  expect_equal(timed$months, survival$studyDuration, tolerance = 0.015)
  expect_equal(timed$enrolled, survival$expectedNumberOfSubjects, tolerance = 0.015)
  rates <- rpact::getSimulationRates(
    theirs,
    pi1 = 0.45,
    pi2 = 0.3,
    allocationRatioPlanned = 2,
    plannedSubjects = c(180, 360),
    maxNumberOfIterations = 10000,
    seed = 1
  )
  binary <- ours(c(180, 360), 0.15, 1, endpoint = endpoint_risk(0.3), recruitment = recruitment(20))
  expect_lt(abs(binary$power$power[[1L]] - rates$overallReject), 0.02)
  expect_equal(binary$enrolled, rates$expectedNumberOfSubjects, tolerance = 0.015)
  expect_equal(binary$months, binary$enrolled / 20, tolerance = 0.005)
})

test_that("large trials of patients behave as their normal estimates do", {
  design <- enrichment_design(
    c(a = 0.2, b = 0.3, c = 0.5),
    rule_cases(z(full) > 1.5 ~ full, z(pooled(a, b)) > 0.5 ~ resize(c(a, b), 3000), a > 0 ~ a),
    sizes = c(2000, 4000),
    efficacy = c(3, 2.2),
    endpoint = endpoint_mean(c(c = 2, a = 1, b = 1.5))
  )
  draws <- lapply(c("patients", "estimates"), function(draw) {
    simulate_trials(design, c(0.15, 0.1, 0), 40000, method = "naive", seed = 1, draw = draw)
  })
  expect_lt(max(abs(draws[[1L]]$claims$probability - draws[[2L]]$claims$probability)), 0.012)
  expect_equal(draws[[1L]]$patients, draws[[2L]]$patients, tolerance = 0.005)
  expect_null(draws[[1L]]$months)
})

test_that("patients do not depend on the threads, and a seed repeats them", {
  run <- function(threads) {
    simulate_trials(
      timed_design(),
      log(c(0.6, 1)),
      1000,
      method = "ctost",
      seed = 2,
      threads = threads
    )
  }
  expect_identical(run(1), run(3))
})

test_that("a plan can be tried against another truth", {
  run <- function(...) {
    simulate_trials(
      timed_design(),
      log(c(0.6, 1)),
      4000,
      method = "naive",
      seed = 1,
      truth = list(...)
    )
  }
  planned <- run()
  rarer <- run(prevalence = c(negative = 0.7, positive = 0.3), recruitment = recruitment(20))
  expect_lt(rarer$targeting$on_target[[1L]], planned$targeting$on_target[[1L]] - 0.02)
  expect_output(print(summary(rarer)), "Prevalence: positive = 0.3")
  # Halving the pace of everything doubles the months, and changes nothing else.
  slower <- run(endpoint = endpoint_time(24), recruitment = recruitment(10, patients = 500))
  expect_equal(slower$months, 2 * planned$months)
  expect_equal(slower$power, planned$power)
  expect_refusal(run(rate = 10), "`truth` must be a list that names any of")
  expect_refusal(run(endpoint = endpoint_mean(1)), "design is for a hazard ratio")
  expect_refusal(run(prevalence = c(0.5, 0.6)), "must sum to 1")
  expect_refusal(run(prevalence = c(a = 0.5, b = 0.5)), "truth")
  expect_refusal(run(recruitment = 20), "a result of recruitment")
  expect_refusal(simulate_trials(paper_design(), 0:1, draw = "patients"), "design's `endpoint`")
  expect_refusal(
    simulate_trials(timed_design(), c(0, 0), draw = "estimates", truth = list()),
    "about patients"
  )
})

test_that("patients who cannot give the events are told of, with how many they can", {
  expect_warning(short <- timed_design(patients = 280), "280 `patients` can give about 280 events")
  expect_refusal(simulate_trials(short, c(0, 0)), "Enrol more patients")
  expect_refusal(sample_size(short, log(c(0.6, 1))), "can give about 280 events")
  # With the carriers alone, about 158 + 44 patients cannot give 45 + 200 events.
  enriched <- timed_design(patients = 360)
  expect_warning(
    simulation <- simulate_trials(enriched, log(c(0.6, 1)), 2000, method = "naive", seed = 1),
    "run out in 6[0-9]% of trials.*about 25[0-9] events\\s+that\\s+count,\\s+of\\s+the\\s+300"
  )
  expect_lt(simulation$power$power[[1L]], 0.25)
  expect_refusal(sample_size(enriched, log(c(0.6, 1)), seed = 1), "run out")
})

# The design of the planning vignette, with its own test of all three looks.
planning_shape <- function(endpoint, sign, ...) {
  enrichment_design(
    halves,
    rule_each(sign * 0.5),
    sizes = c(200, 350, 500),
    select_at = 1,
    efficacy = "obrien_fleming",
    futility = sign * c(0, 0.5),
    endpoint = endpoint,
    ...
  )
}

test_that("sizes that fell short on patients now give their power", {
  skip_unless_validating()
  prognostic <- planning_shape(
    endpoint_time(c(24, 12)),
    -1,
    recruitment = recruitment(25, patients = 1000)
  )
  rare <- planning_shape(endpoint_risk(0.1, measure = "log_risk_ratio"), 1)
  cases <- list(list(prognostic, log(c(0.65, 1)), 374), list(rare, log(c(3, 1)), 230))
  for (case in cases) {
    sized <- silently(sample_size(case[[1L]], case[[2L]], seed = 1))
    power <- function(design) {
      silently(simulate_trials(design, case[[2L]], 20000, method = "naive", seed = 2))$power$power[[
        1L
      ]]
    }
    expect_close(power(sized), 0.8, 0.012)
    # What version 0.3.0 gave.
    expect_lt(power(rescale_design(case[[1L]], case[[3L]] / 500)), 0.75)
  }
})

test_that("a sample size has patients and months, and scales the most to enrol", {
  sized <- sample_size(timed_design(), log(c(0.55, 1)), 0.9, seed = 1)
  expect_equal(sized$recruitment$patients / 500, sized$sizes[[2L]] / 300, tolerance = 0.005)
  expect_identical(sized$recruitment$rate, 20)
  again <- simulate_trials(sized, log(c(0.55, 1)), method = "naive", seed = 2)
  expect_close(again$power$power[[1L]], 0.9, 0.012)
  expect_equal(
    sized$sizing[c("enrolled", "months")],
    again[c("enrolled", "months")],
    tolerance = 0.01
  )
  expect_match(
    printed(sized),
    "positive = 0.55, negative = 1 .* Expected events .* Patients enrolled .* Months"
  )
  # Schoenfeld's events, for the target alone.
  z <- qnorm(sized$sizing$false_claim, lower.tail = FALSE) + qnorm(sized$sizing$power)
  expect_identical(sized$sizing$fixed_target, ceiling(4 * z^2 / log(0.55)^2))
})

test_that("a summary has one row a scenario, beside a fixed trial", {
  simulation <- simulate_trials(
    timed_design(),
    log(rbind(c(0.6, 1), 1)),
    2000,
    method = "naive",
    seed = 1
  )
  text <- printed(summary(simulation))
  expect_match(text, "Hazard ratios Target On target % False claims % Events Patients")
  expect_match(text, "0.6, 1 positive 6[0-9.]+ 0[0-9.]+ 28[0-9] \\(3[0-9]+\\)")
  expect_match(text, "simulated patients")
  expect_match(printed(summary(simulate_trials(paper_design(), 0:1, 100))), "normal estimates")
  skip_if_not_installed("ggplot2")
  drawn <- ggplot2::layer_data(plot(simulation, type = "calendar"), 2L)
  expect_setequal(drawn$x, simulation$calendar$month[simulation$calendar$probability >= 0.01])
  expect_true(all(c(100, 300, 500) %in% drawn$y))
  expect_refusal(plot(simulate_trials(paper_design(), 0:1, 10), type = "calendar"), "no calendar")
})
