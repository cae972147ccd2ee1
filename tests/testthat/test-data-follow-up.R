skip_if_not_installed("survival")
adam <- make_adam()
cuts <- attr(adam, "cuts")
right <- cut_by_dates(adam)
no_ends <- adam[names(adam) != "ADT"]
in_months <- function(data, ...) transform(data, AVAL = AVAL / 30.4375, ...)
expect_right_with <- function(caution, data) expect_right(data, caution = caution)

pick <- function(choices) choices[[sample.int(length(choices), 1L)]]
days_in <- c(days = 1, weeks = 7, months = 30.4375, years = 365.25)
unreadable <- list(
  day_first = function(x) format(x, "%d/%m/%Y"),
  misread = function(x) as.Date(format(x, "%d/%m/%Y")),
  partial = function(x) replace(format(x), 1:3, format(x[1:3], "%Y-%m"))
)
forms <- c(date_forms, unreadable)
day_numbers <- c("sas", "excel")
dated <- setdiff(names(date_forms), day_numbers)

# The arguments of `adam_looks()` for a trial that is written in this `form`.
write_trial <- function(trial, form) {
  data <- trial[names(trial) != "ADT"]
  data$AVAL <- trial$AVAL / days_in[[form$unit]]
  data$STARTDT <- forms[[form$entry]](trial$STARTDT)
  data[[form$evidence]] <- switch(
    form$evidence,
    ADT = ,
    ADTM = forms[[form$end]](trial$ADT),
    AVALU = toupper(form$unit),
    PARAM = paste0("Overall survival (", form$unit, ")")
  )
  if (form$evidence == "difftime") {
    data$AVAL <- as.difftime(trial$AVAL, units = "days")
    units(data$AVAL) <- pick(c("secs", "hours", "days", "weeks"))
  }
  cuts <- forms[[if (form$entry %in% day_numbers) form$entry else pick(dated)]](attr(trial, "cuts"))
  list(data, cuts, unit = if (form$evidence == "unit") form$unit)
}

allowed_outcomes <- function(form) {
  has_ends <- form$evidence %in% c("ADT", "ADTM")
  if (form$entry %in% names(unreadable)) {
    "refused"
  } else if (has_ends && form$end %in% names(unreadable)) {
    c("right, with a caution", "too short")
  } else if (form$evidence == "none" && form$unit != "days") {
    "too short"
  } else {
    c("right", if (form$entry %in% day_numbers && !has_ends) "refused")
  }
}

test_that("any form of dates and unit gives the fit to data cut by their dates, or says why not", {
  withr::local_seed(4)
  outcomes <- character()
  for (case in 1:90) {
    trial <- make_adam(case, 60L, pick(0:1))
    form <- list(entry = pick(names(forms)), end = pick(names(forms)), unit = pick(names(days_in)))
    form$evidence <- pick(c("ADT", "ADT", "ADTM", "AVALU", "PARAM", "difftime", "unit", "none"))
    written <- write_trial(trial, form)
    table <- tryCatch(quietly(do.call(adam_looks, written)), cumau_error = identity)
    said <- attr(table, "cautions")
    outcomes[[case]] <- if (inherits(table, "cumau_error")) {
      "refused"
    } else if (max(abs(look_numbers(table) - cut_by_dates(trial))) < 1e-9) {
      if (length(said) == 0L) "right" else "right, with a caution"
    } else {
      if (any(grepl("implausibly short", said))) "too short" else "wrong"
    }
    expect_true(outcomes[[case]] %in% allowed_outcomes(form), info = toString(unlist(form)))
  }
  expect_gt(sum(outcomes == "right"), 45L)
  expect_setequal(outcomes, c("right", "right, with a caution", "too short", "refused"))
})

