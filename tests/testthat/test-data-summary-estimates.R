patients <- make_patients()
arms <- do.call(
  rbind,
  lapply(split(patients, patients[c("group", "arm")]), function(data) {
    data.frame(
      subgroup = data$group[[1L]],
      arm = data$arm[[1L]],
      n = nrow(data),
      mean = mean(data$score),
      sd = stats::sd(data$score),
      events = sum(data$responded)
    )
  })
)
from_arms <- function(data, ...) summary_estimates(data, control = "placebo", ...)
means <- arms[-6L]
counts <- arms[-(4:5)]

test_that("arm summaries give what the patients give", {
  from_patients <- function(...) {
    stage_estimates(data = patients, subgroup = "group", control = "placebo", ...)
  }
  expect_equal(from_arms(means), from_patients(score ~ arm))
  expect_equal(from_arms(rbind(counts[4:1, ], NA)), from_patients(responded ~ arm))
  expect_equal(
    from_arms(counts, measure = "log_risk_ratio"),
    from_patients(responded ~ arm, measure = "log_risk_ratio")
  )
  # glm() takes its standard error from the iteration before the last.
  expect_equal(
    from_arms(arms, measure = "log_odds_ratio"),
    from_patients(responded ~ arm, measure = "log_odds_ratio"),
    tolerance = 1e-4
  )
})

test_that("bad summaries name their column or subgroup", {
  with_value <- function(data, column, value) {
    data[data$subgroup == "lobar", column] <- value
    from_arms(data)
  }
  expect_refusal(from_arms(arms), "give `measure`")
  expect_refusal(from_arms(means[-1L, ]), "\"ganglia\" has no patient in the treatment arm")
  expect_refusal(from_arms(rbind(means, means[1L, ])), "\"ganglia\" has 3 rows")
  expect_refusal(from_arms(counts, measure = "log_hazard_ratio"), "`measure`")
  expect_refusal(with_value(means, "n", 10.5), "n must be a positive whole number, not 10.5")
  expect_refusal(with_value(means, "sd", -1), "sd must be finite and not negative")
  expect_refusal(with_value(means, "sd", 0), "\"lobar\": the outcome has no variation")
  expect_refusal(with_value(means, "mean", NA), "mean must be finite")
  expect_refusal(with_value(means, "mean", "1,5"), "mean holds text")
  expect_refusal(with_value(counts, "events", 500), "events must be a whole number from 0 to n")
  expect_refusal(with_value(counts, "events", 0), "\"lobar\": it has no events")
})

test_that("an arm of one patient needs no standard deviation", {
  single <- data.frame(subgroup = "a", arm = 0:1, n = c(1, 5), mean = 1:2, sd = c(NA, 2))
  expect_close(summary_estimates(single)[-1L], c(1, 2 * sqrt(1 + 1 / 5), 6))
})

test_that("a mistyped subgroup is named with the one that it was meant for", {
  counts$subgroup[[1L]] <- "ganglia."
  expect_refusal(from_arms(counts), "\"ganglia\" has no patient in the treatment arm and")
  expect_refusal(from_arms(counts), "\"ganglia.\" has no patient in the control arm")
})
