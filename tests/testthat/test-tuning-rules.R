test_that("every number that a statistic is compared with is found, and no other", {
  low <- -0.25
  rule <- rule_cases(
    -1 < z(S1) & !(S2 <= log(0.8)) | se(S1) < 0.2 ~ resize(full, 2 * 100),
    S1 - 0.3 > qnorm(0.9) * se(S1) | max(S1, S2) > low ~ S1,
    S2 / se(S2) > low & z(full) < Inf & S1 > S2 ~ S2
  )
  design <- enrichment_design(c(0.5, 0.5), rule, sizes = c(100, 200), sigma = 1)
  sites <- bind_columns(lapply(rule_sites(design), `[`, c("kind", "value", "is_z", "name")))
  expect_identical(sites$value, c(-1, log(0.8), 200, low, low))
  expect_identical(sites$is_z, c(TRUE, FALSE, FALSE, FALSE, TRUE))
  expect_identical(design_knobs(design, c("rule", "size"))$site_knobs, c(1:4, 4L))

  # The moved rule decides as one that was written so.
  withr::local_seed(1)
  for (trial in 1:10) {
    x <- c(stats::rnorm(2L, 0, 0.3), sample(500, 1L), stats::rnorm(2L, 0, 0.3))
    moved <- changed_design(design, rule = rule_with(design, rule_sites(design), x))
    for (estimate in split(stats::rnorm(10L, 0, 0.4), 1:5)) {
      z <- estimate / sqrt(0.08)
      holds <- c(
        x[[1L]] < z[[1L]] && estimate[[2L]] > x[[2L]],
        estimate[[1L]] - 0.3 > qnorm(0.9) * sqrt(0.08) || max(estimate) > x[[4L]],
        z[[2L]] > x[[5L]] && estimate[[1L]] > estimate[[2L]],
        TRUE
      )
      decided <- silently(interim_decision(moved, estimate))
      expect_identical(
        decided$selected,
        list(c("S1", "S2"), "S1", "S2", character())[[which.max(holds)]]
      )
      expect_identical(decided$decisions$size, if (holds[[1L]]) x[[3L]] else NA_real_)
    }
  }
})

test_that("a built-in rule has a threshold for each look, and a ratio's is rounded as a ratio", {
  design <- enrichment_design(
    c(0.5, 0.5),
    rule_futility(log(0.9)),
    sizes = c(100, 200, 300),
    efficacy = "pocock",
    closed = "simes",
    endpoint = endpoint_time(12)
  )
  space <- design_knobs(design, "rule")
  values <- replace(space$knobs$value, space$knobs$kind == "threshold", log(c(0.94321, 0.81234)))
  finished <- finished_design(space, values, Inf)
  expect_equal(exp(vapply(finished$rule, `[[`, 0, "threshold")), c(0.943, 0.812))
  expect_identical(finished[c("sizes", "shape")], design[c("sizes", "shape")])
  expect_length(design_knobs(changed_design(design, select_at = 1), "rule")$sites, 1L)
})

test_that("each claim's own boundaries are drafted as they were", {
  efficacy <- list(full = c(Inf, 2.4), S1 = c(3, 2.1))
  claims <- list("full", "S1")
  design <- enrichment_design(
    c(0.5, 0.5),
    sizes = 1:2,
    sigma = 1,
    efficacy = efficacy,
    claims = claims,
    alpha = 0.025
  )
  space <- design_knobs(design, "efficacy")
  expect_equal(draft_design(space, space$knobs$value)$efficacy, design$efficacy)
})
