# The largest error of each engine's limits on every reference case, as a share of the larger of
# the pooled standard error and the limit's distance from the estimate.
# Run it through tools/validate.sh.

library(cumau)
helpers <- new.env()
sys.source("tests/testthat/helper-reference.R", helpers)
cases <- helpers$theorem_cases("tests/testthat/reference")

limit_error <- function(i, engine) {
  case <- cases[i, ]
  error <- function(method) {
    limits <- helpers$solve_reference(
      conditional_ci,
      case,
      level = case$level,
      method = method,
      engine = engine
    )
    helpers$relative_error(unlist(limits), unlist(case[paste0(method, c("_low", "_high"))]), case)
  }
  tryCatch(max(error("cumau"), error("ctost")), cumau_error = function(refusal) NA)
}

errors <- lapply(c(rust = "rust", R = "R"), function(engine) {
  unlist(parallel::mclapply(seq_len(nrow(cases)), limit_error, engine))
})
worst <- lapply(errors, tapply, cases$kind, max, na.rm = TRUE)
print(data.frame(worst, refused_by_R = tapply(is.na(errors$R), cases$kind, sum)), digits = 2L)
stopifnot(errors$rust < helpers$promised_accuracy(cases), errors$R < 1e-5)

# Beyond Theorem 1, the estimates count too.
rows <- helpers$look_rows("tests/testthat/reference")
errors <- lapply(c(rust = "rust", R = "R"), function(engine) {
  error <- function(i) {
    helpers$look_row_errors(rows[i, ], helpers$fit_look_row(rows[i, ], engine = engine))[["limits"]]
  }
  vapply(parallel::mclapply(seq_len(nrow(rows)), error), identity, 0)
})
print(data.frame(rows = c(table(rows$kind)), lapply(errors, tapply, rows$kind, max)), digits = 2L)
stopifnot(errors$rust < 1e-7, errors$R < 1e-5)

rows <- helpers$sequential_rows("tests/testthat/reference")
errors <- vapply(c(rust = "rust", R = "R"), FUN.VALUE = 0, function(engine) {
  error <- function(i) {
    helpers$sequential_row_error(rows[i, ], helpers$fit_sequential_row(rows[i, ], engine = engine))
  }
  max(vapply(parallel::mclapply(seq_len(nrow(rows)), error), identity, 0))
})
cat("The sequential interval, on", nrow(rows), "rows:\n")
print(errors, digits = 2L)
stopifnot(errors < c(1e-7, 1e-5))
