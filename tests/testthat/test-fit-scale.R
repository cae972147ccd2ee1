counts <- data.frame(
  subgroup = rep(c("S1", "S2"), each = 2L),
  arm = c("placebo", "drug"),
  n = 100,
  events = c(30, 50, 30, 45)
)
estimates <- function(measure, control = "placebo") {
  summary_estimates(counts, control = control, measure = measure)
}
odds <- estimates("log_odds_ratio")
design <- enrichment_design(c(0.5, 0.5), rule_futility(0), n1 = 380, n2 = 400)

test_that("a ratio prints as a ratio, and what stays on the log scale says so", {
  fit <- cumau_ci(design, odds, odds, null = log(1.3))
  expect_snapshot(summary(fit))
  expect_match(printed(fit), sprintf("(%.2f, ", exp(confint(fit)[[1L]])), fixed = TRUE)
  expect_match(printed(interim_decision(design, odds)), "scale of the log odds ratio")
  typed <- cumau_ci(design, odds[1:3], data.frame(odds[1:3]), measure = "log_odds_ratio")
  expect_identical(coef(typed), coef(fit))
  expect_match(printed(enrich_fit(measure = "risk_difference")), "for a risk difference other")
})

test_that("stages with different measures or controls are refused, however they come", {
  risks <- estimates("risk_difference")
  expect_refusal(cumau_ci(design, odds, risks), "\"risk_difference\" in `stage2`")
  expect_refusal(cumau_ci(design, looks = list(odds, risks)), "in `looks[[2]]`")
  stacked <- rbind(cbind(look = 1, odds), cbind(look = 2, risks))
  expect_refusal(cumau_ci(design, looks = stacked), "The measures differ")
  expect_refusal(cumau_ci(design, odds, odds, measure = "log_risk_ratio"), "in `measure`")
  expect_refusal(enrich_fit(measure = "hazard"), "`measure` must be one of")
  expect_refusal(cumau_ci(design, odds, estimates("log_odds_ratio", "drug")), "change places")
})

test_that("patients and events are counted cumulatively, however the looks come", {
  doubled <- summary_estimates(
    transform(counts, n = 2 * n, events = 2 * events),
    control = "placebo",
    measure = "log_odds_ratio"
  )
  expected <- summary(cumau_ci(design, odds, odds))$counts
  expect_equal(expected$events, c(counts$events, 2 * counts$events))
  for (looks in list(list(odds, doubled), rbind(cbind(look = 1, odds), cbind(look = 2, doubled)))) {
    expect_equal(summary(cumau_ci(design, looks = looks))$counts, expected)
  }
  expect_null(summary(cumau_ci(design, odds, data.frame(odds)))$counts)
})

test_that("the report sets planned beside analysed patients, a dropped subgroup's included", {
  resized <- enrichment_design(c(0.5, 0.5), rule_cases(TRUE ~ resize(S2, 250)), n1 = 380, n2 = 400)
  lines <- capture_output_lines(print(summary(cumau_ci(resized, odds, odds[2L, ]))))
  table <- utils::read.table(text = lines[grep("Analysed", lines) + 0:2], header = TRUE)
  expect_identical(table, data.frame(Look = 1:2, Planned = c(380L, 630L), Analysed = c(400L, 600L)))
})
