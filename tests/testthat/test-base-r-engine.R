test_that("the R engine matches reference cases of every kind", {
  cases <- theorem_cases()
  cases <- cases[stats::ave(seq_len(nrow(cases)), cases$kind, FUN = seq_along) <= 3L, ]
  tolerance <- 1e-6 * pooled_se(cases$se1, cases$se2)
  for (method in c("cumau", "ctost")) {
    limits <- solve_reference(
      conditional_ci,
      cases,
      level = cases$level,
      method = method,
      engine = "R"
    )
    expect_close(limits, cases[paste0(method, c("_low", "_high"))], tolerance)
  }
  region <- function(...) solve_reference(umpu_region, cases, at = 0, level = cases$level, ...)
  expect_close(region(engine = "R"), region(), tolerance)
})

# `tools/validate.sh accuracy` runs them all.
test_that("the R engine solves far-tail, narrow and lopsided reference cases", {
  skip_unless_validating()
  skip_on_cran()
  cases <- theorem_cases()
  cases <- cases[cases$kind %in% c("far_tail", "narrow", "lopsided"), ][c(TRUE, FALSE, FALSE), ]
  limits <- solve_reference(conditional_ci, cases, level = cases$level, engine = "R")
  expect_close(limits, cases[c("cumau_low", "cumau_high")], 1e-5 * pooled_se(cases$se1, cases$se2))
})

test_that("the engines give the same fit for every rule", {
  rows <- trial_cases()
  rows <- rows[!duplicated(paste(rows$rule, rows$selected == rows$target)), ]
  for (i in seq_len(nrow(rows))) {
    fits <- lapply(c("rust", "R"), function(engine) fit_reference(rows[i, ], engine = engine))
    expect_close(tidy(fits[[2L]])[3:5], tidy(fits[[1L]])[3:5], 1e-6 * reference_se(rows[i, ]))
    expect_close(tidy(fits[[2L]])$p.value / tidy(fits[[1L]])$p.value, 1, 1e-6)
    expect_close(point_estimates(fits[[2L]])[-1L], point_estimates(fits[[1L]])[-1L], 1e-6)
  }
})

test_that("the engines agree on one-sided results and remote null values", {
  for (options in list(
    list(alternative = "greater"),
    list(alternative = "less"),
    list(null = -1)
  )) {
    fit <- function(engine) {
      tidy(do.call(enrich_fit, c(options, population = "full", engine = engine)))
    }
    expect_close(fit("R")[3:5], fit("rust")[3:5], 1e-8)
    expect_close(fit("R")$p.value / fit("rust")$p.value, 1, 1e-6)
  }
})

test_that("both engines balance a tiny tail against a hard edge with a window beyond it", {
  windows <- list(lower = cbind(1.791325697209686, 31.84), upper = cbind(18.74472477651657, 46))
  cases <- new_rows(12.309553527213714, 20.188979347176932, 1, Inf, windows$lower, windows$upper)
  # From bisection on the closed forms at 80 digits, in mpmath.
  for (engine in c("rust", "R")) {
    p <- solve_rows(test_task("p_value", "cumau", "two.sided"), cases, engine)
    expect_close(p[[1L]] / 3.24471250345e-13, 1, 1e-8)
  }
})

test_that("a case that is too extreme for the R engine is an error", {
  narrow_union <- list(0, 1, Inf, cbind(-1e-11, 28), cbind(2e-11, 33), engine = "R")
  expect_refusal(do.call(conditional_ci, narrow_union), "too narrow")
  expect_refusal(conditional_ci(1e-9, 1, Inf, 0, engine = "R"), "Use `engine = \"rust\"`")
})

test_that("cross_check() sets each limit beside the other engine's", {
  fit <- enrich_fit(population = list("full", "lobar"), level = 0.9, adjust = "bonferroni")
  check <- cross_check(fit)
  expect_named(check, c("population", "method", "limit", "rust", "R", "difference"))
  expect_identical(
    check$rust[check$method == "ctost" & check$limit == "conf.high"],
    unname(confint(fit, method = "ctost")[, 2L])
  )
  expect_close(check$difference, 0, 1e-8)

  fit$results$conf.low[[1L]] <- fit$results$conf.low[[1L]] + 0.01
  expect_close(cross_check(fit)$difference[[1L]], 0.01, 1e-8)
  one_sided <- enrich_fit(population = "full", alternative = "less", engine = "R")
  expect_close(cross_check(one_sided)$difference, 0, 1e-8)
  expect_identical(nrow(cross_check(enrich_fit(method = "naive"))), 0L)
})

test_that("the R engine's p-value is 1 at the MLE or on an edge, and 0 once it underflows", {
  p <- function(null) tidy(enrich_fit(population = "full", null = null, engine = "R"))$p.value[[1L]]
  expect_close(p(coef(enrich_fit())[["full"]]), 1, 1e-6)
  expect_identical(p(5), 0)
  on_edge <- function(engine) {
    tidy(suppressWarnings(cumau_ci(paper_design(), c(1, 0), population = "S1", engine = engine)))
  }
  expect_identical(on_edge("R"), on_edge("rust"))
})