test_that("times that were rounded or converted are cut by their dates", {
  for (length in c(7, 30.4, 30.44, 365)) {
    expect_right(transform(adam, AVAL = round(AVAL / length, 3L)))
  }
  expect_right(transform(no_ends, AVAL = round(AVAL / 30.4375, 2L), AVALU = "Month(s)"))
  expect_right(transform(no_ends, AVAL = AVAL / 30, AVALU = "MONTHS"))
  expect_right(transform(adam, ADT = date_forms$excel(ADT) + 0.7))
  expect_right_with("divided by 30", transform(adam, AVAL = AVAL / 30))
  coarse <- expect_silent(adam_looks(transform(adam, AVAL = ceiling(AVAL / 7)), cuts))
  expect_identical(look_numbers(coarse)[, 3L], right[, 3L])
  expect_right(transform(no_ends, ADTM = date_forms$sas(adam$ADT) * 86400 + 80000))
})

test_that("a label is for its column, whatever the formula makes of that", {
  for (data in list(adam, no_ends)) {
    months <- in_months(data, AVALU = "MONTHS")
    expect_right(months, formula = Surv(AVAL * 30.4375, CNSR == 0) ~ arm)
    expect_right(months, formula = Surv(AVAL / 12, CNSR == 0) ~ arm, unit = "years")
    renamed <- transform(months, os = AVAL, AVAL = NULL)
    expect_right(renamed, formula = Surv(os * 30.4375, CNSR == 0) ~ arm)
    weeks <- transform(data, AVAL = as.difftime(AVAL / 7, units = "weeks"))
    expect_right(weeks, formula = Surv(as.numeric(AVAL), CNSR == 0) ~ arm)
    expect_right(weeks, formula = Surv(AVAL * 7, CNSR == 0) ~ arm)
    expect_right(data, formula = Surv(as.difftime(AVAL / 7, units = "weeks"), CNSR == 0) ~ arm)
  }
  unrelated <- transform(no_ends, days = AVAL, AVAL = rev(AVAL), AVALU = "mmHg")
  expect_right(unrelated, formula = Surv(days, CNSR == 0) ~ arm)
})

test_that("the dates that an outcome is computed from count as its ends", {
  renamed <- transform(no_ends, last = adam$ADT)
  expect_right(renamed, formula = Surv((last - STARTDT + 1) / 30.4375, CNSR == 0) ~ arm)
  in_weeks <- Surv(difftime(last + 1, STARTDT, units = "weeks"), CNSR == 0) ~ arm
  expect_right(renamed, formula = in_weeks)
  in_years <- Surv(difftime(last + 1, STARTDT, units = "weeks") / 52.18, CNSR == 0) ~ arm
  expect_right(renamed, formula = in_years)
  expect_refusal(adam_looks(renamed, cuts, in_weeks, unit = "days"), "in weeks by last")
})

test_that("follow-up that the formula cuts short keeps the unit and the first day", {
  capped <- Surv(pmin(AVAL, 6), CNSR == 0 & AVAL <= 6) ~ arm
  expected <- cut_by_dates(transform(adam, CNSR = CNSR + (AVAL > 6 * 30.4375)), cuts)
  for (data in list(in_months(adam), in_months(adam, AVALU = "MONTHS"))) {
    expect_close(look_numbers(expect_silent(adam_looks(data, cuts, capped))), expected)
  }
})

