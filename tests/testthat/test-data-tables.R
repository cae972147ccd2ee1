arms <- data.frame(
  subgroup = rep(c("A", "B"), each = 2L),
  arm = c("placebo", "{drug}"),
  n = c(100, 110, 1200, 130),
  events = c(30, 50, 31, 45)
)
summarise <- function(data, ...) summary_estimates(data, control = "placebo", ...)
odds <- summarise(arms, measure = "log_odds_ratio")
printed <- function(x) paste(utils::capture.output(print(x)), collapse = "\n")

test_that("a table remembers and prints its measure, arms and counts", {
  expect_identical(attr(odds, "measure"), "log_odds_ratio")
  expect_identical(attr(odds, "arms"), c(control = "placebo", treated = "{drug}"))
  expect_equal(attr(odds, "counts"), stats::setNames(arms, replace(names(arms), 3L, "patients")))
  expect_match(printed(odds), "log odds ratio: {drug} over placebo", fixed = TRUE)
  expect_match(printed(odds), "A +0.665 +0.2903 +210 +1.944")
  expect_match(printed(odds), "B +31 / 1,200 +45 / 130")
  means <- stage_estimates(score ~ arm, make_trial(), "group")
  expect_identical(attr(means, "counts")$events, rep(NA_real_, 4L))
  expect_match(printed(means), "mean difference: 1 minus 0.*Patients:")
  expect_silent(withr::with_options(list(OutDec = ","), printed(odds)))
})

test_that("counts follow the rows that are kept, reordered or joined", {
  only_b <- summarise(arms[3:4, ], measure = "log_odds_ratio")
  expect_identical(attr(subset(odds, subgroup == "B"), "counts"), attr(only_b, "counts"))
  expect_no_match(printed(odds[2L, ]), "30 / 100")
  expect_match(printed(odds[2:1, ]), "B +31 / 1,200 +45 / 130\nA +30 / 100")
  expect_identical(printed(rbind(odds[1L, ], only_b)), printed(odds))
  expect_identical(odds[, "se"], odds$se)
})

test_that("a table that is changed in any other way prints no counts", {
  edit <- function(column, value) replace(odds, column, list(value))
  changed <- list(
    edit("estimate", -odds$estimate),
    edit("subgroup", c("B", "A")),
    stats::setNames(odds, c("subgroup", "se", "estimate", "n")),
    odds[c("subgroup", "se")],
    odds[c(1L, NA), ],
    odds[0L, ],
    odds[0L],
    rbind(odds, data.frame(subgroup = "C", estimate = 1, se = 1, n = 9L)),
    rbind.data.frame(odds, summarise(arms)),
    merge(odds, data.frame(subgroup = "A"))
  )
  for (table in changed) {
    expect_no_match(printed(table), "Events|odds")
  }
  expect_identical(attr(odds[c("subgroup", "estimate", "se")], "measure"), "log_odds_ratio")
  expect_length(attr(rbind(odds, summarise(arms)), "measure"), 2L)
})
