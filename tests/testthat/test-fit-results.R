test_that("coef() and confint() pick a method, populations and a level", {
  fit <- enrich_fit(method = c("ctost", "cumau"))
  estimates <- point_estimates(fit)
  expect_identical(coef(fit), stats::setNames(estimates$median_unbiased, estimates$population))
  expect_identical(unname(coef(fit, "cumau")), estimates$mle)
  expect_identical(confint(fit, level = 0.8, method = "cumau"), confint(enrich_fit(level = 0.8)))
  expect_identical(confint(fit, 2), confint(fit, "lobar"))
  expect_identical(dimnames(confint(fit, 2)), list("lobar", c("2.5 %", "97.5 %")))
  expect_identical(
    colnames(confint(enrich_fit(level = 0.9, alternative = "less"))),
    c("0 %", "90 %")
  )
  expect_refusal(confint(fit, "S1"), "`parm`")
  expect_refusal(coef(fit, "naive"), "`method`")
  expect_refusal(confint(fit, level = 90), "use 0.95")
})

test_that("generics take what their callers pass, but not a slip", {
  fit <- enrich_fit()
  expect_identical(data.frame(fit), tidy(fit))
  expect_identical(tidy(fit, conf.int = TRUE, conf.level = 0.9), tidy(enrich_fit(level = 0.9)))
  expect_refusal(confint(fit, levle = 0.9), "Did you mean `level`?")
  expect_refusal(tidy(fit, exponentate = TRUE), "Did you mean `exponentiate`?")
})

test_that("exponentiate and both spellings of the level work, or are refused, in every method", {
  fit <- enrich_fit()
  expect_identical(coef(fit, exponentiate = TRUE), exp(coef(fit)))
  expect_identical(confint(fit, exponentiate = TRUE), exp(confint(fit)))
  expect_identical(tidy(fit, TRUE), replace(tidy(fit), 3:5, exp(tidy(fit)[3:5])))
  expect_identical(as.data.frame(fit, exponentiate = TRUE), tidy(fit, TRUE))
  expect_identical(confint(fit, conf.level = 0.9), confint(enrich_fit(level = 0.9)))
  expect_identical(tidy(fit, level = 0.9), tidy(enrich_fit(level = 0.9)))
  expect_refusal(tidy(fit, level = 0.9, conf.level = 0.8), "not both")
  expect_refusal(coef(fit, level = 0.9), "no argument `level`")
  simulation <- simulate_trials(paper_design(), c(0, 0), 10)
  calls <- c(
    lapply(list(print, summary, glance, plot), list, fit),
    lapply(list(print, tidy, as.data.frame, plot), list, simulation),
    lapply(list(summary(fit), fit$decision, paper_design(), rule_each(0)), function(x) {
      list(print, x)
    })
  )
  for (call in calls) {
    for (given in list(list(exponentiate = TRUE), list(level = 0.9), list(conf.level = 0.9))) {
      expect_refusal(do.call(call[[1L]], c(call[2L], given)), names(given))
    }
  }
  expect_warning(
    tidy(fit, method = "ctost"),
    "ignores the argument `method`",
    class = "cumau_warning"
  )
})

test_that("adjusted limits are headed by their real levels", {
  heads <- function(..., level = NULL) colnames(confint(enrich_fit(...), level = level))
  expect_identical(heads(adjust = "bonferroni"), c("0.833 %", "99.167 %"))
  expect_identical(heads(adjust = "bonferroni", level = 0.7), c("5 %", "95 %"))
  expect_identical(heads(adjust = "sidak", alternative = "less"), c("0 %", "98.3 %"))
})
