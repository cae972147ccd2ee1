test_that("a success that only harm can reach is cautioned, as far as the report", {
  as_published <- rule_cases(z(full) > 2.5 ~ success(full), z(full) > -6 ~ full)
  expect_warning(
    design <- enrichment_design(1, as_published, sizes = 1:3 * 100, benefit = "lower"),
    "only when the estimate shows harm",
    class = "cumau_warning"
  )
  fit <- cumau_ci(design, looks = looks_of(c(-0.4, -0.33, -0.29), 0.2 / sqrt(1:3)))
  expect_match(c(printed(design), printed(summary(fit))), "shows harm")
  later <- list(rule_each(0), rule_cases(S2 < log(0.7) ~ success(S2), TRUE ~ full))
  expect_warning(enrichment_design(c(0.5, 0.5), later), "success in \"S2\"")
})

test_that("successes that benefit can reach are left in peace", {
  rules <- list(
    rule_cases(abs(z(full)) > 2.5 ~ success(full), TRUE ~ full),
    rule_cases(z(full) < -3 ~ success(full), z(full) > 3 ~ success(full), TRUE ~ full),
    rule_cases((full + 0.1) / se(full) > 2.5 ~ success(full), TRUE ~ full),
    rule_cases(S1 - S2 > 3 ~ success(full), TRUE ~ full),
    rule_cases(abs(S1 - S2) < 1e-6 & abs(full) > 1 ~ success(full)),
    rule_cases(z(full) > Inf ~ success(full), TRUE ~ full)
  )
  for (rule in rules) {
    expect_identical(expect_silent(paper_design(rule))$cautions, character())
  }
  expect_silent(paper_design(rule_cases(-z(S1) > 2.5 ~ success(S1)), benefit = "lower"))
})
