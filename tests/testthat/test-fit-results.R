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

test_that("tidy() exponentiates estimates and limits only", {
  fit <- enrich_fit()
  expected <- tidy(fit)
  expected[3:5] <- exp(expected[3:5])
  expect_identical(tidy(fit, exponentiate = TRUE), expected)
})

test_that("generics take what their callers pass, but not a slip", {
  fit <- enrich_fit()
  expect_identical(data.frame(fit), tidy(fit))
  expect_identical(tidy(fit, conf.int = TRUE, conf.level = 0.9), tidy(enrich_fit(level = 0.9)))
  expect_refusal(confint(fit, levle = 0.9), "Did you mean `level`?")
  expect_refusal(tidy(fit, exponentate = TRUE), "Did you mean `exponentiate`?")
})
