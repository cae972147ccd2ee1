test_that("the factor for the design of Table 2 is 1.0331", {
  expect_close(rosenblum_factor(paper_design(rule_best_z(1))), 1.0331, 5e-5)
})

# Overall coverage by a midpoint rule over both stage 1 errors, sharing nothing with the package.
overall_coverage <- function(design, effect, critical) {
  p <- unname(design$prevalence)
  se1 <- 2 * design$sigma / sqrt(p * design$n1)
  nodes <- seq(-5.5, 5.5, length.out = 300L)
  error <- cbind(rep(nodes, 300L), rep(nodes + 0.013, each = 300L))
  z <- error + rep(effect / se1, each = nrow(error))
  to_full <- p * se1 / sqrt(sum((p * se1)^2))
  chosen <- ifelse(z %*% to_full > design$rule$threshold, 3L, ifelse(z[, 1L] >= z[, 2L], 1L, 2L))
  first <- cbind(error, error %*% to_full)[cbind(seq_along(chosen), chosen)]
  share <- (c(p, 1) * design$n1 / (c(p, 1) * design$n1 + design$n2))[chosen]
  below <- function(bound) pnorm((bound - sqrt(share) * first) / sqrt(1 - share))
  stats::weighted.mean(below(critical) - below(-critical), dnorm(error[, 1L]) * dnorm(error[, 2L]))
}

test_that("overall coverage reaches the level on a grid of effects, and no more somewhere", {
  settings <- list(
    list(enrichment_design(c(0.25, 0.75), rule_best_z(0.3), 300, 100, 5), 0.95),
    list(enrichment_design(c(0.7, 0.3), rule_best_z(2), 100, 250, c(4, 7)), 0.9)
  )
  for (setting in settings) {
    design <- setting[[1L]]
    critical <- rosenblum_factor(design, setting[[2L]]) * qnorm((1 + setting[[2L]]) / 2)
    p <- unname(design$prevalence)
    se_full <- sqrt(sum((p * planned_se(design, 1L))^2))
    grid <- expand.grid(
      full = design$rule$threshold + c(-6, seq(-2, 2, by = 0.4)),
      gap = c(-40, -3, 0, 3, 40)
    )
    coverage <- mapply(
      function(full, gap) {
        overall_coverage(design, se_full * (full + gap * c(p[[2L]], -p[[1L]])), critical)
      },
      grid$full,
      grid$gap
    )
    # The midpoint rule is good to about 2e-4.
    expect_close(min(coverage), setting[[2L]] + 3e-4, 5e-4)
  }
})

test_that("the interval is the naive one, widened, for the selected population only", {
  design <- paper_design(rule_best_z(1))
  fit <- cumau_ci(design, c(3, 1), c(2, 0), method = c("naive", "rosenblum"))
  results <- tidy(fit)
  expect_identical(results$population[results$method == "rosenblum"], "full")
  se <- 16 / sqrt(488) * rosenblum_factor(design)
  expect_close(results[2L, 3:6], c(1.5, 1.5 + c(-1, 1) * qnorm(0.975) * se, 2 * pnorm(-1.5 / se)))
})

test_that("it is refused outside its scope", {
  fit <- function(design = paper_design(rule_best_z(1)), stage1 = c(3, 1), ...) {
    cumau_ci(design, stage1, c(2, 0), method = "rosenblum", ...)
  }
  expect_refusal(fit(paper_design()), "not rule_futility() with 2")
  expect_refusal(fit(paper_design(NULL, efficacy = c(Inf, 2))), "not a design without a rule")
  expect_refusal(rosenblum_factor(paper_design(rule_best_z(1), rep(0.25, 4))), "two subgroups")
  expect_refusal(fit(stage1 = estimates_of(c(3, 1), 1)), "the design's own standard errors")
  rule <- rule_best_z(1)
  expect_refusal(rosenblum_factor(enrichment_design(1:2 / 3, rule, sizes = 1:3)), "look, not 2")
  expect_refusal(fit(paper_design(rule, futility = 0)), "without a boundary")
  expect_refusal(quietly(fit(selected_on = c(3, 1), correlation = 0.5)), "that the rule saw")
  expect_refusal(quietly(fit(departed = 1)), "followed their rule")
  expect_refusal(fit(alternative = "less"), "two-sided")
  expect_refusal(fit(adjust = "sidak"), "unadjusted")
  expect_refusal(fit(population = list("full", "S1")), "the selected population")
})
