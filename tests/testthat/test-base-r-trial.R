test_that("the engines agree on reference trials of every kind and rule", {
  skip_unless_validating()
  rows <- look_rows()
  is_first <- !duplicated(rows$kind, fromLast = TRUE)
  if (identical(Sys.getenv("NOT_CRAN"), "true")) {
    is_first <- is_first | !duplicated(rows$rule)
  }
  for (i in which(is_first)) {
    fits <- lapply(c("rust", "R"), function(engine) fit_look_row(rows[i, ], engine = engine))
    expect_close(look_row_errors(rows[i, ], fits[[2L]]), 0, 1e-5)
    expect_close(tidy(fits[[2L]])$p.value / tidy(fits[[1L]])$p.value, 1, 1e-5)
    expect_equal(point_estimates(fits[[2L]]), point_estimates(fits[[1L]]), tolerance = 1e-5)
    expect_equal(summary(fits[[2L]])$windows, summary(fits[[1L]])$windows)
  }
})

test_that("the engines agree on one-sided results with degrees of freedom", {
  for (alternative in c("greater", "less")) {
    fit <- function(engine) {
      looks <- cbind(seven_looks(), df = 20)
      method <- c("cumau", "hybrid")
      fit <- quietly(seven_look_fit(
        looks,
        alternative = alternative,
        method = method,
        engine = engine
      ))
      tidy(fit)
    }
    expect_close(fit("R")[3:6], fit("rust")[3:6], 1e-6)
  }
})

test_that("the engines agree on negations, on dropped(), and on a selection that resizes", {
  expect_agreement <- function(rule, looks, method) {
    design <- enrichment_design(c(0.5, 0.5), rule, sizes = 1:3 * 100, sigma = 1)
    check <- cross_check(quietly(cumau_ci(design, looks = looks, method = method)))
    expect_close(check$difference, 0, 1e-6)
  }
  rule <- rule_cases(!(S2 < 0) ~ full, dropped(S2) & !(S1 > 0.1) ~ stop, S1 < 0.5 ~ S1)
  expect_agreement(rule, list(c(0.05, -0.1), 0.15, 0.2), "cumau")
  rules <- list(
    rule_cases(z(S1) > 2 ~ S1, z(S1) > 0 ~ resize(S1, 200)),
    rule_cases(z(S1) > 2.5 ~ success(S1), TRUE ~ S1)
  )
  expect_agreement(rules, list(c(0.2, 0), 0.2, 0.25), "sequential")
})

test_that("cross_check() takes nothing from Rust, and so exposes a wrong window or decision", {
  design <- seven_look_design()
  fit <- seven_look_fit(method = c("cumau", "hybrid"))
  expect_close(cross_check(fit)$difference, 0, 1e-7)
  # Only Rust reads the tokens.
  damage <- function(from, to) {
    design$cases[[6L]]$value[design$cases[[6L]]$value == from] <- to
    design
  }
  wrong_window <- cumau_ci(damage(2.9, 2.8), looks = seven_looks())
  expect_gt(max(abs(cross_check(wrong_window)$difference)), 1e-3)
  wrong_decision <- quietly(cumau_ci(damage(2.9, 2), looks = seven_looks()[1:12, ]))
  expect_refusal(cross_check(wrong_decision), "recorded decision at look 6")
})

test_that("a trial that is too extreme for the R engine is an error", {
  looks <- looks_of(c(1, 1, 1), c(1, 0.99999, 0.5))
  design <- enrichment_design(1, rule_each(0), sizes = 1:3)
  expect_refusal(cumau_ci(design, looks = looks, engine = "R"), "Use `engine = \"rust\"`")
})
