test_that("every reference trial gives its settling look, limits, estimate and p-value", {
  rows <- sequential_rows()
  for (i in seq_len(nrow(rows))) {
    row <- rows[i, ]
    for (sign in c(1, if (i %% 4L == 0L) -1)) {
      fit <- fit_sequential_row(row, sign = sign)
      expect_identical(as.integer(fit_settling(fit$decision)), row$settling_look)
      expect_close(sequential_row_error(row, fit, sign), 0, 1e-7)
      side <- if (sign > 0) "greater" else "less"
      one_sided <- fit_sequential_row(row, sign = sign, alternative = side)
      expect_close(tidy(one_sided)$p.value / row$greater_p, 1, 1e-6)
    }
  }
})

test_that("the R engine agrees on a sample of them", {
  rows <- sequential_rows()
  for (i in seq(1L, nrow(rows), by = 14L)) {
    fit <- fit_sequential_row(rows[i, ], engine = "R")
    expect_close(sequential_row_error(rows[i, ], fit), 0, 1e-5)
    expect_close(tidy(fit)$p.value / 2, min(rows$greater_p[[i]], 1 - rows$greater_p[[i]]), 1e-5)
  }
})

test_that("one subgroup gives rpact's final results, with and without binding futility", {
  skip_if_not_installed("rpact")
  for (futility in list(NULL, c(0, 0.5))) {
    theirs <- do.call(
      rpact::getDesignGroupSequential,
      c(
        list(kMax = 3, typeOfDesign = "asOF"),
        if (!is.null(futility)) {
          list(futilityBounds = futility, bindingFutility = TRUE)
        }
      )
    )
    design <- enrichment_design(1, efficacy = theirs$criticalValues, futility = futility)
    for (z in list(c(1, 3.2), c(1, 2, 2.3), c(0.4, 1, 0.8))) {
      n <- 25 * seq_along(z)
      data <- rpact::getDataset(overallN = n, overallMeans = z / sqrt(n), overallStDevs = 0 * n + 1)
      # With futility, rpact warns that it prefers one-sided bounds.
      final <- suppressWarnings(
        rpact::getFinalConfidenceInterval(theirs, data, normalApproximation = TRUE)
      )
      stages <- rpact::getStageResults(theirs, data, normalApproximation = TRUE)
      fit <- function(...) {
        tidy(cumau_ci(design, looks = looks_of(z / sqrt(n), n^-0.5), method = "sequential", ...))
      }
      expect_close(fit()[3:5], c(final$medianUnbiased, final$finalConfidenceInterval), 1e-5)
      expect_close(fit(alternative = "greater")$p.value, rpact::getFinalPValue(stages)$pFinal, 1e-6)
    }
  }
})

# Robertson et al. (arXiv:2411.08771), Table 2.
test_that("the MUSEC trial gives its published intervals", {
  treated <- c(101, 143)
  control <- c(97, 134)
  risk <- c(27 + 12, 42 + 21) / (treated + control)
  se <- sqrt(risk * (1 - risk) * (1 / treated + 1 / control))
  looks <- looks_of(c(27, 42) / treated - c(12, 21) / control, se)
  design <- enrichment_design(1, efficacy = c(2.797, 1.977))
  results <- tidy(cumau_ci(design, looks = looks, method = c("sequential", "ctost")))
  expect_close(results[1L, 3:5], c(0.134, 0.034, 0.234), 5e-4)
  expect_close(results[2L, 4:5], c(0.052, 0.358), 5e-4)
})

test_that("it is C-TOST where no trial can end differently once it is settled", {
  expect_same <- function(fit) {
    results <- split(tidy(fit)[3:6], tidy(fit)$method)
    expect_identical(unlist(results$sequential), unlist(results$ctost))
  }
  both <- c("sequential", "ctost")
  expect_same(enrich_fit(method = both))
  expect_same(quietly(cumau_ci(enrich_design(), c(0, -0.1), population = "full", method = both)))
  expect_same(quietly(seven_look_fit(list(c(0.2, 0.2)), method = both)))
  zones <- paper_design(rule_cases(z(full) > 2 ~ success(full), z(full) > 0 ~ resize(full, 400)))
  expect_same(cumau_ci(zones, c(1, 1), c(2, 1), method = both))
  expect_refusal(enrich_fit(method = "sequential", conditioning = "cumulative"), "\"stagewise\"")
})
