trial <- transform(make_trial(), look = pmin(look, 2L))
record <- function(table) paste(attr(table, "analysed"), collapse = " ")

test_that("the report gives the file, the model, and what became of every row", {
  skip_without_readers()
  trial$arm[1:2] <- 2L
  trial$smoker[3:5] <- "ND"
  trial$age[5:6] <- NA
  lines <- c(readLines(local_csv(rbind(trial, transform(trial[1:7, ], look = 0L)))), "* a note")
  data <- read_quietly(c(final.csv = local_bytes(lines)), missing = "ND")
  looks <- quietly(look_estimates(
    smoker ~ arm + age + site,
    data[data$look > 0, ],
    "group",
    "look",
    control = 0,
    treated = 1,
    event = "Yes"
  ))
  design <- enrichment_design(c(A = 0.5, B = 0.5), rule_each(-9))
  fit <- quietly(cumau_ci(design, looks = looks[1:4, ]))
  report <- printed(summary(fit, sections = "course"))
  parts <- c(
    "File: final.csv, with the SHA-256 checksum",
    "Rows of data: 247. Left out: 1 as units, totals or notes.",
    "Read as missing: \"ND\" in smoker (6).",
    "Outcome: smoker, with the event \"Yes\". Arms: 1 against 0. Covariates: age.",
    "categories: site. Looks: as in look.",
    "234 of 247 were analysed. Left out: 7 filtered out; 2 in other arms; 4 with a missing value",
    "(3 in smoker, 2 in age)"
  )
  for (part in parts) {
    expect_match(report, part, fixed = TRUE)
  }
})

test_that("the checksum is the file's", {
  skip_without_readers()
  # By sha256sum.
  checksum <- "492d5ea496056f1a6a6592241032fab764c321596317930b4fa0e1e8bc3b7470"
  expect_match(record(read_lines(c("a,b", "1,2"))), checksum)
})

test_that("a time to an event names its event, strata and cuts", {
  skip_if_not_installed("survival")
  formula <- Surv(time, status == 1) ~ arm + strata(smoker)
  attr(trial, "analysed") <- "From the database."
  looks <- look_estimates(formula, trial, "group", entry = "entry", cuts = c(20, 60))
  expect_match(record(looks), "^From the.*status == 1.*: strata[(]smoker[)].*entry, cut at 20, 60")
})
