skip_without_readers()

test_that("a workbook gives its one table, its dates and its exact numbers", {
  path <- withr::local_tempfile(fileext = ".xlsx")
  data <- data.frame(day = as.Date("2021-03-04") + 0:2, x = c(1.234, 0.1, -2e-9), y = "a")
  openxlsx::write.xlsx(list(Notes = data.frame(note = "hi"), Data = data), path, startRow = 3L)
  unnamed <- local_bytes(readBin(path, "raw", file.size(path)))
  expect_identical(columns_of(read_quietly(unnamed, decimal_mark = ",")), data)
  expect_identical(read_quietly(path, sheet = "Notes")$note, "hi")
  old <- read_quietly(readxl::readxl_example("datasets.xls"), sheet = "mtcars")
  expect_identical(old$wt, datasets::mtcars$wt)
})

test_that("a workbook that would swell is refused before it is read", {
  path <- withr::local_tempfile(fileext = ".xlsx")
  book <- openxlsx::buildWorkbook(data.frame(a = 1, b = 2))
  openxlsx::writeData(book, 1L, "stray", startCol = 16000L, startRow = 90000L)
  openxlsx::saveWorkbook(book, path)
  expect_refusal(read_trial_data(path), "90,000 rows and 16,000 columns")

  # The archive's last record of a part says how large that is once unpacked.
  openxlsx::write.xlsx(data.frame(a = 1, b = 2), path, overwrite = TRUE)
  bytes <- readBin(path, "raw", file.size(path))
  record <- max(grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE, all = TRUE))
  bytes[record + 27L] <- as.raw(0x70)
  expect_refusal(read_lines(bytes), "MB once unpacked")
})

small_trial <- data.frame(id = paste0("P", 1:6), arm = rep(c("A", "B"), each = 3L), score = 1:6 / 4)

test_that("a hidden sheet is never the guess, and of two visible tables one must be named", {
  sheets <- list(Old = transform(small_trial, score = 0), New = small_trial)
  hidden <- local_book(sheets, function(book) openxlsx::sheetVisibility(book)[1L] <- "hidden")
  expect_identical(columns_of(read_quietly(hidden)), small_trial)
  expect_match(cautions_of(read_quietly(hidden)), "\"New\" is read, not \"Old (hid", fixed = TRUE)
  expect_match(cautions_of(read_quietly(hidden, sheet = 1)), "\"Old\", is hidden")
  both <- local_book(sheets)
  expect_refusal(read_trial_data(both), "Give `sheet`: \"Old\"; \"New\"")
  expect_identical(columns_of(read_quietly(both, sheet = " new")), small_trial)
  for (sheet in list("Newer", 3, 1.5, c(1, 2))) {
    expect_refusal(read_trial_data(both, sheet = sheet), "`sheet` must be")
  }
  expect_silent(read_trial_data(local_book(list(Data = small_trial, Empty = data.frame()))))
})

test_that("hidden rows are asked about, and either answer is a caution", {
  path <- local_book(small_trial, function(book) {
    suppressWarnings(openxlsx::groupRows(book, 1L, 6:7, hidden = TRUE))
  })
  expect_refusal(read_trial_data(path), "2 rows of data: 6, 7")
  expect_identical(columns_of(read_quietly(path, hidden = "keep")), small_trial)
  dropped <- read_quietly(path, hidden = "drop")
  expect_identical(columns_of(dropped), small_trial[1:4, ])
  expect_match(cautions_of(dropped), "not used")
  expect_identical(numbered_rows(c(NA, NA, 7, NA, 12)), c(1, 2, 7, 8, 12))
})

test_that("merged cells count for the rows that they span, and headings for their columns", {
  cells <- rbind(
    c("Trial 1", NA, NA, NA, NA),
    c(NA, NA, "Score", NA, NA),
    c("id", "arm", "Baseline", "Week 12", "age"),
    cbind(small_trial$id, c("A", NA, NA, "B", NA, NA), 1:6, 11:16, 61:66),
    c("* as first entered", NA, NA, NA, NA)
  )
  path <- local_book(as.data.frame(cells), colNames = FALSE, function(book) {
    columns <- list(1:5, 3:4, 2L, 2L, 1:5)
    Map(openxlsx::mergeCells, list(book), 1L, columns, list(1L, 2L, 4:6, 7:9, 10L))
  })
  table <- read_quietly(path)
  expect_named(table, c("id", "arm", "Score Baseline", "Score Week 12", "age"))
  expect_identical(table$arm, small_trial$arm)
  expect_identical(table$`Score Week 12`, as.double(11:16))
})

# See files/README.md for what they hold.
test_that("both of Excel's formats show their hidden parts, merged cells and chart tabs", {
  for (name in c("marked.xlsx", "marked.xls")) {
    path <- test_path("files", name)
    expect_refusal(read_quietly(path), "1 row of data: 8")
    table <- read_quietly(path, hidden = "drop")
    expect_identical(columns_of(table), cbind(small_trial, old = 0))
    expect_match(cautions_of(table), "Old \\(hidden\\).*hides 1 column")
    bytes <- readBin(path, "raw", file.size(path))
    expect_error(read_lines(utils::head(bytes, 3000L)), class = "cumau_error")
  }
  expect_refusal(read_trial_data(test_path("files", "marked.xlsx"), sheet = "Chart"), "with data")
})
