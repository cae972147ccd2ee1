cumulative_fit <- function(...) cumau_ci(..., conditioning = "cumulative")

test_that("ENRICH's lobar subgroup has its reference limits, and the full population the paper's", {
  fit <- enrich_fit(conditioning = "cumulative")
  expect_close(confint(fit, "lobar"), c(-0.032344, 0.234559), 5e-7)
  expect_close(confint(fit, "full"), confint(enrich_fit(), "full"))
  expect_identical(nrow(summary(fit)$windows), 0L)
})

test_that("arms with a shared control give Sampson and Sill's interval", {
  design <- enrichment_design(rep(0.25, 4L), best_arm_rule(4L))
  fit <- cumulative_fit(
    design,
    estimates_of(c(0.5, 0.9, 1, 0.1), sqrt(0.1)),
    estimates_of(c(NA, NA, 0.9, 0.2), sqrt(0.1)),
    population = list(best = c(S3 = 1, S4 = -1)),
    method = "ctost"
  )
  expect_close(confint(fit, "best"), c(-0.0682766942, 1.33255966), 1e-8)
})

test_that("a loss of information is told, and cumulative conditioning has none", {
  fit <- function(...) {
    cumau_ci(
      enrichment_design(c(0.5, 0.5), rule_cases(TRUE ~ full)),
      estimates_of(c(-0.4, 0), c(0.2, 0.4)),
      final = estimates_of(c(-0.4, -0.5), c(0.195, 0.15)),
      ...
    )
  }
  expect_message(
    stagewise <- fit(),
    "loses 62% of the information on \"full\"",
    class = "cumau_message"
  )
  expect_close(confint(stagewise, "full"), c(-0.650, 0.133), 5e-4)
  cumulative <- expect_silent(fit(conditioning = "cumulative"))
  expect_close(confint(cumulative, "full"), c(-0.691, -0.209), 5e-4)
  expect_close(point_estimates(cumulative)[-1L], rep(c(-0.45, -0.4, -0.5), 4L))
  expect_silent(fit(population = "S1"))
})

test_that("a population that mixes continued and dropped subgroups says what to ask for", {
  fit <- function(...) cumau_ci(enrich_design(), c(0.11, -0.16), 0.155, population = "full", ...)
  expect_refusal(fit(), "conditioning = \"cumulative\"")
  expect_close(coef(fit(conditioning = "cumulative"), "naive"), (0.1325 - 0.16) / 2)
})

test_that("the UMVCUE exists unless the weight jumps, and an edge nearby is warned of", {
  design <- paper_design(rule_cases(S1 > 1 & S2 < 0 ~ S1, TRUE ~ full))
  fit <- function(dropped) cumulative_fit(design, c(2, dropped), 1, population = list("S1", "full"))
  expect_identical(is.na(point_estimates(expect_silent(fit(-3)))$umvcue), c(FALSE, TRUE))
  expect_warning(fit(-0.1), "\"full\" is near the edge", class = "cumau_warning")
  expect_false(anyNA(point_estimates(cumulative_fit(
    paper_design(),
    c(2, -3),
    1,
    population = "full"
  ))))
})

test_that("contrasts are labelled, and scale with their weights", {
  contrasts <- list(
    c(lobar = 1, basal_ganglia = -1),
    c(Basal_Ganglia = -2, lobar = 2),
    c(lobar = 1, basal_ganglia = 1),
    mean = c(lobar = 0.5, basal_ganglia = 0.5),
    c(lobar = 0, basal_ganglia = -1),
    ignored = "full"
  )
  for (conditioning in c("stagewise", "cumulative")) {
    limits <- confint(enrich_fit(population = contrasts, conditioning = conditioning))
    expect_identical(
      rownames(limits),
      c(
        "lobar - basal_ganglia",
        "-2 * basal_ganglia + 2 * lobar",
        "1 * lobar + 1 * basal_ganglia",
        "mean",
        "-basal_ganglia",
        "full"
      )
    )
    expect_close(limits[2:4, ], c(2, 2, 1) * limits[c(1L, 6L, 6L), ])
    expect_close(-rev(limits[5L, ]), confint(enrich_fit(conditioning = conditioning), 3L))
  }
  expect_named(coef(enrich_fit(population = contrasts[[1L]])), "lobar - basal_ganglia")
})

test_that("bad weights, and a decision with too many directions of noise, name their cause", {
  refuse <- function(weights, pattern) {
    expect_refusal(enrich_fit(population = list(weights)), pattern)
  }
  refuse(c(lobar = 0, basal_ganglia = 0), "not all zero")
  refuse(c(lobar = NA_real_), "must be finite")
  refuse(c(lobar = 1, ganglia = -1), "unknown subgroup: \"ganglia\"")
  refuse(c(lobar = 1, -1), "unknown subgroup")
  refuse(c(lobar = 1, lobar = -1), "repeats")
  refuse(c(1, -1), "named by subgroup")
  expect_refusal(enrich_fit(conditioning = "all"), "`conditioning`")
  design <- paper_design(rule_each(0), rep(1 / 3, 3L))
  for (engine in c("rust", "R")) {
    for (pattern in c("more than two directions", "conditioning = \"stagewise\"")) {
      expect_refusal(cumulative_fit(design, 1:3, 1:3, engine = engine), pattern)
    }
  }
  expect_length(coef(cumau_ci(design, 1:3, 1:3, conditioning = "stagewise")), 4L)
})
