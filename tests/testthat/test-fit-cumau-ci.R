test_that("the ENRICH example gives the paper's Table 1", {
  results <- tidy(enrich_fit())
  expect_identical(results$population, rep(c("full", "lobar", "basal_ganglia"), each = 3L))
  expect_identical(results$method, rep(c("cumau", "ctost", "naive"), 3L))
  expect_close(results$conf.low, c(-79, -78, -24, -28, -25, 12, -200, -198, -128) / 1000, 0.001)
  expect_close(results$conf.high, c(131, 132, 138, 240, 240, 242, 93, 94, 102) / 1000, 0.001)
})

test_that("every reference trial gives its decision and limits", {
  rows <- trial_cases()
  for (i in seq_len(nrow(rows))) {
    row <- rows[i, ]
    fit <- fit_reference(row)
    expect_identical(fit$selected, paste0("S", numbers(row$selected)))
    expected <- row[c(
      paste0(c("cumau", "ctost", "naive"), rep(c("_low", "_high"), each = 3L)),
      "estimate"
    )]
    expect_close(
      c(tidy(fit)[c("conf.low", "conf.high")], coef(fit, "naive")),
      expected,
      1e-8 * reference_se(row)
    )
  }
})

test_that("negating the data and turning benefit and alternative round mirrors every result", {
  rows <- trial_cases()
  rows <- rows[rows$rule != "cases" & !duplicated(rows$trial), ][1:24, ]
  turned <- c(two.sided = "two.sided", greater = "less", less = "greater")
  for (i in seq_len(nrow(rows))) {
    side <- names(turned)[[i %% 3L + 1L]]
    fit <- fit_reference(rows[i, ], alternative = side, null = 0.3)
    mirror <- fit_reference(rows[i, ], alternative = turned[[side]], null = -0.3, sign = -1)
    expect_close(-tidy(mirror)[c("estimate", "conf.high", "conf.low")], tidy(fit)[3:5])
    expect_close(tidy(mirror)$p.value, tidy(fit)$p.value)
    expect_close(-point_estimates(mirror)[-1L], point_estimates(fit)[-1L])
  }
})

test_that("each p-value agrees with its interval, whatever the sides and adjustment", {
  for (adjust in c("none", "bonferroni", "sidak")) {
    for (alternative in c("two.sided", "greater", "less")) {
      at <- function(null) tidy(enrich_fit(adjust = adjust, alternative = alternative, null = null))
      limits <- at(0)[[if (alternative == "less") "conf.high" else "conf.low"]]
      expect_close(vapply(1:9, function(i) at(limits[[i]])$p.value[[i]], 0), 0.05)
    }
  }
})

test_that("adjustment is over the populations reported", {
  expect_close(
    confint(enrich_fit(adjust = "bonferroni")),
    confint(enrich_fit(level = 1 - 0.05 / 3))
  )
  two <- list("lobar", "full")
  expect_close(
    confint(enrich_fit(adjust = "sidak", population = two)),
    confint(enrich_fit(level = sqrt(0.95), population = two))
  )
  expect_identical(max(tidy(enrich_fit(adjust = "bonferroni"))$p.value), 1)
})

test_that("one-sided, the conditional methods coincide", {
  results <- tidy(enrich_fit(alternative = "greater"))
  expect_close(
    results[results$method == "cumau", 3:6],
    results[results$method == "ctost", 3:6],
    1e-15
  )
  expect_close(
    coef(enrich_fit(alternative = "greater")),
    point_estimates(enrich_fit())$median_unbiased
  )
})

test_that("populations are named by subgroup, label or union", {
  fit <- function(population) {
    cumau_ci(
      paper_design(rule_nested(1), c(0.3, 0.3, 0.4)),
      c(3, 1, -4),
      c(1, 2),
      population = population
    )
  }
  expect_named(coef(fit(NULL)), c("S1 + S2", "S1", "S2"))
  expect_identical(coef(fit(list(c("S2", "s1 "), factor("S2")))), coef(fit(NULL))[c(1L, 3L)])
  expect_identical(coef(fit("S1 + S2")), coef(fit(NULL))[1L])
  expect_refusal(fit(c("S1", "S2")), "ambiguous")
  expect_refusal(fit("full"), "mixes continued and dropped")
  expect_refusal(fit("S4"), "unknown subgroup: \"S4\"")
  expect_refusal(fit(""), "unknown subgroup")
  expect_refusal(fit(list("S1", "s1")), "repeats")
  expect_refusal(fit(list()), "`population`")
  expect_refusal(fit(1), "`population`")
})

test_that("a stopped trial shows naive results, and conditional ones on request", {
  stopped <- quietly(cumau_ci(enrich_design(), c(-0.05, -0.1)))
  expect_identical(stopped$selected, character())
  expect_identical(tidy(stopped)$method, rep("naive", 3L))
  expect_close(confint(stopped, 2L, method = "naive"), -0.05 + c(-1, 1) * qnorm(0.975) * 0.072)
  expect_identical(point_estimates(stopped)$mle, rep(NA_real_, 3L))

  fit <- cumau_ci(enrich_design(), c(-0.05, -0.1), population = list("lobar", "full"))
  # The trial stops while the better subgroup, 0.025 above the mean, stays below 0.025.
  expected <- conditional_ci(c(-0.05, -0.075), c(0.072, 0.072 / sqrt(2)), Inf, upper = c(0.025, 0))
  expect_close(confint(fit), expected)
  expect_identical(point_estimates(fit)$umvcue, rep(NA_real_, 2L))
})

test_that("a lone estimate near or on its edge gets one warning", {
  fit <- function(lobar) cumau_ci(enrich_design(), c(lobar, -0.1), population = "lobar")
  expect_warning(fit(0.02), "\"lobar\" is near the edge", class = "cumau_warning")
  expect_length(capture_warnings(on_edge <- fit(0.025)), 1L)
  expect_identical(unlist(tidy(on_edge)[1L, 3:6], use.names = FALSE), c(NA, -Inf, Inf, 1))
  # (0.1 + 0.2) / 2 rounds above 0.15, but is the edge all the same.
  design <- paper_design(rule_cases(full > 0.15 ~ full))
  expect_warning(
    cumau_ci(design, c(0.1, 0.2), population = "full"),
    "exactly on the outermost edge"
  )
})

test_that("one subgroup gives the interval of a trial that went on past an efficacy boundary", {
  design <- enrichment_design(1, rule_cases(z(full) < 2.797 ~ full), n1 = 100, n2 = 100, sigma = 1)
  fit <- cumau_ci(design, 0.5, 0.3)
  expect_identical(rownames(confint(fit)), "full")
  expect_close(confint(fit), conditional_ci(0.4, 0.2, 0.2, upper = 2.797 * 0.2))
})
