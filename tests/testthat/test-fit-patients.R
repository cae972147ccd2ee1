# From patients, or from rpact, to results.

test_that("with one subgroup and no selection, every method equals confint(lm())", {
  patients <- cbind(make_patients(45L), look = 1:3, everyone = "S1")
  patients$arm <- stats::relevel(factor(patients$arm), "placebo")
  looks <- look_estimates(score ~ arm + age, patients, "everyone", "look", control = "placebo")
  design <- enrichment_design(1, rule_cases(TRUE ~ full), sizes = 1:3 * 15)
  expected <- stats::confint(stats::lm(score ~ arm + age, patients), "armdrug")
  for (conditioning in c("stagewise", "cumulative")) {
    methods <- c("cumau", "ctost", "hybrid", "naive")
    fit <- expect_silent(cumau_ci(
      design,
      looks = looks,
      method = methods,
      conditioning = conditioning
    ))
    expect_close(tidy(fit)[4:5], rep(expected, each = 4L))
  }
})

test_that("small arms lead to look_estimates(), which then gives no such advice", {
  patients <- cbind(make_patients(80L), look = 1:2)
  design <- enrichment_design(c(lobar = 0.5, ganglia = 0.5), rule_cases(TRUE ~ full))
  stages <- lapply(split(patients, patients$look), function(stage) {
    stage_estimates(score ~ arm, stage, "group", control = "placebo")
  })
  fit <- function(...) cumau_ci(design, ..., population = "lobar")
  expect_message(fit(stages[[1L]], stages[[2L]]), "look_estimates", class = "cumau_message")
  expect_silent(fit(
    looks = look_estimates(score ~ arm, patients, "group", "look", control = "placebo")
  ))
})

test_that("follow-up after a drop is overrun, as the error says", {
  skip_if_not_installed("survival")
  patients <- cbind(make_patients(), entry = 1:240 / 100)
  patients <- patients[patients$group == "lobar" | patients$entry < 1.2, ]
  looks <- look_estimates(
    survival::Surv(time, status) ~ arm,
    patients,
    "group",
    entry = "entry",
    cuts = c(1.2, 2, 4),
    control = "placebo"
  )
  design <- enrichment_design(c(lobar = 0.5, ganglia = 0.5), rule_cases(TRUE ~ lobar), sizes = 1:3)
  expect_refusal(cumau_ci(design, looks = looks), "overrun = TRUE")
  expect_output(print(summary(cumau_ci(design, looks = looks, overrun = TRUE))), "Hazard ratio")
})

test_that("ENRICH entered in rpact gives Table 1, up to the t adjustment", {
  skip_if_not_installed("rpact")
  subset_of <- function(means) {
    rpact::getDataset(
      n1 = c(50, 25),
      n2 = c(50, 25),
      means1 = means,
      means2 = c(0, 0),
      stDevs1 = c(0.36, 0.36),
      stDevs2 = c(0.36, 0.36)
    )
  }
  looks <- rpact_estimates(
    rpact::getDataset(S1 = subset_of(c(0.113, 0.155)), R = subset_of(c(0.013, -0.064)))
  )
  design <- enrichment_design(c(S1 = 0.5, R = 0.5), rule_futility(0.025))
  paper <- c(
    c(-79, -78, -24, -28, -25, 12, -200, -198, -128),
    c(131, 132, 138, 240, 240, 242, 93, 94, 102)
  )
  results <- tidy(cumau_ci(design, looks = looks))
  # Beside Table 1's own rounding, the t quantile moves a limit by up to 1% of the widest interval.
  expect_close(results[4:5], paper / 1000, 0.001 + 0.003)

  # For a subgroup, that is exactly the known-variance result with the variance of all 150 patients.
  squares <- 146 * 0.36^2 + 50 * 25 / 75 * c(0.113 - 0.155, 0.013 + 0.064)^2
  known <- cumau_ci(
    enrichment_design(c(0.5, 0.5), rule_futility(0.025), 200, 100, sqrt(squares / 148)),
    c(0.113, 0.013),
    c(0.155, -0.064),
    level = 2 * pnorm(stats::qt(0.975, 148)) - 1
  )
  expect_close(results[4:9, 4:5], tidy(known)[4:9, 4:5])
})

test_that("cumulative estimates and those of one stage are not taken for each other", {
  patients <- cbind(make_patients(), look = rep(1:2, c(110L, 130L)))
  design <- enrichment_design(c(lobar = 0.5, ganglia = 0.5), rule_cases(TRUE ~ full))
  looks <- look_estimates(score ~ arm, patients, "group", "look", control = "placebo")
  expect_refusal(cumau_ci(design, looks[1:2, ], looks[3:4, ]), "Give the whole table as `looks`")
  first <- stage_estimates(score ~ arm, patients, "group", control = "placebo")
  again <- stage_estimates(score ~ arm + age, patients, "group", control = "placebo")
  warnings <- capture_warnings(cumau_ci(design, first, final = again, method = "naive"))
  expect_match(warnings, "no more patients")
})
