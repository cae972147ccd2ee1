trial <- make_trial()
estimate <- function(data, formula = score ~ arm) stage_estimates(formula, data, "group")
with_column <- function(name, values = sprintf("P%03d", 1:240)) replace(trial, name, list(values))

test_that("repeated patients are pointed out under any usual name of the identifier", {
  names <- c("USUBJID", "usubjid", "SUBJID", "Subject ID", "patient_id", "PATNO", "subject", "id")
  for (name in c(names, "Study ID", "Randomisation no.", "record_id", "ID number")) {
    once <- with_column(name)
    expect_silent(estimate(once))
    expect_warning(estimate(rbind(once, once)), paste(name, "repeats: 480 rows hold 240 patients"))
    expect_warning(estimate(once[c(1:240, 7L), ]), "241 rows hold 240 patients")
  }
})

test_that("so is a patient who is in two subgroups", {
  once <- with_column("SUBJID")
  overlapping <- rbind(once[once$group == "A", ], transform(once, group = "all"))
  expect_warning(estimate(overlapping), "hold 240 patients")
})

test_that("several parameters are pointed out, with or without an identifier", {
  both <- rbind(cbind(trial, paramcd = "OS"), cbind(trial, paramcd = "PFS"))
  expect_warning(estimate(both), "PARAMCD holds 2 parameters")
  expect_warning(estimate(cbind(both, SUBJID = 1:240)), "SUBJID repeats.*PARAMCD holds")
  expect_silent(estimate(cbind(trial, PARAMCD = c("OS", "os "))))
})

test_that("numbers that only look like repeats are silent", {
  number_in <- function(group) stats::ave(seq_along(group), group, FUN = seq_along)
  expect_silent(estimate(with_column("SUBJID", number_in(trial$site))))
  expect_silent(estimate(with_column("id", number_in(trial$group))))
  expect_silent(estimate(cbind(with_column("USUBJID"), SUBJID = 1:2, STUDYID = "X1")))
  expect_silent(estimate(with_column("USUBJID", c(1:236, "", "", NA, NA))))
  expect_silent(estimate(with_column("patient", TRUE)))
  expect_silent(estimate(with_column("STUDYID", c("X1", "X2", "X3"))))
})

test_that("only a model of repeats excuses them", {
  skip_if_not_installed("survival")
  twice <- rbind(with_column("id"), with_column("id"))
  expect_silent(estimate(twice, Surv(time, status) ~ arm + cluster(id)))
  expect_silent(estimate(twice, Surv(time, status) ~ arm + frailty(family)))
  expect_warning(estimate(twice, Surv(time, status) ~ arm + pspline(age)), "id repeats")
})
