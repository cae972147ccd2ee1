# What released programs and saved files rely on. Add to these lists, but never change an entry.

test_that("the exports and their arguments are as released", {
  cases <- "se1 se2 lower upper"
  arguments <- c(
    conditional_ci = paste("estimate", cases, "... level method alternative engine threads"),
    conditional_estimate = paste("estimate", cases, "... method"),
    conditional_pvalue = paste("estimate", cases, "... null method alternative"),
    cross_check = "fit",
    cumau_ci = paste(
      "design stage1 stage2 ... final level method population",
      "alternative null adjust engine"
    ),
    dpooled = paste("x effect", cases, "log"),
    enrichment_design = "prevalence rule n1 n2 sigma ... allocation benefit",
    glance = "x ...",
    interim_decision = "design stage1",
    point_estimates = "fit",
    pooled_mean = paste("effect", cases),
    ppooled = paste("q effect", cases, "lower.tail log.p"),
    qpooled = paste("p effect", cases, "lower.tail log.p"),
    rosenblum_factor = "design level",
    rpooled = paste("n effect", cases),
    rule_best_z = "threshold",
    rule_cases = "...",
    rule_contrast = "threshold",
    rule_futility = "threshold",
    rule_nested = "threshold",
    simulate_trials = "design effect nsim ... level method alternative null adjust seed threads",
    stage_estimates = "formula data subgroup ... control measure sigma",
    summary_estimates = "data ... control measure",
    tidy = "x ...",
    umpu_region = paste("effect", cases, "... level engine")
  )
  expect_setequal(getNamespaceExports("cumau"), names(arguments))
  signature <- function(name) paste(names(formals(getExportedValue("cumau", name))), collapse = " ")
  expect_identical(vapply(names(arguments), signature, ""), arguments)
})

test_that("the result columns are as released", {
  fit <- enrich_fit()
  expect_named(tidy(fit), c("population", "method", "estimate", "conf.low", "conf.high", "p.value"))
  expect_named(point_estimates(fit), c("population", "naive", "mle", "median_unbiased", "umvcue"))
  expect_named(
    glance(fit),
    c(
      "decision",
      "rule",
      "subgroups",
      "populations",
      "level",
      "alternative",
      "null",
      "adjust",
      "engine"
    )
  )
  expect_named(
    summary(fit)$windows,
    c("population", "stage1", "estimate", "se1", "se2", "lower", "upper")
  )
  expect_named(conditional_ci(0, 1, 1), c("conf.low", "conf.high"))
  expect_named(umpu_region(0, 1, 1), c("c1", "c2"))
  expect_named(
    stage_estimates(score ~ status, make_patients(), "group"),
    c("subgroup", "estimate", "se", "n")
  )
  expect_named(
    as.data.frame(simulate_trials(paper_design(), c(0, 0), 10)),
    c(
      "scenario",
      "decision",
      "population",
      "method",
      "n",
      "probability",
      "coverage",
      "coverage_se",
      "width_ratio",
      "rejection",
      "bias",
      "rmse"
    )
  )
})

# The calls that made the files in saved/format-1. Those files are never made again.
margin <- 0.5
make_objects <- function() {
  rule <- rule_cases(
    abs(high - low) < margin | z(full) > 2 ~ full,
    max(high, 0) > 2 * margin ~ high
  )
  design <- enrichment_design(c(high = 0.4, low = 0.6), rule, 200, 150, c(7, 8), allocation = 2)
  list(
    rule = rule,
    design = design,
    decision = interim_decision(design, c(2.5, -1)),
    fit = cumau_ci(design, c(3.5, 2), final = c(2.4, 1.1), adjust = "bonferroni"),
    simulation = simulate_trials(design, rbind(c(2, 0), c(0, 0)), 1000, seed = 1)
  )
}
fresh <- make_objects()
saved <- lapply(stats::setNames(nm = names(fresh)), function(name) {
  readRDS(test_path("saved", "format-1", paste0(name, ".rds")))
})

test_that("objects are plain data with a format version", {
  is_plain <- function(x) {
    parts <- c(if (is.list(x)) unclass(x), attributes(x))
    (is.null(x) || is.atomic(x) || is.list(x)) && all(vapply(parts, is_plain, NA))
  }
  for (object in fresh) {
    expect_true(is_plain(object))
    expect_identical(object$format_version, 1L)
  }
})

test_that("objects saved in format 1 print, plot and give the same numbers", {
  for (name in names(saved)) {
    expect_identical(capture_output(print(saved[[name]])), capture_output(print(fresh[[name]])))
  }
  analyse <- function(design) {
    tidy(cumau_ci(design, c(3.5, 2), final = c(2.4, 1.1), adjust = "bonferroni"))
  }
  expect_equal(analyse(saved$design), tidy(saved$fit))
  expect_equal(
    analyse(enrichment_design(
      c(high = 0.4, low = 0.6),
      saved$rule,
      200,
      150,
      c(7, 8),
      allocation = 2
    )),
    tidy(saved$fit)
  )
  expect_equal(confint(saved$fit, level = 0.9), confint(fresh$fit, level = 0.9))
  expect_equal(point_estimates(saved$fit), point_estimates(fresh$fit))
  expect_equal(tidy(saved$simulation), tidy(fresh$simulation))
  skip_if_not_installed("ggplot2")
  for (name in c("design", "fit", "simulation")) {
    expect_equal(
      ggplot2::layer_data(plot(saved[[name]]), 1L),
      ggplot2::layer_data(plot(fresh[[name]]), 1L)
    )
  }
})

test_that("an object from a newer format is refused", {
  newer <- lapply(saved, replace, "format_version", 2L)
  for (object in newer) {
    expect_refusal(print(object), "saved by a newer version")
  }
  for (use in list(tidy, glance, summary, confint, coef, plot, point_estimates, cross_check)) {
    expect_refusal(use(newer$fit), "format version 2")
  }
  expect_refusal(cumau_ci(newer$design, 1:2), "`design` was saved")
  expect_refusal(enrichment_design(1, newer$rule), "`rule` was saved")
  expect_refusal(tidy(newer$simulation), "format version 2")
})
