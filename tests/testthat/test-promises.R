# What released programs rely on. Add to these lists, but never change an entry.

test_that("the exports and their arguments are as released", {
  cases <- "se1 se2 lower upper"
  arguments <- c(
    conditional_ci = paste("estimate", cases, "... level method alternative engine threads"),
    conditional_estimate = paste("estimate", cases, "... method"),
    conditional_power = "decision effect ... seed",
    conditional_pvalue = paste("estimate", cases, "... null method alternative"),
    cross_check = "fit",
    cumau_app = "design ...",
    cumau_ci = paste(
      "design stage1 stage2 ... final level method population",
      "alternative null adjust engine looks overrun conditioning selected_on correlation measure",
      "departed"
    ),
    dpooled = paste("x effect", cases, "log"),
    enrichment_design = paste(
      "prevalence rule n1 n2 sigma ... allocation benefit sizes",
      "select_at efficacy futility alpha statistic null claims closed endpoint recruitment"
    ),
    endpoint_mean = "sd ... delay dropout",
    endpoint_risk = "control ... measure delay dropout",
    endpoint_time = "median ... shape dropout",
    recruitment = "rate ... from patients",
    glance = "x ...",
    interim_decision = "design stage1 ... looks overrun departed",
    look_estimates = paste(
      "formula data subgroup look ... entry cuts",
      "control measure sigma event treated ties unit variance"
    ),
    point_estimates = "fit",
    pooled_mean = paste("effect", cases),
    ppooled = paste("q effect", cases, "lower.tail log.p"),
    qpooled = paste("p effect", cases, "lower.tail log.p"),
    read_trial_data = "file ... sheet encoding missing decimal_mark date_order hidden",
    rosenblum_factor = "design level",
    rpact_estimates = "dataset",
    rpooled = paste("n effect", cases),
    rule_best_z = "threshold",
    rule_cases = "...",
    rule_contrast = "threshold",
    rule_each = "threshold",
    rule_futility = "threshold",
    rule_nested = "threshold",
    sample_size = "design effect power ... test population seed claim",
    simulate_trials = paste(
      "design effect nsim ... level method alternative null adjust seed threads",
      "conditioning population draw truth"
    ),
    stage_estimates = paste(
      "formula data subgroup ... control measure sigma event treated ties",
      "variance"
    ),
    summary_estimates = "data ... control measure",
    tidy = "x ...",
    tune_design = "design effect power ... vary weights cost max_size claim test seed",
    umpu_region = paste("effect", cases, "... level engine"),
    worst_case = "design ... level"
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
  expect_named(
    summary(fit)$subgroups,
    c("subgroup", "prevalence", "stage1", "se1", "stage2", "se2")
  )
  expect_named(summary(fit)$looks, c("look", "subgroup", "estimate", "se"))
  expect_named(summary(fit)$decisions, c("look", "action", "population", "size", "reason"))
  expect_named(fit$decisions, c("look", "action", "population", "size"))
  expect_named(summary(seven_look_fit())$windows, c(names(summary(fit)$windows), "look"))
  expect_named(simulate_trials(paper_design(), 0:1, 10)$looks, c("scenario", "look", "probability"))
  simulation <- simulate_trials(paper_design(), 0:1, 10)
  expect_named(simulation$power, c("scenario", "test", "power", "false_claim"))
  expect_named(simulation$claims, c("scenario", "test", "population", "effect", "probability"))
  claims <- interim_decision(closed_design(), c(0.2, 0.2))$claims
  expect_named(claims, c("population", "claimed", "look", "p.value"))
  expect_named(simulation$targeting, c("scenario", "test", "target", "on_target", "overreach"))
  expect_named(tidy(simulation, by = "selection"), names(tidy(simulation)))
  expect_named(
    worst_case(enrichment_design(1, futility = 0, sizes = 1:2)),
    c("measure", "probability", "probability_se", "S1")
  )
  expect_named(conditional_ci(0, 1, 1), c("conf.low", "conf.high"))
  expect_named(umpu_region(0, 1, 1), c("c1", "c2"))
  expect_named(
    stage_estimates(score ~ status, make_patients(), "group"),
    c("subgroup", "estimate", "se", "n")
  )
  expect_named(
    look_estimates(score ~ status, cbind(make_patients(), look = 1:2), "group", "look"),
    c("look", "subgroup", "estimate", "se", "n", "model_se", "df", "look_df")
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

test_that("the methods' arguments, and the elements that programs read, are as released", {
  signature <- function(method) paste(names(formals(method)), collapse = " ")
  expect_identical(signature(tidy.cumau_simulation), "x ... by")
  expect_identical(signature(plot.cumau_simulation), "x ... type")
  expect_identical(signature(summary.cumau_fit), "object ... sections")
  fit <- enrich_fit()
  expect_identical(
    setdiff(c("selected", "decisions", "success", "cautions"), names(fit)),
    character()
  )
  sized <- sample_size(enrichment_design(1, sizes = 1:2, sigma = 1, efficacy = 2), 1, seed = 1)
  expect_identical(sized$efficacy, c(2, 2))
  expect_identical(setdiff(c("power", "patients", "fixed"), names(sized$sizing)), character())
  expect_identical(setdiff(c("fixed_target", "targeting"), names(sized$sizing)), character())
})

test_that("the columns and elements of plans are as released", {
  design <- enrichment_design(
    1,
    sizes = c(60, 120),
    efficacy = "pocock",
    closed = "simes",
    endpoint = endpoint_mean(1),
    recruitment = recruitment(10)
  )
  simulation <- simulate_trials(design, 0.5, 10, method = "naive")
  expect_named(
    simulation$calendar,
    c("scenario", "look", "population", "probability", "month", "enrolled")
  )
  expect_identical(setdiff(c("enrolled", "months", "refused"), names(simulation)), character())
  chances <- conditional_power(interim_decision(design, 0.2), seed = 1)
  expect_named(
    chances,
    c("assumption", "continue_with", "by_rule", "population", "probability", "probability_se")
  )
  tuned <- tune_design(
    changed_design(design, endpoint = NULL, recruitment = NULL, sigma = 1),
    0.6,
    vary = "size"
  )
  costs <- c("power_before", "power_after", "cost_before", "cost_after")
  expect_named(
    tuned$tuning,
    c("scenario", "weight", "target", costs, "false_claim", "power_smaller")
  )
})
