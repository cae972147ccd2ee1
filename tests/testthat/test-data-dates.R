days <- as.Date("2019-12-25") + 0:400

test_that("every form of a date is read as that day, in any session's zone", {
  for (zone in c("Pacific/Auckland", "America/Anchorage")) {
    withr::local_timezone(zone)
    local_forms <- list(function(x) as.POSIXct(format(x)), function(x) as.POSIXlt(format(x)))
    for (form in c(date_forms[!names(date_forms) %in% c("sas", "excel")], local_forms)) {
      expect_identical(read_calendar(form(days))$days, as.double(days))
    }
  }
  spellings <- c("2020/4/10", "10-Apr-2020", "10 apr 2020", "2020-04-10T09:30:00Z", "2020-04-10T09")
  expect_identical(unique(read_calendar(spellings)$days), as.double(as.Date("2020-04-10")))
})

test_that("text that could be another date, or is none, is not read", {
  text <- c("01/02/2021", "10APR20", "2021-03", "2021", "2021-02-30", "10XYZ2020", "2021-03-011")
  expect_true(all(read_calendar(text)$is_unread))
  expect_false(any(read_calendar(c("", " ", NA))$is_unread))
})

test_that("dates that were misread, or written as digits, are refused", {
  skip_if_not_installed("survival")
  adam <- make_adam()
  cuts <- attr(adam, "cuts")
  misread <- function(x) as.Date(format(x, "%d/%m/%Y"))
  expect_refusal(adam_looks(transform(adam, STARTDT = misread(STARTDT)), cuts), "the day first")
  expect_refusal(adam_looks(adam, misread(cuts)), "the day first")
  digits <- function(x) as.double(format(x, "%Y%m%d"))
  expect_refusal(adam_looks(transform(adam, STARTDT = digits(STARTDT)), digits(cuts)), "%Y%m%d")
})

test_that("tables from haven and readxl work as they come", {
  lapply(c("survival", "haven"), skip_if_not_installed)
  adam <- make_adam()
  months <- transform(adam, AVAL = AVAL / 30.4375, AVALU = "MONTHS", ADTM = date_forms$utc(ADT))
  file <- withr::local_tempfile(fileext = ".xpt")
  for (data in list(months, months[names(months) != "ADT"])) {
    haven::write_xpt(data, file, name = "ADTTE")
    expect_right(haven::read_xpt(file))
  }
  # readxl gives a tibble in which every date is midnight in UTC, and every number a double.
  sheet <- lapply(adam, function(x) if (inherits(x, "Date")) date_forms$utc(x) else x)
  sheet <- tibble::as_tibble(rapply(sheet, as.double, "integer", how = "replace"))
  expect_right(sheet)
})