test_that("evidence against the unit is an error", {
  refuse <- function(data, pattern, at = cuts, ...) {
    expect_refusal(adam_looks(data, at, ...), pattern)
  }
  refuse(adam, "in days by ADT, but in months of 30.4375 days by `unit`", unit = "months")
  refuse(in_months(no_ends, AVALU = "MONTHS"), "by AVALU, but in days by `unit`", unit = "days")
  refuse(in_months(adam, AVALU = "DAYS"), "by ADT, but in days by AVALU")
  weeks <- transform(no_ends, AVAL = as.difftime(AVAL / 7, units = "weeks"))
  refuse(weeks, "in weeks by the difftime", unit = "years")
  refuse(transform(no_ends, AVALU = c("DAYS", "WEEKS")), "several units")
  refuse(no_ends, "in days by the censoring at the last cut", unit = "weeks")
  refuse(adam, "`unit` must be one of", unit = "fortnights")
  numbered <- transform(no_ends, STARTDT = date_forms$sas(STARTDT))
  refuse(numbered, "`unit` is for `cuts` that are dates", date_forms$sas(cuts), unit = "days")
  refuse(in_months(numbered, AVALU = "MONTHS"), "seems to count days", date_forms$sas(cuts))
  expect_refusal(
    look_estimates(score ~ arm, make_trial(), "group", "look", unit = "days"),
    "only for a time to an event"
  )
})

test_that("evidence that cannot be read, or does not fit, is said", {
  expect_right_with("\"2021-03\"", transform(adam, ADT = replace(format(ADT), 7L, "2021-03")))
  expect_right_with("no whole date in 120 rows", transform(adam, ADT = format(ADT, "%m/%d/%y")))
  expect_right_with("Cannot read \"Tage\" in AVALU", transform(adam, AVALU = "Tage"))
  mistyped <- transform(adam, ADT = ADT - 31 * (seq_along(ADT) == 9L))
  expect_right_with("to ADT in 1 row of `data`: 9", mistyped)
  expect_right_with("to ADT, in any unit", transform(adam, ADT = rev(ADT)))
  expect_right_with("to ADT, in any unit", transform(adam, ADT = STARTDT))
  expect_right(transform(adam, ADT = replace(ADT, 1:5, NA)))
  expect_right(transform(adam, ADT = "", PARAM = "\xe9"))
  coarse <- transform(no_ends, AVAL = round(AVAL / 30.4375, 1L))
  expect_warning(adam_looks(coarse, cuts, unit = "months"), "rounded to 3 days")
  expect_warning(adam_looks(in_months(no_ends, AVALU = "DAYS"), cuts), "implausibly short")
  expect_refusal(quietly(adam_looks(transform(adam, AVAL = NA_real_), cuts)), "No patient has")
})

test_that("an unknown first day is a caution where it moves an event of an ADaM table", {
  later <- cuts + c(0, 30)
  expect_warning(adam_looks(no_ends, later), "day 0 or day 1")
  expect_silent(adam_looks(no_ends, later, Surv(AVAL - 1, CNSR == 0) ~ arm))
  quiet_day <- Find(function(day) !day %in% adam$ADT, as.list(cuts[[1L]] + 1:30))
  expect_silent(adam_looks(no_ends, c(quiet_day, later[[2L]])))
})

test_that("only follow-up that is implausible for the cuts gets a caution", {
  for (seed in 1:2) {
    trial <- transform(make_adam(seed, first_day = 0), time = AVAL, ADT = NULL, AVAL = NULL)
    at <- attr(make_adam(seed), "cuts")
    looks <- function(formula, at, ...) adam_looks(trial, at, formula, ...)
    expect_silent(looks(Surv(time, CNSR == 0) ~ arm, at))
    expect_silent(looks(Surv(time, CNSR == 0) ~ arm, c(at[[1L]], as.Date("2099-12-31"))))
    by_day_28 <- Surv(pmin(time / 9, 28), time < 28 * 9) ~ arm
    expect_silent(looks(by_day_28, c(at[[1L]], max(trial$STARTDT) + 28)))
    expect_silent(looks(by_day_28, at, unit = "days"))
    expect_warning(looks(Surv(round(time / 7), CNSR == 0) ~ arm, at), "implausibly short")
    expect_warning(looks(Surv(pmin(time / 30, 12), time < 360) ~ arm, at), "implausibly short")
    in_hours <- Surv(time * 24, CNSR == 0) ~ arm
    expect_warning(looks(in_hours, at[[2L]], unit = "days"), "implausibly long")
  }
})
