best_design <- function(sign = 1) {
  enrichment_design(
    c(A = 0.5, B = 0.5),
    rule_best_z(sign),
    sizes = c(300, 600),
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    efficacy = "obrien_fleming"
  )
}

test_that("a success in several subgroups shows each, and cautions of harm", {
  for (sign in c(1, -1)) {
    fit <- function(...) cumau_ci(best_design(sign), sign * c(0.3, 0.2), ..., method = "overall")
    expect_warning(harmed <- fit(sign * c(0.9, -0.5)), "\"B\", at -?0.150, looks harmed and is unl")
    row <- sprintf(
      "B %.3f \\(%.3f, %.3f\\)",
      -sign * 0.15,
      -sign * 0.15 - 0.226,
      -sign * 0.15 + 0.226
    )
    expect_match(c(printed(harmed), printed(summary(harmed))), row)
    expect_silent(alike <- fit(sign * c(0.3, 0.2)))
    expect_match(printed(alike), "average over these subgroups")
    expect_no_match(printed(fit(sign * c(0, -0.2))), "average over")
  }
})

test_that("so does a committee's decision, on the scale of a ratio", {
  design <- enrichment_design(c(a = 0.4, `{b}` = 0.3, c = 0.3), efficacy = c(2.5, 2))
  looks <- looks_of(log(c(2, 0.8, 2)), 0.15, names(design$prevalence))
  expect_warning(decision <- interim_decision(design, looks = looks), "\"\\{b\\}\", at -0.223")
  expect_match(printed(decision), "{b} -0.223 (-0.517, 0.071)", fixed = TRUE)
  fit <- quietly(cumau_ci(design, looks = looks, measure = "log_odds_ratio", method = "naive"))
  expect_match(printed(fit), "{b} 0.800 (0.596, 1.07)", fixed = TRUE)
  # Three comparisons, of which this one has a standard error of 0.15 * sqrt(1 + 25 / 49).
  expect_close(
    interaction_p_values(claimed_subgroups(fit)$targets, design)[[2L]],
    6 * pnorm(log(0.4) / (0.15 * sqrt(74 / 49)))
  )
})

test_that("most successes with a harmed half are cautioned, and few with equal effects", {
  withr::local_seed(5)
  design <- best_design()
  cautioned <- function(effect) {
    se <- 2 / sqrt(150)
    stages <- array(effect + se * stats::rnorm(4e4), c(2L, 2L, 1e4))
    outcomes <- logical()
    for (i in seq_len(1e4)) {
      decision <- quietly(interim_decision(design, stages[, 1L, i]))
      if (length(decision$selected) < 2L) {
        next
      }
      later <- if (decision$action == "continue") stages[, 2L, i]
      fit <- quietly(cumau_ci(design, stages[, 1L, i], later, method = "naive"))
      outcomes <- c(outcomes, if (fit$success) any(grepl("not hold for every", fit$cautions)))
      if (length(outcomes) == 200L) break
    }
    expect_length(outcomes, 200L)
    mean(outcomes)
  }
  expect_gte(cautioned(c(0.5, -0.15)), 0.85)
  expect_lte(cautioned(c(0.3, 0.3)), 0.1)
})
