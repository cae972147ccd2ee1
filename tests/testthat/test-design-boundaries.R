test_that("boundaries apply to whatever any rule selected, in either direction", {
  withr::local_seed(1)
  own <- function(t) rule_cases(S1 > t | S2 > t ~ resize(c(S1, S2), 50), S3 < t ~ stop, TRUE ~ S3)
  prevalence <- c(0.2, 0.3, 0.5)
  for (rule in list(rule_each, rule_best_z, rule_futility, rule_nested, rule_contrast, own)) {
    for (sign in c(1, -1)) {
      design <- function(...) {
        enrichment_design(
          prevalence,
          rule(sign * 0.3),
          sizes = 1:3,
          benefit = benefit_of(sign),
          ...
        )
      }
      bare <- design()
      bounded <- design(efficacy = sign * c(1.5, 2, 2), futility = sign * 0.6)
      for (i in 1:15) {
        seen <- estimates_of(stats::rnorm(3L, sign * 0.5), stats::runif(3L, 0.5, 1.5))
        selection <- interim_decision(bare, seen)
        weights <- prevalence * seen$subgroup %in% selection$selected
        z <- sign * sum(weights * seen$estimate) / sqrt(sum((weights * seen$se)^2))
        action <- c("stop", selection$action, "success")[[1L + sum(z > c(0.6, 1.5), na.rm = TRUE)]]
        decision <- quietly(interim_decision(bounded, seen))
        expect_identical(decision$action, action)
        expect_identical(
          decision$selected,
          if (action == "stop") character() else selection$selected
        )
      }
    }
  }
})

test_that("a design's listed decisions are those that its looks make", {
  for (rule in list(rule_best_z(1), rule_futility(0), rule_nested(0), NULL)) {
    design <- enrichment_design(1:3 / 6, rule, efficacy = c(3, Inf, 2), futility = c(-Inf, 0))
    for (look in 1:2) {
      seen <- list(look = look, enrolled = 2:3, estimate = probe_estimates(3L), se = c(1, 1, 1))
      seen$cases <- look_cases(design, look, 2:3)
      made <- distinct_decisions(ask_core(seen, design))
      listed <- listed_decisions(design, look, 6)
      expect_setequal(decision_labels(listed, design), decision_labels(made, design))
    }
  }
})

test_that("at looks without selection the enrolled subgroups are kept", {
  design <- enrichment_design(c(0.5, 0.5), rule_each(0), sizes = 1:4, sigma = 1, select_at = 2)
  decision <- interim_decision(design, looks = list(c(1, -1), c(1, -1), -1))
  expect_identical(decision$decisions$population, c("full", "S1", "S1"))
})

test_that("the final test uses model_se and df, and is no decision", {
  design <- function(last) enrichment_design(1, efficacy = c(Inf, last))
  fit <- function(last, ...) {
    cumau_ci(design(last), looks = cbind(looks_of(c(1, 2.2), c(2, 0.5)), ...), method = "cumau")
  }
  expect_true(fit(2.1, model_se = 2:1)$success)
  expect_false(fit(2.3, model_se = 2:1)$success)
  expect_false(fit(2.1, model_se = 2:1, df = 20)$success)
  expect_identical(tidy(fit(2.1, df = 20)), tidy(fit(9, df = 20)))
  expect_identical(enrich_fit()$success, NA)
  expect_false(quietly(cumau_ci(enrich_design(), c(-1, -1)))$success)
})

test_that("bad boundaries name their argument", {
  refuse <- function(pattern, ..., rule = rule_each(0)) {
    expect_refusal(enrichment_design(c(0.5, 0.5), rule, sizes = 1:3, ...), pattern)
  }
  refuse("`efficacy` must have one value, or one for each of the 3 analyses", efficacy = 3:2)
  refuse("`futility` must have one value, or one for each of the 2 interim", futility = 1:3)
  refuse("`efficacy` must be positive", efficacy = c(3, -2, 2))
  refuse("`efficacy` must be negative", efficacy = 2, benefit = "lower")
  refuse("`efficacy` must be z values", efficacy = c(3, NA, 2))
  refuse("`efficacy` must be finite at one", efficacy = Inf)
  refuse("`efficacy` must be one of", efficacy = "OF")
  refuse("`futility` is above `efficacy` at look 2", efficacy = c(3, 2, 2), futility = 2.5)
  refuse("`futility` is below", efficacy = -2, futility = -3, benefit = "lower")
  refuse("`futility` must be finite, or Inf", futility = -Inf, benefit = "lower")
  refuse("`select_at` must be among the interim looks, 1 to 2", select_at = 3)
  refuse("`select_at` is for a single", select_at = 1, rule = list(rule_each(0), rule_each(1)))
  refuse("own `success()`", efficacy = 2, rule = rule_cases(full > 1 ~ success(full)))
  refuse("`alpha` calibrates `efficacy`", alpha = 0.025)
  refuse("`alpha` must be", efficacy = 2, alpha = 2.5)
  refuse("`rule` is missing", rule = NULL)
  expect_refusal(enrichment_design(1, efficacy = "pocock"), "needs the design's `sizes`")
})

test_that("a design prints its rule and then its boundaries, and reasons name both", {
  design <- enrichment_design(
    c(positive = 0.5, negative = 0.5),
    rule_each(0.5),
    sizes = c(200, 350, 500),
    sigma = 1,
    select_at = 1,
    efficacy = c(Inf, 2.7, 2.2),
    futility = c(0, 0.5)
  )
  expect_snapshot({
    design
    interim_decision(design, c(0.4, 0))
    interim_decision(design, looks = list(c(0.4, 0), 0.4))
  })
})
