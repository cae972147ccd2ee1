test_that("claims add up, however the trial ended", {
  effects <- rbind(c(0.3, 0), c(0.1, -0.1), c(0.2, 0.2))
  simulation <- simulate_trials(bounded_design(), effects, 2000, seed = 1)
  claims <- simulation$claims
  total <- function(is_counted) {
    t(tapply(claims$probability * is_counted, list(claims$scenario, in_order(claims$test)), sum))
  }
  expect_close(simulation$power$power, total(claims$effect > 0))
  expect_close(simulation$power$false_claim, total(claims$effect <= 0))
  expect_close(claims$effect[claims$test == "design"], c(0.15, 0.3, 0, 0, 0.1, -0.1, 0.2, 0.2, 0.2))
  by_test <- split(claims$probability, claims$test)
  expect_identical(by_test$overall, by_test$design)
  for (by in c("decision", "selection")) {
    rows <- tidy(simulation, by = by)
    rows <- rows[rows$decision != "overall" & !duplicated(rows[c("scenario", "decision")]), ]
    expect_close(tapply(rows$n, rows$scenario, sum), 2000)
  }
  expect_identical(unique(rows$decision), c("full", "positive", "negative", "stop"))
})

test_that("on the same draws, claims and selections are those of cumau_ci()", {
  for (sign in c(1, -1)) {
    design <- bounded_design(sign)
    effect <- sign * c(0.2, 0)
    simulation <- simulate_trials(design, effect, 60, seed = 3)
    run <- rust_start_run(
      simulation_plan(design, simulation$analysis),
      effect,
      scenario_seeds(1L, 3)
    )
    analyse <- function(errors) {
      fit <- quietly(cumau_ci(design, looks = draw_looks(design, effect, errors)))
      rows <- tidy(fit)[tidy(fit)$population == tidy(fit)$population[[1L]], ]
      rows$claims <- pmin(sign * rows$conf.low, sign * rows$conf.high) > 0 &
        length(fit$selected) > 0L
      if ("sequential" %in% rows$method) cbind(rows, success = fit$success)
    }
    fits <- do.call(rbind, apply(matrix(rust_run_errors(run$run, 60), 6L), 2L, analyse))
    made <- function(test, population) {
      rows <- fits[fits$population == population & fits$method == sub("design", "naive", test), ]
      sum(if (test == "design") rows$success else rows$claims) / 60
    }
    expect_close(simulation$claims$probability, do.call(mapply, c(made, simulation$claims[2:3])))
    rows <- tidy(simulation, by = "selection")
    rows <- rows[rows$decision == "positive", ]
    own <- fits[fits$population == "positive", ]
    expect_identical(rows$n, rep(sum(own$method == "sequential"), 3L))
    expect_close(
      rows$bias,
      tapply(own$estimate - effect[[1L]], own$method, mean)[rows$method],
      1e-5
    )
  }
})

test_that("one subgroup has rpact's power and expected size", {
  skip_if_not_installed("rpact")
  theirs <- rpact::getDesignGroupSequential(kMax = 3, futilityBounds = c(0, 0.5))
  effects <- c(0, 0.2, 0.4)
  expected <- rpact::getPowerMeans(
    theirs,
    alternative = effects,
    maxNumberOfSubjects = 300,
    normalApproximation = TRUE
  )
  design <- enrichment_design(
    1,
    sizes = 1:3 * 100,
    sigma = 1,
    efficacy = theirs$criticalValues,
    futility = c(0, 0.5)
  )
  simulation <- simulate_trials(
    design,
    cbind(effects, deparse.level = 0),
    2e5,
    method = "naive",
    seed = 1
  )
  own <- simulation$power[simulation$power$test == "design", ]
  expect_share(own$power + own$false_claim, expected$overallReject, 2e5)
  expect_identical(own$power > 0, effects > 0)
  expect_close(simulation$patients, expected$expectedNumberOfSubjects, 4 * 100 / sqrt(2e5))
})

test_that("claims are on the good side of the null, and effects that cancel have no benefit", {
  design <- enrichment_design(rep(1 / 3, 3L), rule_cases(TRUE ~ full), 50, 50, 1, benefit = "lower")
  power <- function(effect, ...) {
    simulate_trials(design, effect, 20000, method = "naive", seed = 1, ...)$power
  }
  expect_identical(power(c(-0.1, -0.2, 0.3))$power, 0)
  expect_share(power(c(-0.1, -0.2, 0.3))$false_claim, 0.025, 20000)
  expect_share(power(c(0, 0, 0), null = 0.4)$power, pnorm(2 - qnorm(0.975)), 20000)
  expect_identical(unlist(power(c(1, 1, 1))[3:4], use.names = FALSE), c(0, 0))
})

test_that("named populations and contrasts are covered however the trial ends", {
  populations <- list("full", c(S1 = 1, S2 = -1))
  simulate <- function(...) {
    simulate_trials(paper_design(), c(1.5, 0), 4000, seed = 1, method = "cumau", ...)
  }
  simulation <- simulate(population = populations, conditioning = "cumulative")
  rows <- tidy(simulation)
  expect_identical(unique(rows$decision), c("full", "S1", "S2", "stop", "overall"))
  expect_identical(rows$population, c(rep(c("full", "S1 - S2"), 4L), "selected", "full", "S1 - S2"))
  expect_share(rows$coverage, 0.95, rows$n)
  expect_match(printed(simulation), "Coverage % Population .* stop full .* S1 - S2")
  expect_identical(simulation$power, simulate(conditioning = "cumulative")$power)
  expect_refusal(simulate(population = populations), "`conditioning = \"cumulative\"`")
})

test_that("targeting adds up the claims by who benefits", {
  withr::local_seed(6)
  effect <- rbind(matrix(sample(c(-0.2, 0, 0.4), 36L, TRUE), 12L), 0)
  for (rule in list(rule_each(0), rule_nested(0.1))) {
    design <- enrichment_design(c(0.5, 0.3, 0.2), rule, 200, 200, 1, efficacy = 2.4)
    simulation <- simulate_trials(design, effect, 300, method = "naive", null = -0.1)
    expect_identical(simulation$targeting[1:2], simulation$power[1:2])
    for (row in split(simulation$targeting, seq_len(26L))) {
      claims <- merge(simulation$claims, row[1:2])
      members <- strsplit(sub("full", "S1 + S2 + S3", claims$population), " + ", fixed = TRUE)
      benefits <- simulation$effect[row$scenario, ] > if (row$test == "design") 0 else -0.1
      is_pure <- vapply(members, function(names) all(benefits[names]), NA)
      size <- vapply(members, function(names) sum(design$prevalence[names]), 0) * is_pure
      is_target <- is_pure & size == max(size)
      expect_identical(row$target, c(claims$population[is_target], NA)[[1L]])
      expect_close(
        row[4:5],
        c(sum(claims$probability[is_target]), sum(claims$probability[!is_pure]))
      )
    }
  }
})

test_that("a target is one that the test can claim", {
  rule <- rule_cases(z(S1) > 2.5 ~ success(S1), TRUE ~ full)
  simulation <- simulate_trials(paper_design(rule), c(2, 2), 100, method = "naive", seed = 1)
  expect_identical(simulation$targeting$target, c("S1", "full"))
  expect_match(printed(simulation), "Target: S1 (Design), full (Naive).", fixed = TRUE)
})
