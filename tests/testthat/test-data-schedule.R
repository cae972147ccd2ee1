skip_if_not_installed("survival")
trial <- transform(make_trial(), entry = round(entry))
cuts <- c(15, 25, 60)
formula <- Surv(time, status) ~ arm + age + strata(smoker)
looks <- function(data = trial, at = cuts, ...) {
  look_estimates(formula, data, "group", entry = "entry", cuts = at, ...)
}
start <- as.Date("2021-03-01")

test_that("each cut censors the patients who had entered by then", {
  table <- looks(ties = "breslow")
  for (look in seq_along(cuts)) {
    seen <- trial[trial$entry <= cuts[[look]], ]
    follow_up <- cuts[[look]] - seen$entry
    seen <- transform(seen, status = status * (time <= follow_up), time = pmin(time, follow_up))
    at_look <- table[table$look == look, ]
    expect_direct_fit(at_look, seen, function(data) direct_cox(formula, data, ties = "breslow"))
    expect_close(attr(at_look, "counts")$events, tapply(seen$status, seen[c("arm", "group")], sum))
  }
})

test_that("model_se follows the events and the balance of the arms", {
  table <- look_estimates(Surv(time, status) ~ arm, trial, "group", entry = "entry", cuts = cuts)
  table <- table[table$subgroup == "A", ]
  counts <- lapply(attr(table, "counts")[c("patients", "events")], matrix, 2L)
  share <- counts$patients[1L, ] / table$n
  information <- colSums(counts$events) * share * (1 - share)
  expect_close(table$model_se, table$se[[3L]] * sqrt(information[[3L]] / information))
  expect_close(table$df, sum(counts$events[, 3L]) - 1)
})

test_that("a cut after all follow-up has ended repeats the rows", {
  table <- looks(at = c(15, 1e4, 2e4))
  expect_identical(columns_of(table[5:6, -1L]), columns_of(table[3:4, -1L]))
})

test_that("dates, dates as text and other units give the same table", {
  expect_same_estimates(looks(transform(trial, entry = start + entry), start + cuts), looks())
  as_text <- transform(trial, entry = format(start + entry))
  expect_same_estimates(looks(as_text, format(start + cuts)), looks())
  expect_equal(looks(transform(trial, entry = entry / 7, time = time / 7), cuts / 7), looks())
})

test_that("bad entries and cuts are named", {
  with_entry <- function(value) looks(transform(trial, entry = replace(entry, 7L, value)))
  expect_refusal(with_entry(NA), "entry is missing or infinite in 1 row of `data`: 7")
  expect_refusal(with_entry(61), "entry is after the last of the cuts in 1 row of `data`: 7")
  expect_refusal(looks(transform(trial, entry = "01/02/2021")), "not \"01/02/2021\"")
  expect_refusal(looks(transform(trial, entry = entry > 9)), "as.Date()")
  for (at in list(c(25, 15, 60), c(15, 15, 60), c(15, NA), numeric())) {
    expect_refusal(looks(at = at), "`cuts` must be finite and increasing")
  }
  expect_refusal(looks(at = start + cuts), "entry holds numbers, but `cuts` holds dates")
  expect_refusal(looks(at = NULL), "needs `entry` and `cuts`")
  expect_refusal(looks(look = "look"), "and no `look`")
  expect_refusal(
    look_estimates(Surv(time - 1, time, status) ~ arm, trial, "group", entry = "entry", cuts = 60),
    "timed from entry"
  )
})

test_that("people who were never randomised need no entry, look or subgroup of the trial", {
  dated <- transform(trial, entry = format(start + entry))
  screened <- transform(trial[1:2, ], arm = NA, group = c("A", "untested"), look = c(NA, 9))
  with_screened <- rbind(dated, transform(screened, entry = c(NA, "not done"), time = NA))
  expect_warning(table <- looks(with_screened, start + cuts), "Left out 2 patients")
  expect_identical(columns_of(table), columns_of(looks()))
  by_look <- function(data, ...) columns_of(look_estimates(score ~ arm, data, "group", "look", ...))
  expect_identical(quietly(by_look(with_screened)), by_look(trial))
  failures <- transform(with_screened, arm = replace(arm, is.na(arm), "Screen failure"))
  expect_identical(expect_silent(by_look(failures, control = 0, treated = 1)), by_look(trial))
})

test_that("any other outcome takes its looks from a date and cuts too", {
  dated <- transform(trial, seen = start + entry, look = 1 + (entry > 15) + (entry > 25))
  dated[1L, c("seen", "score", "cured")] <- NA
  by_date <- function(formula, at) {
    quietly(look_estimates(formula, dated, "group", entry = "seen", cuts = start + at))
  }
  for (formula in c(score ~ arm + age, cured ~ arm)) {
    by_look <- quietly(look_estimates(formula, dated, "group", "look"))
    expect_same_estimates(by_date(formula, cuts), by_look)
  }
  expect_refusal(by_date(score ~ arm, c(15, 25)), "seen is after the last of the cuts")
  expect_refusal(by_date(score ~ arm, c(15, 40, 60)), "give look 3 no new outcome")
  expect_refusal(by_date(flares ~ arm, cuts), "seen is missing")
})
