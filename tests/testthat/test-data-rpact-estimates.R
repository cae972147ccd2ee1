skip_if_not_installed("rpact")
# rpact warns that it cannot make stages of a dropped subset's cumulative data.
dataset <- function(...) suppressWarnings(rpact::getDataset(...))
design <- rpact::getDesignInverseNormal(kMax = 2L, typeOfDesign = "noEarlyEfficacy")
results <- function(data, ...) rpact::getStageResults(design, data, ...)
trial <- transform(make_trial(), look = pmin(look, 2L), group = ifelse(group == "A", "S1", "R"))
trial$group <- factor(trial$group, c("S1", "R"))
enriched <- trial[trial$group == "S1" | trial$look == 1L, ]

# Patients' scores or cures as they are typed into rpact.
enter <- function(patients, outcome, is_cumulative = FALSE) {
  by_stage <- function(arm, f) {
    stage <- function(k) {
      is_in <- patients$arm == arm & (patients$look == k | (is_cumulative & patients$look < k))
      if (any(patients$look == k)) f(patients[[outcome]][is_in]) else NA
    }
    vapply(1:2, stage, 0)
  }
  summaries <- if (outcome == "score") {
    list(n = length, means = mean, stDevs = stats::sd)
  } else {
    list(n = length, events = sum)
  }
  arguments <- c(lapply(summaries, by_stage, arm = 1L), lapply(summaries, by_stage, arm = 0L))
  fields <- names(summaries)
  if (is_cumulative) {
    fields <- sub("^(.)", "cum\\U\\1", fields, perl = TRUE)
  }
  do.call(dataset, stats::setNames(arguments, outer(fields, 1:2, paste0)))
}

test_that("means and rates give what their patients give, however they were entered", {
  for (outcome in c("score", "cured")) {
    for (is_cumulative in c(FALSE, TRUE)) {
      expect_patients <- function(data, patients) {
        direct <- look_estimates(stats::reformulate("arm", outcome), patients, "group", "look")
        expect_equal(columns_of(rpact_estimates(data)), columns_of(direct))
      }
      part <- function(patients) enter(patients, outcome, is_cumulative)
      first <- part(trial[trial$group == "S1", ])
      expect_patients(first, trial[trial$group == "S1", ])
      expect_patients(dataset(S1 = first, R = part(enriched[enriched$group == "R", ])), enriched)
      wide <- transform(trial, score = ifelse(group == "R", 2 * score, score))
      expect_patients(dataset(S1 = first, F = part(wide)), wide)
      dropped <- dataset(S1 = first, F = part(wide[wide$look == 1L, ]))
      expect_patients(dropped, wide[rownames(enriched), ])
    }
  }
})

test_that("estimates and test statistics are rpact's", {
  means <- enter(trial, "score")
  table <- rpact_estimates(means)
  expect_close(table$estimate, results(means)$effectSizes)
  expect_close(table$estimate / table$se, results(means)$overallTestStatistics)
  rates <- enter(trial, "cured")
  expect_close(rpact_estimates(rates)$estimate, results(rates)$effectSizes)
  for (survival in list(
    dataset(events = c(40, 55), logRanks = c(-1.2, -1.7), allocationRatios = c(2, 2)),
    dataset(cumEvents = c(40, 95), cumLogRanks = c(1.2, 2.1), cumAllocationRatios = c(1, 1.5))
  )) {
    table <- rpact_estimates(survival)
    expect_close(exp(table$estimate), results(survival)$effectSizes)
    expect_close(table$estimate / table$se, results(survival)$overallTestStatistics)
    expect_identical(table$model_se, table$se)
  }
})

test_that("stratified survival data give Peto's estimate, with rpact's z", {
  stratum <- function(events, expected, variance) {
    dataset(
      cumEvents = events,
      cumExpectedEvents = expected,
      cumVarianceEvents = variance,
      cumAllocationRatios = events / events
    )
  }
  data <- dataset(
    S1 = stratum(c(16, 38), c(12.5, 30.1), c(5.8, 14.2)),
    R = stratum(c(20, NA), c(19.2, NA), c(9.1, NA))
  )
  table <- rpact_estimates(data)
  expect_close(table$estimate, c(3.5 / 5.8, 0.8 / 9.1, 7.9 / 14.2, 0.8 / 9.1))
  z <- results(data)$overallTestStatistics
  expect_close((table$estimate / table$se)[c(1L, 3L)], z[1L, ])
  expect_close(with(table[1:2, ], sum(estimate / se^2) / sqrt(sum(1 / se^2))), z[[2L, 1L]])
  expect_output(print(table), "hazard ratio")
})

test_that("stage-wise expected events are refused, as they have no cumulative variance", {
  skip_if(utils::packageVersion("rpact") >= "4.0", "rpact 4.4 itself fails to make such a data set")
  stagewise <- dataset(events = 16, expectedEvents = 12.5, varianceEvents = 5.8)
  expect_refusal(rpact_estimates(stagewise), "`cumVarianceEvents`")
})

test_that("the cells of two overlapping subsets keep their names and their data", {
  cell <- function(events) {
    dataset(n1 = c(20, 20), n2 = c(20, 20), events1 = c(events, 9), events2 = c(5, 6))
  }
  table <- rpact_estimates(dataset(R = cell(6), S12 = cell(7), S2 = cell(8), S1 = cell(9)))
  first <- table[table$look == 1L, ]
  expect_close(first$estimate[match(c("R", "S12", "S2", "S1"), first$subgroup)], 1:4 / 20)
})

test_that("what cannot be made into two arms of disjoint subgroups is refused", {
  rates <- function(n, events = n / 2) dataset(n1 = n, n2 = n, events1 = events, events2 = events)
  ranks <- function(events) dataset(events = events, logRanks = 1)
  expect_refusal(rpact_estimates(trial), "a result of rpact::getDataset()")
  expect_refusal(rpact_estimates(dataset(n = 20, events = 5)), "two arms, but has 1")
  three <- dataset(n1 = 9, n2 = 9, n3 = 9, events1 = 2, events2 = 3, events3 = 4)
  expect_refusal(rpact_estimates(three), "two arms, but has 3")
  three <- dataset(events1 = 25, events2 = 18, logRanks1 = 2.2, logRanks2 = 1.9)
  expect_refusal(rpact_estimates(three), "two arms, but has 3")
  expect_refusal(rpact_estimates(dataset(S1 = ranks(20), F = ranks(50))), "cannot be subtracted")
  expect_refusal(
    rpact_estimates(dataset(S1 = rates(10), S2 = rates(10), F = rates(40))),
    "may share patients"
  )
  expect_refusal(rpact_estimates(dataset(S1 = rates(10), F = rates(10))), "no patient outside S1")
  expect_refusal(rpact_estimates(dataset(S1 = rates(10), F = rates(12, 11))), "do not fit")
  overfull <- dataset(S1 = rates(c(10, 10), c(5, 2)), F = rates(c(30, 12), c(15, 8)))
  expect_refusal(rpact_estimates(overfull), "S1 gains more than F can hold at stage 2")
  means <- function(n, mean, sd) {
    dataset(n1 = n, n2 = n, means1 = mean, means2 = 0, stDevs1 = sd, stDevs2 = sd)
  }
  expect_refusal(rpact_estimates(dataset(S1 = means(10, 9, 1), F = means(20, 0, 2))), "too small")
})
