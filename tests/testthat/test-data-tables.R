arms <- data.frame(
  subgroup = rep(c("A", "B"), each = 2L),
  arm = c("placebo", "{drug}"),
  n = c(100, 110, 1200, 130),
  events = c(30, 50, 31, 45)
)
summarise <- function(data, ...) summary_estimates(data, control = "placebo", ...)
odds <- summarise(arms, measure = "log_odds_ratio")
# Unlike `printed()`, this keeps the lines and the spacing.
laid_out <- function(x) paste(utils::capture.output(print(x)), collapse = "\n")

test_that("a table remembers and prints its measure, arms and counts", {
  expect_identical(attr(odds, "measure"), "log_odds_ratio")
  expect_identical(attr(odds, "arms"), c(control = "placebo", treated = "{drug}"))
  expect_equal(attr(odds, "counts"), stats::setNames(arms, replace(names(arms), 3L, "patients")))
  expect_match(laid_out(odds), "log odds ratio: {drug} over placebo", fixed = TRUE)
  expect_match(laid_out(odds), "A +0.665 +0.2903 +210 +1.944")
  expect_match(laid_out(odds), "B +31 / 1,200 +45 / 130")
  means <- stage_estimates(score ~ arm, make_trial(), "group")
  expect_identical(attr(means, "counts")$events, rep(NA_real_, 4L))
  expect_match(laid_out(means), "mean difference: 1 minus 0.*Patients:")
  expect_silent(withr::with_options(list(OutDec = ","), laid_out(odds)))
})

test_that("counts follow the rows that are kept, reordered or joined", {
  only_b <- summarise(arms[3:4, ], measure = "log_odds_ratio")
  expect_identical(attr(subset(odds, subgroup == "B"), "counts"), attr(only_b, "counts"))
  expect_no_match(laid_out(odds[2L, ]), "30 / 100")
  expect_match(laid_out(odds[2:1, ]), "B +31 / 1,200 +45 / 130\nA +30 / 100")
  expect_identical(laid_out(rbind(odds[1L, ], only_b)), laid_out(odds))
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
    expect_no_match(laid_out(table), "Events|odds")
  }
  expect_identical(attr(odds[c("subgroup", "estimate", "se")], "measure"), "log_odds_ratio")
  expect_length(attr(rbind(odds, summarise(arms)), "measure"), 2L)
})

holed <- transform(make_trial(), score = replace(score, 1:2, NA))
cautioned <- quietly(stage_estimates(score ~ arm, holed, "group"))

test_that("every kind of table keeps what was said, and says it once", {
  spread <- transform(arms[1:3], mean = 0, sd = c(1, 1, 1, 3))
  makers <- list(
    function() stage_estimates(score ~ arm, holed, "group"),
    function() look_estimates(score ~ arm, holed, "group", "look"),
    function() summarise(spread)
  )
  if (requireNamespace("rpact", quietly = TRUE)) {
    dataset <- rpact::getDataset(n1 = 90, n2 = 40, means1 = 1, means2 = 0, stDev1 = 1, stDev2 = 2)
    makers <- c(makers, function() rpact_estimates(dataset))
  }
  for (make in makers) {
    said <- capture_warnings(table <- make())
    expect_length(said, 1L)
    expect_identical(substr(attr(table, "cautions"), 1L, 30L), substr(said, 1L, 30L))
    expect_match(laid_out(table), paste0("Cautions:\n.*", substr(said, 1L, 20L)))
  }
  expect_identical(attr(odds, "cautions"), character())
  expect_no_match(laid_out(odds), "Cautions|Assumed")
})

test_that("cautions and assumptions outlast every way of taking a table apart or joining it", {
  clean <- stage_estimates(score ~ arm, make_trial(), "group")
  edited <- replace(cautioned, "se", list(1:2))
  tables <- list(
    cautioned[1L, ],
    cautioned[c("subgroup", "se")],
    edited[2:1, ],
    rbind(clean, cautioned),
    rbind(cautioned[1L, ], edited[2L, ]),
    rbind(cbind(look = 1L, clean), cbind(look = 2L, edited)),
    cbind(clean, cautioned)[1L, ]
  )
  for (table in tables) {
    expect_identical(attributes(table)[remarks], attributes(cautioned)[remarks])
    expect_match(laid_out(table), "same in both arms.*Left out 2 patients")
  }
  expect_identical(read_endpoint(given_tables(clean, edited))[remarks], attributes(edited)[remarks])
})

test_that("a table says what it assumed", {
  lapply(c("MASS", "survival"), skip_if_not_installed)
  assumed <- function(table) paste(attr(table, "assumed"), collapse = " ")
  of <- function(formula, ...) assumed(stage_estimates(formula, make_trial(), "group", ...))
  expect_match(of(score ~ arm, sigma = 1), "variance is known")
  expect_match(of(score ~ arm, variance = "robust"), "its own variance")
  expect_match(of(grade ~ arm), "0 < 1 < 2 < 3 < 4. The odds")
  adam <- transform(make_adam(), AVAL = AVAL / 7)
  expect_match(
    assumed(adam_looks(adam, attr(make_adam(), "cuts"))),
    "in weeks. Entry is day 1. The hazards are proportional"
  )
})

test_that("a table that was saved without cautions still works", {
  old <- unremarked(odds)
  expect_identical(laid_out(rbind(old[1L, ], old[2L, ])), laid_out(odds))
  expect_identical(read_endpoint(list(stage1 = old)), read_endpoint(list(stage1 = odds)))
})
