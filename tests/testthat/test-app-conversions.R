skip_without_page()

test_that("numbers are read in either convention", {
  expect_identical(numbers_of(c("1,5", "1.234,5", "\u22122", ""))$value$x, c(1.5, 1234.5, -2, NA))
  expect_identical(numbers_of(c("1,234.5", "2E-1", "n/a", "."))$value$x, c(1234.5, 0.2, NA, NA))
  expect_identical(numbers_of(c("0.113", "1.234"))$value$x, c(0.113, 1.234))
  expect_match(numbers_of(c("1.5", "<0.1"))$problem$text, "row 2 has \"<0.1\"")
  expect_match(numbers_of(c("1.5", "2.5", "1,5"))$problem$text, "row 3")
  expect_match(numbers_of("12\u00b9")$problem$text, "row 1")
  expect_error(to_number("1,5"), "Cannot read")
})

test_that("a number with two meanings is asked about, unless its table shows decimals", {
  expect_identical(numbers_of("1,234")$problem$field, "decimal_mark")
  expect_identical(numbers_of("1,234", decimal_mark = ".")$value$x, 1234)
  expect_identical(numbers_of("1,234", decimal_mark = ",")$value$x, 1.234)
  expect_identical(converted(numbers_code, data.frame(x = "1,234", y = "0,5"))$value$x, 1.234)
  expect_true(converted(numbers_code, data.frame(x = "1,234", y = "0.5"))$problem$is_question)
})

test_that("a point is decimal where commas separate the columns", {
  rows <- "look,subgroup,estimate\n1,lobar,1.115\n1,basal_ganglia,1.165"
  trial <- local_trial(enrich_settings(estimates = rows))
  expect_identical(trial$estimates(), c(1.115, 1.165))
  trial$answer(estimates = chartr(",", ";", rows))
  expect_identical(trial$problem()$field, "decimal_mark")
})

test_that("dates are read in every usual spelling", {
  spellings <- c(
    c("2021-04-13", "2021/4/13", "20210413", "2021-04-13T23:30:00+02:00", "2021-04-13 08:00"),
    c("13/04/2021", "4/13/2021", "13.04.2021", "4/13/2021 1:05 PM", "13 Apr 2021", "13-APR-21"),
    c("13APR2021", "13apr2021:10:00:00", "April 13, 2021", "13th April 2021")
  )
  for (spelling in spellings) {
    dates <- dates_of(c(spelling, ""))$value$x
    expect_identical(dates, as.Date(c("2021-04-13", NA)), info = spelling)
  }
  for (bad in c("2021-02-30", "2021-04", "13/13/2021", "soon")) {
    expect_match(dates_of(c("2021-04-13", bad))$problem$text, "row 2", info = bad)
  }
})

test_that("a date with two meanings is asked about", {
  asked <- dates_of(c("03/04/2021", "05/06/2021"))
  expect_true(asked$problem$is_question)
  expect_identical(
    asked$fields$date_order$choices,
    c(dmy = "3 April 2021 (day first)", mdy = "4 March 2021 (month first)")
  )
  expect_identical(dates_of("03/04/2021", date_order = "mdy")$value$x, as.Date("2021-03-04"))
  expect_named(dates_of("13/04/21")$fields$date_order$choices, c("dmy", "ymd"))
  expect_true(dates_of("44299")$problem$is_question)
  expect_identical(dates_of("44299", date_order = "1899-12-30")$value$x, as.Date("2021-04-13"))
  # An answer never overrules what the dates show.
  expect_identical(dates_of("13/04/2021", date_order = "mdy")$value$x, as.Date("2021-04-13"))
  expect_match(dates_of(c("2021-03-04", "25/04/2021"))$problem$text, "swapped")
})

test_that("a table's other dates follow the same order", {
  table <- converted(date_code, data.frame(x = "13/04/2021", ADT = "03/05/2021", id = "007"))$value
  expect_identical(table$ADT, as.Date("2021-05-03"))
  expect_identical(table$id, "007")
})

test_that("typed numbers have one meaning, or are refused", {
  expect_identical(typed_numbers("40%, 1/4; 0.5\n\u22121", "x"), c(0.4, 0.25, 0.5, -1))
  expect_identical(typed_numbers("0,5; 1,5", "x"), c(0.5, 1.5))
  expect_identical(typed_number("0,36", "x"), 0.36)
  expect_identical(typed_numbers("none, 2", "x", none = Inf), c(Inf, 2))
  expect_identical(typed_count("1,000,000", "x", 1, 1e6), 1e6)
  for (text in c("0,1", "200,300", "1,000; 2,000", "1/0", "Inf", "stop('run')", "")) {
    expect_error(typed_numbers(text, "x"), class = "cumau_field_error", info = text)
  }
})
