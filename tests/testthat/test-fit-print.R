test_that("a fit prints its decision, then its intervals", {
  expect_snapshot({
    enrich_fit()
    cumau_ci(enrich_design(), c(-0.05, -0.1))
    cumau_ci(
      enrich_design(),
      c(0.11, -0.16),
      0.155,
      population = list("lobar", "basal_ganglia"),
      alternative = "greater",
      null = -0.05,
      adjust = "sidak",
      level = 0.975
    )
    cumau_ci(paper_design(rule_best_z(1)), c(3, 1), c(2, 0), method = c("naive", "rosenblum"))
    summary(enrich_fit())
    glance(enrich_fit())
  })
})

test_that("several looks print each decision, and the summary each look's reason and windows", {
  expect_snapshot({
    seven_look_design()
    interim_decision(seven_look_design(), looks = seven_looks()[1:8, ])
    seven_look_fit()
    summary(seven_look_fit(list(c(0.1, -0.05), 0.22), method = c("cumau", "hybrid")))
  })
})

test_that("digits suit the scale", {
  scaled <- function(unit) {
    design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025 * unit), 200, 100, 0.36 * unit)
    cumau_ci(design, c(0.113, 0.013) * unit, c(0.155, -0.064) * unit)
  }
  expect_output(print(scaled(1e4)), "(-787, 1314)", fixed = TRUE)
  expect_output(print(scaled(1e-3)), "(-0.000079, 0.000131)", fixed = TRUE)
  expect_output(print(scaled(1e-12)), "(-7.87e-14, 1.31e-13)", fixed = TRUE)
})

test_that("output fits 80 columns, however many the methods and long the names", {
  names <- paste0(c(strrep("x", 90L), "previously treated, biomarker "), 1:12)
  design <- paper_design(rule_nested(1), stats::setNames(rep(1 / 12, 12L), names))
  fit <- cumau_ci(design, c(rep(2, 11L), -30), rep(1, 11L))
  methods <- setdiff(possible_methods(design), "rosenblum")
  many_endings <- simulate_trials(seven_look_design(), c(0.1, 0), 100, seed = 1, method = methods)
  expect_match(printed(many_endings), "Power.*Expected patients.*Coverage")
  for (object in list(
    design,
    fit,
    summary(fit),
    simulate_trials(design, rep(1, 12L), 200, seed = 1),
    many_endings
  )) {
    expect_lte(max(nchar(utils::capture.output(print(object)), "width")), 80L)
  }
})

test_that("users' text stays text in output and errors", {
  names <- c("{stop('ran')}", "100%s \u00e9")
  design <- paper_design(prevalence = stats::setNames(c(0.5, 0.5), names))
  expect_output(print(summary(cumau_ci(design, c(2, 2), c(1, 1)))), "{stop('ran')}", fixed = TRUE)
  expect_refusal(cumau_ci(design, c(2, -4), c(1, 1)), "continue with {stop('ran')}")
  expect_refusal(cumau_ci(design, c("{1 + 1}" = 1)), "\"{1 + 1}\"")
  expect_refusal(paper_design(rule_cases(`{1 + 1}` > 0 ~ full)), "{1 + 1}")
})

test_that("a report's reasons have its tables' digits, and its assumptions are its methods'", {
  report <- function(...) printed(summary(quietly(cumau_ci(...))))
  expect_match(
    report(enrich_design(), c(0.11345, 0.01311), c(0, 0)),
    "Here full = 0.063.",
    fixed = TRUE
  )
  expect_match(
    report(enrich_design(), c(0.05, 0.0004), c(0, 0)),
    "Here full = 0.0252.",
    fixed = TRUE
  )
  ratio <- enrichment_design(1, rule_each(qnorm(0.6)), sizes = c(4, 8), sigma = 1)
  expect_match(report(ratio, 0.5, 0), "> 0.2533 holds. Here z(full) = 0.500.", fixed = TRUE)
  expect_match(report(ratio, 0.25336, 0), "471031 holds. Here z(full) = 0.2534.", fixed = TRUE)
  bounded <- function(...) report(bounded_design(), looks = list(c(0.4, 0), 0.4), ...)
  expect_match(bounded(), "Stage sizes, and any overrun.*numerical search over all effects")
  expect_no_match(bounded(method = "naive"), "Stage sizes|search over all effects|UMVCUE")
})
