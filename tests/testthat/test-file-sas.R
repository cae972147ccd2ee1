skip_without_readers()

test_that("SAS files keep their dates", {
  data <- data.frame(ARM = c("Drug ", "Placebo"), STARTDT = as.Date("2021-03-04") + 0:1)
  path <- withr::local_tempfile(fileext = ".xpt")
  haven::write_xpt(data, path, name = "ADSL")
  table <- read_trial_data(path)
  expect_identical(table$ARM, c("Drug", "Placebo"))
  expect_identical(table$STARTDT, data$STARTDT)
  sas <- read_trial_data(system.file("examples", "iris.sas7bdat", package = "haven"))
  expect_equal(sas$Sepal_Length, datasets::iris$Sepal.Length)
  expect_refusal(read_lines(readBin(path, "raw", 200L)), "damaged")
})

transport_bytes <- function(table, name, version) {
  path <- withr::local_tempfile()
  haven::write_xpt(table, path, version = version, name = name)
  readBin(path, "raw", file.size(path))
}

test_that("a transport file that is cut short is refused wherever that can show", {
  table <- data.frame(ID = sprintf("P%02d", 1:40), X = 1:40 / 8)
  for (version in c(5L, 8L)) {
    bytes <- transport_bytes(table, "A", version)
    expect_identical(columns_of(expect_silent(read_trial_data(local_bytes(bytes)))), table)
    for (lost in c(1L, 51L, 80L * 1:5, 80L * 7:9)) {
      expect_refusal(read_lines(utils::head(bytes, -lost)), "cut short")
    }
  }
})

test_that("of a transport file's several tables, one must be named", {
  tables <- list(ADSL = data.frame(ID = c("a", "b"), X = 6:7 / 2), ADEFF = data.frame(X = 1:9 / 2))
  for (version in c(5L, 8L)) {
    bytes <- Map(transport_bytes, tables, names(tables), version)
    for (joined in list(c(bytes$ADSL, bytes$ADEFF[-(1:240)]), c(bytes$ADSL, bytes$ADEFF))) {
      expect_refusal(read_lines(joined), "Give `sheet`: \"ADSL\"; \"ADEFF\"")
      expect_identical(columns_of(read_lines(joined, sheet = "adsl")), tables$ADSL)
      expect_identical(columns_of(read_lines(joined, sheet = 2)), tables$ADEFF)
    }
  }
})
