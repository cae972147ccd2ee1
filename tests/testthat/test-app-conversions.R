skip_without_page()

# The column `x` of a file, once the page has picked it for numbers or for dates.
picked_as <- function(kind, x, ...) {
  text <- paste(c("row;x", paste0(seq_along(x), ";", x)), collapse = "\n")
  fill_form(complete_settings(list(...)), function(ask) {
    table <- open_typed(ask, text, character())$table
    pick <- list(file = "x")
    code <- if (kind == "dates") date_code(ask, table, pick) else numbers_code(table, pick)
    run_code(code, data = table)$data$x
  })
}

test_that("a value that is no number is refused with its row", {
  expect_match(picked_as("numbers", c("1.5", "<0.1"))$problem$text, "row 3 has \"<0.1\"")
  expect_match(picked_as("numbers", c("1.5", "2.5", "1,5"))$problem$text, "row 4")
  expect_match(picked_as("numbers", c("1", "12\u00b9"))$problem$text, "row 3")
  expect_identical(picked_as("numbers", c("01", "02", ""))$value, c(1, 2, NA))
})

test_that("a value that is no date is refused with its row, and day numbers are asked about", {
  for (bad in c("2021-02-30", "2021-04", "13/13/2021", "soon")) {
    expect_match(picked_as("dates", c("2021-04-13", bad))$problem$text, "row 3", info = bad)
  }
  expect_match(picked_as("dates", c("2021-03-04", "25/04/2021"))$problem$text, "swapped")
  expect_true(picked_as("dates", "44299")$problem$is_question)
  answered <- picked_as("dates", "44299", day_origin = "1899-12-30")
  expect_identical(answered$value, as.Date("2021-04-13"))
})

test_that("the page asks the reader's questions, and its call holds the answers", {
  file <- local_bytes(c("\u00e9;x;day", "a;1,234;03/04/2021"), "CP1252")
  answers <- list(encoding = "CP1252", decimal_mark = ",", date_order = "mdy")
  for (i in seq_along(answers)) {
    asked <- do.call(opened_file, c(file, answers[seq_len(i - 1L)]))
    expect_identical(asked$problem[-2L], list(field = names(answers)[[i]], is_question = TRUE))
  }
  expect_identical(
    asked$fields$date_order$choices,
    c(dmy = "3 April 2021 (day first)", mdy = "4 March 2021 (month first)")
  )
  opened <- do.call(opened_file, c(file, answers))$value
  expect_identical(opened$table$day, as.Date("2021-03-04"))
  expect_identical(as.list(opened$code[[1L]][[3L]])[-(1:2)], answers)
})

test_that("a subgroup may be called NA, which elsewhere is missing", {
  patients <- transform(measured_patients(), subgroup = ifelse(subgroup == "lobar", "NA", "EU"))
  patients$score[[5L]] <- NA
  looks <- quietly(look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo"))
  trial <- local_trial(enrich_settings(subgroups = "NA\nEU"), local_csv(patients))
  expect_identical(trial$estimates(), looks$estimate)
  typed <- "look,subgroup,estimate\n1,NA,0.1\n1,EU,0.2"
  trial <- local_trial(enrich_settings(subgroups = "NA\nEU", estimates = typed))
  expect_identical(trial$result()$value$decision$selected, c("NA", "EU"))
})

test_that("a point is decimal where commas separate the columns", {
  rows <- "look,subgroup,estimate\n1,lobar,1.115\n1,basal_ganglia,1.165"
  trial <- local_trial(enrich_settings(estimates = rows))
  expect_identical(trial$estimates(), c(1.115, 1.165))
  trial$answer(estimates = chartr(",", ";", rows))
  expect_identical(trial$problem()$field, "decimal_mark")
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

test_that("long names are told apart in the lists", {
  asked <- "Which of these had the participant had by the visit on day 90?"
  names <- c(sprintf("%s (choice=%s)", asked, c("Death", "Stroke")), "arm", strrep("x", 200L))
  ends <- paste0("Which of the...0? (choice=", c("Death)", "Stroke)"))
  expect_identical(short_labels(names), c(ends, "arm", shorten(names[[4L]], 60L)))
  alike <- paste(asked, c("a", "a", "b", "b"), asked, 1:2)
  expect_identical(anyDuplicated(short_labels(c(alike, paste(1:2, alike[1:2])))), 0L)
})
