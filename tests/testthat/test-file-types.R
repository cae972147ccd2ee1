skip_without_readers()

test_that("numbers are read in either convention", {
  expect_identical(read_values(c("1,5", "1.234,5", "\u22122", "")), c(1.5, 1234.5, -2, NA))
  expect_identical(read_values(c("1,234.5", "2E-1", "n/a", ".")), c(1234.5, 0.2, NA, NA))
  expect_identical(read_values(c("0.113", "1.234")), c(0.113, 1.234))
})

test_that("a column is text unless all of it is numbers, and codes keep their digits", {
  columns <- list(
    c("1.5", "<0.1"),
    c("1.5", "2.5", "1,5"),
    c("007", "12"),
    c("12345678901234567", "12345678901234568"),
    c("+", "-"),
    c("2021-03-04", "25/04/2021")
  )
  for (text in columns) {
    expect_identical(read_values(text), text)
  }
  expect_identical(read_values(c("TRUE", "", "FALSE")), c(TRUE, NA, FALSE))
})

test_that("a number with two meanings is asked about, unless its table shows decimals", {
  expect_refusal(read_values("1,234"), "Give `decimal_mark`")
  expect_identical(read_values("1,234", decimal_mark = "."), 1234)
  expect_identical(read_values("1,234", decimal_mark = ","), 1.234)
  expect_identical(read_values("1,234", others = list(y = "0,5")), 1.234)
  expect_refusal(read_values("1,234", others = list(y = "0.5")), "1.234 or 1234")
  expect_identical(read_lines(c("x,y", "1.234,a"))$x, 1.234)
})

test_that("dates are read in every usual spelling", {
  spellings <- c(
    c("2021-04-13", "2021/4/13", "20210413", "2021-04-13T23:30:00+02:00", "2021-04-13 08:00"),
    c("13/04/2021", "4/13/2021", "13.04.2021", "4/13/2021 1:05 PM", "13 Apr 2021", "13-APR-21"),
    c("13APR2021", "13apr2021:10:00:00", "April 13, 2021", "13th April 2021", "2021-04-13 0930")
  )
  for (spelling in spellings) {
    expect_identical(read_values(c(spelling, "")), as.Date(c("2021-04-13", NA)), info = spelling)
  }
})

test_that("a date with two meanings is asked about, unless other dates show the order", {
  expect_refusal(read_values(c("03/04/2021", "05/06/2021")), "\"dmy\" for 3 April 2021")
  expect_refusal(read_values("13/04/21"), "Give `date_order`")
  expect_identical(read_values("03/04/2021", date_order = "mdy"), as.Date("2021-03-04"))
  shown <- list(y = "13/04/2021")
  expect_identical(read_values("03/05/2021", others = shown), as.Date("2021-05-03"))
  unlike <- list(y = "13/04/2021", z = "04/13/2021")
  expect_refusal(read_values("03/05/2021", others = unlike), "Give `date_order`")
  expect_refusal(read_values("03/05/2021", date_order = "ymd"), "cannot have its dates year first")
  # An answer never overrules what the dates show.
  expect_identical(read_values("13/04/2021", date_order = "mdy"), as.Date("2021-04-13"))
})

test_that("generated tables come back as they were, however they are written", {
  withr::local_seed(1)
  date_formats <- c("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y%m%d", "%Y-%m-%d 10:30")
  for (format in date_formats) {
    days <- as.Date("1990-01-01") + sample(15000L, 60L)
    numbers <- round(stats::rnorm(60L) * 10^sample(0:6, 60L, TRUE), 2L)
    marks <- sample(c(".", ","))
    text <- formatC(numbers, 2L, format = "f", decimal.mark = marks[[1L]], big.mark = marks[[2L]])
    expect_identical(read_values(format(days, format)), days)
    expect_equal(read_values(text), numbers, tolerance = 1e-14)
  }
})

test_that("codes for missing values are for every column, or for those named", {
  lines <- c("a;b;day;note", "-99;-99,0;1900-01-01;nd", "1;ND;2021-03-04;NA", "2;0,5;;x")
  all <- read_lines(lines, missing = c(-99, "ND", "1900-01-01"))
  expect_identical(columns_of(all), data.frame(
    a = c(NA, 1, 2),
    b = c(NA, NA, 0.5),
    day = as.Date(c(NA, "2021-03-04", NA)),
    note = c(NA, NA, "x")
  ))
  some <- read_lines(lines, missing = list(B = -99, "ND", note = I("x")))
  expect_identical(some$a, c(-99, 1, 2))
  expect_identical(some$b, all$b)
  expect_identical(some$note, c("nd", "NA", NA))
})
