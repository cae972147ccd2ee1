design <- enrichment_design(1, rule_cases(TRUE ~ full), sizes = c(100, 200))
analyse <- function(table) tidy(cumau_ci(design, looks = table, measure = "log_hazard_ratio"))
# As broom's tidy() gives a model's row.
tidied <- function(estimate = c(-0.5, -0.4), se = c(0.25, 0.18), level = 0.95, df = Inf) {
  reach <- stats::qt((1 + level) / 2, df) * se
  data.frame(
    look = seq_along(estimate),
    subgroup = "S1",
    estimate,
    std.error = se,
    statistic = estimate / se,
    p.value = 2 * stats::pt(-abs(estimate / se), df),
    conf.low = estimate - reach,
    conf.high = estimate + reach
  )
}
exponentiate <- function(table, rows = TRUE) {
  ratios <- c("estimate", "conf.low", "conf.high")
  table[rows, ratios] <- exp(table[rows, ratios])
  table
}

test_that("a robust standard error beside another is never passed over", {
  both <- transform(tidied(se = c(0.35, 0.25)), robust.se = std.error, std.error = c(0.25, 0.18))
  expect_refusal(analyse(both), "has robust.se beside another standard error")
  expect_refusal(cumau_ci(design, both[1L, ], both[2L, ]), "`stage1` has robust.se")
  expect_refusal(analyse(both[names(both) != "std.error"]), "rename it to se")
  expect_warning(analyse(transform(both, se = std.error)), "robust.se beside")
  chosen <- expect_silent(analyse(transform(both, se = robust.se)))
  expect_identical(chosen, analyse(tidied(se = c(0.35, 0.25))))
})

test_that("ratios are refused if any column shows them, rounded or not", {
  for (table in list(tidied(), tidied(c(0.3, 0.4), level = 0.9))) {
    for (evidence in list("statistic", "p.value", c("conf.low", "conf.high"))) {
      columns <- c(names(table)[1:4], evidence)
      ratios <- exponentiate(table)[columns]
      expect_refusal(analyse(ratios), "seems to hold ratios")
      expect_refusal(analyse(replace(ratios, -(1:2), round(ratios[-(1:2)], 3L))), "hold ratios")
      expect_refusal(analyse(exponentiate(table, 2L)[columns]), "seems to hold ratios")
    }
  }
})

test_that("estimates on the right scale are silent, however near to 1", {
  withr::local_seed(6)
  is_refused <- replicate(200L, {
    table <- tidied(
      stats::rnorm(2L, 1, 0.5),
      sort(exp(stats::runif(2L, -3, 2)), decreasing = TRUE),
      sample(c(0.9, 0.95, 0.975), 1L),
      sample(c(10, 50, Inf), 1L)
    )
    table[-(1:2)] <- round(table[-(1:2)], sample(3:8, 1L))
    inherits(try(check_own_table(table, "looks"), silent = TRUE), "try-error")
  })
  expect_false(any(is_refused))
})
