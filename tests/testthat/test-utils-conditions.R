test_that("an error names the exported function whose input is at fault", {
  call_of <- function(code) conditionCall(expect_error(code, class = "cumau_error"))
  expect_identical(call_of(enrich_fit(level = 2)), quote(cumau_ci()))
  expect_identical(call_of(cumau_ci(paper_design(rule_futility("1")), 1)), quote(rule_futility()))
})

test_that("offending values are shown briefly", {
  values <- list(NULL, 1:9, c("a", NA), character(), list(1), factor("a"), diag(2))
  expect_identical(
    vapply(values, describe, ""),
    c(
      "NULL",
      "1, 2, 3, 4, 5, 6, ...",
      "\"a\", NA",
      "an empty <character>",
      "a <list>",
      "a <factor>",
      "a <matrix>"
    )
  )
})

test_that("a missing optional package is named, with how to get it", {
  expect_refusal(
    require_package("no.such.package", "for plots"),
    "install.packages(\"no.such.package\")"
  )
})

test_that("a damaged design is an error, not a crash", {
  design <- paper_design()
  design$cases[[1L]]$operation[[2L]] <- "nonsense"
  expect_refusal(cumau_ci(design, c(2, 2), c(1, 1)), "invalid rule")
  expect_refusal(simulate_trials(design, c(0, 0)), "invalid rule")
})

test_that("a caution is folded to the console as strwrap() would fold it", {
  withr::local_seed(1)
  word <- function(length) paste(sample(c(letters, "\u00e9"), length, TRUE), collapse = "")
  for (width in c(20, 47, 80, Inf)) {
    withr::local_options(cli.condition_width = width)
    lines <- replicate(30, paste(vapply(sample(25, 30, TRUE), word, ""), collapse = " "))
    wrapped <- strwrap(lines, width, indent = 2, exdent = 2, simplify = FALSE)
    expect_identical(folded(lines), substring(vapply(wrapped, paste, "", collapse = "\n"), 3))
  }
})
