read <- function(lines, ...) summary_estimates(utils::read.csv(text = lines, ...))
with_means <- function(...) c("subgroup,arm,n,mean,sd", sprintf("A,%d,20,\"%s\",3", 0:1, c(...)))

test_that("the advised separator reads the file", {
  for (separator in c(";", "\t", "|")) {
    lines <- gsub(",", separator, c("subgroup,arm,n,events", "A,0,20,5", "A,1,20,9"))
    expect_refusal(read(lines), paste("sep =", encodeString(separator, quote = "\"")))
    expect_equal(read(lines, sep = separator)$estimate, 0.2)
  }
  continental <- c("subgroup;arm;n;mean;sd", "A;0;20;1,5;3", "A;1;20;2,25;3")
  expect_refusal(read(continental), "sep = \";\"")
  expect_refusal(read(continental, sep = ";"), "For a decimal comma")
  expect_equal(read(continental, sep = ";", dec = ",")$estimate, 0.75)
})

test_that("a comma is called decimal only where it cannot mark thousands", {
  expect_refusal(read(with_means("1,210", "1,345")), "may mark thousands or decimals")
  expect_refusal(read(with_means("1,210.5", "980")), "The comma marks thousands")
  expect_refusal(read(with_means("0,210", "1,345")), "For a decimal comma")
  expect_refusal(read(with_means("1.210,5", "980")), "without separators for thousands")
  data <- utils::read.csv(text = with_means("1,210", "1,345"))
  mended <- transform(data, mean = as.numeric(gsub(",", "", mean)))
  expect_equal(summary_estimates(mended)$estimate, 135)
})

test_that("other text among numbers gets its own advice", {
  expect_refusal(read(with_means("1.5", "n/a")), "na.strings")
  expect_refusal(as_numbers(c("1", "\u22122"), "mean"), "typographic minus")
  trial <- make_trial()
  text <- transform(trial, age = as.character(age))
  expect_refusal(stage_estimates(score ~ arm + age, text, "group"), "as.numeric(as.character(x))")
  expect_refusal(stage_estimates(score ~ arm + factor(age > 60), text, "group"), "be ordered")
  halves <- transform(trial, age = factor(age / 2))
  expect_refusal(stage_estimates(score ~ arm + as.numeric(age), halves, "group"), "holds text")
  expect_identical(
    stage_estimates(score ~ arm + as.numeric(as.character(age)), text, "group"),
    stage_estimates(score ~ arm + age, trial, "group")
  )
})
