skip_without_page()

plain_lines <- c("group,arm,score", "s\u00e9v\u00e8re,Drug,1.5", "mild,Placebo,-2")
plain_cells <- list(group = c("s\u00e9v\u00e8re", "mild"), arm = c("Drug", "Placebo"))

test_that("text is read alike however it was saved", {
  with_mark <- replace(plain_lines, 1L, paste0("\ufeff", plain_lines[[1L]]))
  files <- list(
    local_bytes(with_mark, ending = "\r\n"),
    local_bytes(with_mark, "UTF-16LE"),
    local_bytes(with_mark, "UTF-16BE"),
    local_bytes(gsub(",", "\t", plain_lines), "UTF-16LE"),
    local_bytes(plain_lines, "CP1252", "\r"),
    local_bytes(c("sep=;", chartr(",.", ";,", plain_lines), ";;")),
    local_bytes(c("A trial, exported", "", append(plain_lines, c("", "  "), 2L))),
    local_bytes(paste0("\"", gsub(",", "\", \"", plain_lines), "\",")),
    local_bytes(gsub("\u00e9", "e\u0301", plain_lines))
  )
  for (file in files) {
    table <- opened_file(file)$value$table
    expect_identical(as.list(table[1:2]), plain_cells)
    expect_identical(chartr(",", ".", table$score), c("1.5", "-2"))
  }
})

test_that("a code page is shown as a question, with the spellings", {
  file <- local_bytes(c("a;b", "\u043b\u0435\u0433\u043a\u0430\u044f;1"), "CP1251")
  asked <- opened_file(file)
  expect_match(asked$notes, "does not say which alphabet")
  expect_match(asked$fields$encoding$choices[["CP1251"]], "^\u043b\u0435\u0433")
  answered <- opened_file(file, encoding = "CP1251")
  expect_identical(answered$value$table$a, "\u043b\u0435\u0433\u043a\u0430\u044f")
})

test_that("quotes and line breaks in a cell lose no row", {
  lines <- c("id,note,x", "1,5'10\",7", "2,\"a, \"\"b\"\"\nc\",8", "3,\"open,9", "4,6' 1\" tall,10")
  table <- opened_file(local_bytes(lines))$value$table
  expect_identical(table$x, c("7", "8", "9", "10"))
  expect_identical(table$note[1:2], c("5'10\"", "a, \"b\"\nc"))
})

test_that("units, totals and notes are left out with a warning, and patients never", {
  body <- c("P1,Drug,70", "P2,Placebo,80", "P3,Drug,75")
  opened <- opened_file(local_bytes(c("id,arm,weight", ",,kg", body, "Total,,225", "* as weighed")))
  expect_identical(row.names(opened$value$table), c("3", "4", "5"))
  expect_identical(substr(opened$warnings, 1L, 5L), c("Row 2", "Row 6", "Row 7"))

  sparse <- opened_file(local_bytes(c("id,arm,weight", "P0,Drug,ND", body, "P4,,")))
  expect_identical(nrow(sparse$value$table), 5L)
})

test_that("a file that is no table is refused with its cause", {
  refusal <- function(content) opened_file(local_bytes(content))$problem$text
  expect_match(refusal(raw()), "empty")
  expect_match(refusal("a,b"), "no rows")
  expect_match(refusal(c("just words", "and more")), "No columns")
  expect_match(refusal(c("1,a,0.5", "1,b,0.2")), "No row names the columns")
  expect_match(refusal(c("arm,score,look", "a,1,1", "b,2,5,1", "a,3,1")), "Row 3 has 4 cells")
  expect_match(refusal(c(charToRaw("a,b\n\u00e9,1\n\u00e9,2\n"), as.raw(233L))), "line 4")
  expect_match(refusal(as.raw(c(0x50, 0x4b, 3, 4, 1:40))), "not a kind of file")
  for (compress in list(FALSE, "gzip", "bzip2", "xz")) {
    path <- withr::local_tempfile(fileext = ".csv")
    saveRDS(data.frame(a = 1, b = 2), path, compress = compress)
    expect_match(opened_file(path)$problem$text, "never read")
  }
})

test_that("a workbook gives its fullest sheet, its dates and its exact numbers", {
  skip_if_not_installed("openxlsx")
  path <- withr::local_tempfile(fileext = ".xlsx")
  data <- data.frame(day = as.Date("2021-03-04") + 0:2, x = c(1.234, 0.1, -2e-9), y = "a")
  openxlsx::write.xlsx(list(Notes = data.frame(note = "hi"), Data = data), path, startRow = 3L)
  opened <- opened_file(as_upload(path)$datapath)
  expect_identical(opened$fields$sheet$value, "Data")
  expect_identical(to_date(opened$value$table$day), data$day)
  expect_identical(to_number(opened$value$table$x), data$x)
  expect_identical(to_number(opened$value$table$x[[1L]], ",", strict = FALSE), NA_real_)
  expect_identical(opened_file(path, sheet = "Notes")$value$table$note, "hi")
  old <- opened_file(readxl::readxl_example("datasets.xls"), sheet = "mtcars")
  expect_identical(to_number(old$value$table$wt), datasets::mtcars$wt)
})

test_that("a workbook that would swell is refused before it is read", {
  skip_if_not_installed("openxlsx")
  path <- withr::local_tempfile(fileext = ".xlsx")
  book <- openxlsx::buildWorkbook(data.frame(a = 1, b = 2))
  openxlsx::writeData(book, 1L, "stray", startCol = 16000L, startRow = 90000L)
  openxlsx::saveWorkbook(book, path)
  expect_match(opened_file(path)$problem$text, "90,000 rows and 16,000 columns")

  # The archive's last record of a part says how large that is once unpacked.
  openxlsx::write.xlsx(data.frame(a = 1, b = 2), path, overwrite = TRUE)
  bytes <- readBin(path, "raw", file.size(path))
  record <- max(grepRaw(as.raw(c(0x50, 0x4b, 1, 2)), bytes, fixed = TRUE, all = TRUE))
  bytes[record + 27L] <- as.raw(7L)
  expect_match(opened_file(local_bytes(bytes))$problem$text, "MB once unpacked")
})

test_that("SAS files keep their dates", {
  data <- data.frame(ARM = c("Drug ", "Placebo"), STARTDT = as.Date("2021-03-04") + 0:1)
  path <- withr::local_tempfile(fileext = ".xpt")
  haven::write_xpt(data, path, name = "ADSL")
  table <- opened_file(path)$value$table
  expect_identical(table$ARM, c("Drug", "Placebo"))
  expect_identical(format(table$STARTDT), format(data$STARTDT))
  sas <- opened_file(system.file("examples", "iris.sas7bdat", package = "haven"))
  expect_equal(as.double(sas$value$table$Sepal_Length), datasets::iris$Sepal.Length)
  expect_match(opened_file(local_bytes(readBin(path, "raw", 200L)))$problem$text, "damaged")
})
