# The statistical promises, by seeded simulation.

test_that("the paper's Tables 2, 3 and 4 are reproduced", {
  published <- utils::read.csv(system.file("extdata", "paper_tables.csv", package = "cumau"))
  effects <- rbind(c(1.8, 1.8), c(1.8, 0), c(0, 0))
  published$scenario <- match(
    paste(published$effect1, published$effect2),
    paste(effects[, 1L], effects[, 2L])
  )
  ours <- rbind(
    cbind(
      rule = "D1",
      tidy(simulate_trials(
        paper_design(rule_best_z(1)),
        effects,
        3e5,
        seed = 1,
        method = c("cumau", "ctost", "naive", "rosenblum")
      ))
    ),
    cbind(rule = "D2", tidy(simulate_trials(paper_design(), effects, 3e5, seed = 2)))
  )
  is_share <- published$method == "probability"
  method <- ifelse(is_share, ifelse(published$decision == "stop", NA, "naive"), published$method)
  ours <- ours[
    match(
      paste(
        ifelse(published$table == 2L, "D1", "D2"),
        published$scenario,
        published$decision,
        published$population,
        method
      ),
      paste(ours$rule, ours$scenario, ours$decision, ours$population, ours$method)
    ),
  ]
  # The paper's 100,000 trials and these 300,000 have the combined error of 75,000.
  expect_share(
    ifelse(is_share, ours$probability, ours$coverage),
    published$percent / 100,
    75000 * ifelse(is_share, 1, ours$probability)
  )
  has_ratio <- !is.na(published$width_ratio)
  expect_close(ours$width_ratio[has_ratio], published$width_ratio[has_ratio], 0.015)
})

test_that("the generator's decisions have their exact probability, seed after seed", {
  results <- tidy(simulate_trials(
    paper_design(),
    cbind(rep(1.8, 200L), 0),
    1e4,
    method = "naive",
    seed = 1
  ))
  counts <- results$n[results$population %in% "full"]
  p <- pnorm(1, 0.9, 16 / sqrt(244), lower.tail = FALSE)
  expect_share(sum(counts) / 2e6, p, 2e6)
  expect_close(stats::var(counts) / (1e4 * p * (1 - p)), 1, 4 * sqrt(2 / 199))
})

test_that("coverage is exact for every decision, beyond the paper's settings", {
  gap_rule <- rule_cases(abs(full) > 1 ~ full, abs(S1 - S2) > 2 & S1 > -1 ~ S1, TRUE ~ S2)
  settings <- list(
    list(paper_design(rule_best_z(1), c(0.15, 0.85)), c(1, 0)),
    list(paper_design(rule_nested(1), c(0.1, 0.2, 0.3, 0.25, 0.15)), c(2, 1.5, 0.5, 0, -1)),
    list(paper_design(gap_rule), c(0.5, 0)),
    list(paper_design(rule_futility(-1), benefit = "lower", allocation = 3), c(-1, 0.5)),
    list(enrichment_design(c(0.2, 0.3, 0.5), rule_contrast(1), 400, 40, c(3, 8, 12)), c(1, 0, 0))
  )
  for (setting in settings) {
    results <- tidy(simulate_trials(setting[[1L]], setting[[2L]], 40000, seed = 3))
    exact <- results[results$method %in% c("cumau", "ctost"), ]
    expect_share(exact$coverage, 0.95, exact$n)
    naive <- results[results$method %in% "naive", ]
    expect_gt(max(abs(naive$coverage - 0.95) / naive$coverage_se), 4)
  }
})

test_that("the simulation mirrors with benefit, null and alternative", {
  simulate <- function(sign, ...) {
    design <- paper_design(rule_futility(sign), benefit = benefit_of(sign))
    results <- tidy(simulate_trials(
      design,
      sign * c(1.8, 0),
      40000,
      null = -sign / 2,
      seed = 5,
      ...
    ))
    results[results$decision == "overall", ]
  }
  higher <- simulate(1, alternative = "greater")
  lower <- simulate(-1, alternative = "less")
  expect_share(lower$rejection, higher$rejection, higher$n / 2)
  expect_close(lower$bias, -higher$bias, 4 * higher$rmse * sqrt(2 / higher$n))
})

# Pooled estimates of trials selected by plain rejection, under an effect of zero.
selected <- withr::with_seed(6, {
  stage1 <- stats::rnorm(2e5)
  (0.9 * stage1 + 0.1 * stats::rnorm(2e5, 0, 3))[stage1 > 0.5]
})

test_that("C-UMAU covers a false value at most as often as the level, and C-TOST does not", {
  # The chance of covering a value is that of its acceptance region, so this needs no draws.
  covers <- function(ends) ppooled(ends[[2L]], 0, 1, 3, 0.5) - ppooled(ends[[1L]], 0, 1, 3, 0.5)
  false <- setdiff(-40:40 / 20, 0)
  expect_lt(max(covers(umpu_region(false, 1, 3, 0.5))), 0.95)
  expect_gt(max(covers(lapply(c(0.025, 0.975), qpooled, false, 1, 3, 0.5))), 0.95)

  limits <- conditional_ci(selected, 1, 3, 0.5)
  coverage <- vapply(
    false,
    function(value) mean(limits$conf.low < value & value < limits$conf.high),
    0
  )
  expect_lt(max(coverage), 0.95 + 4 * sqrt(0.95 * 0.05 / length(selected)))
})

test_that("the UMVCUE has no bias, and the median-unbiased estimate no median bias", {
  umvcue <- conditional_estimate(selected, 1, 3, 0.5, method = "umvcue")
  expect_close(mean(umvcue), 0, 4 * stats::sd(umvcue) / sqrt(length(selected)))
  expect_share(mean(conditional_estimate(selected, 1, 3, 0.5) > 0), 0.5, length(selected))
})

test_that("coverage is exact for each kind of ending, and the hybrid keeps its promise", {
  zones <- rule_cases(z(full) > 2 ~ success(full), z(full) > 1 ~ full, z(S1) > 0 ~ resize(S1, 300))
  settings <- list(
    list(seven_look_design(), c(0.1, 0.03)),
    list(enrichment_design(c(0.4, 0.6), zones, sizes = c(100, 200, 300), sigma = 1), c(0.2, 0.1)),
    list(enrichment_design(1:3 / 6, rule_each(0.5), sizes = 1:4 * 100, sigma = 1), c(0.3, 0.2, 0.1))
  )
  for (setting in settings) {
    methods <- c("cumau", "ctost", "hybrid", "naive")
    results <- tidy(simulate_trials(setting[[1L]], setting[[2L]], 8000, method = methods, seed = 3))
    exact <- results[results$method %in% c("cumau", "ctost") & results$n > 100L, ]
    expect_share(exact$coverage, 0.95, exact$n)
    naive <- results[results$method %in% "naive" & results$n > 100L, ]
    expect_gt(max(abs(naive$coverage - 0.95) / sqrt(0.95 * 0.05 / naive$n)), 4)
    hybrid <- results[results$method %in% "hybrid" & results$decision == "overall", ]
    expect_lt(hybrid$probability * (1 - hybrid$coverage), 0.05 + 3 * sqrt(0.05 * 0.95 / 8000))
  }
})

test_that("with overrun, tests are exact and the UMVCUE has no bias after every ending", {
  skip_unless_validating()
  skip_on_cran()
  withr::local_seed(4)
  rule <- rule_cases(z(full) > 1.5 ~ success(full), z(S1) > 0 ~ S1, z(full) > -0.5 ~ full)
  design <- enrichment_design(c(0.5, 0.5), rule, sizes = c(100, 160, 300), sigma = 1)
  trial <- function(i) {
    looks <- draw_looks(design, c(0.1, 0.2), overrun = TRUE)
    fit <- quietly(cumau_ci(design, looks = looks, overrun = TRUE, population = "S1", null = 0.1))
    c(
      match(fit$decision$action, actions),
      tidy(fit)$p.value[[1L]],
      unlist(point_estimates(fit)[c(2L, 5L)])
    )
  }
  trials <- vapply(1:1200, trial, double(4L))
  expect_setequal(actions[trials[1L, ]], c("continue", "success", "stop"))
  bias_z <- function(estimates) {
    abs(mean(estimates) - 0.1) / stats::sd(estimates) * sqrt(length(estimates))
  }
  for (ending in split(seq_len(1200L), trials[1L, ])) {
    expect_uniform(trials[2L, ending])
    expect_lt(bias_z(trials[4L, ending]), 4)
  }
  expect_gt(max(tapply(trials[3L, ], trials[1L, ], bias_z)), 10)
})

test_that("cumulative conditioning narrows the co-primary interval, with exact coverage", {
  co_primary <- function(conditioning) {
    results <- tidy(simulate_trials(
      paper_design(),
      c(0, 0),
      1e5,
      method = "cumau",
      seed = 6,
      conditioning = conditioning
    ))
    expect_share(stats::na.omit(results$coverage), 0.95, results$n[!is.na(results$coverage)])
    results$width_ratio[results$decision == "full" & results$population != "full"]
  }
  expect_close(co_primary("stagewise"), 1.22, 0.01)
  expect_close(co_primary("cumulative"), 1.14, 0.01)
})

test_that("tests are exact for the full population after enrichment, and for a difference", {
  skip_unless_validating()
  skip_on_cran()
  withr::local_seed(7)
  design <- paper_design()
  stage1 <- matrix(stats::rnorm(16000L, 0, 16 / sqrt(122)), 2L)
  enriched <- stage1[, colMeans(stage1) < 1 & stage1[1L, ] > 1]
  p_values <- function(stage1) {
    tidy(quietly(cumau_ci(
      design,
      stage1,
      stats::rnorm(1L, 0, 16 / sqrt(244)),
      population = list("full", c(S1 = 1, S2 = -1)),
      method = c("cumau", "naive"),
      conditioning = "cumulative"
    )))$p.value
  }
  p <- apply(enriched, 2L, p_values)
  expect_uniform(p[1L, ])
  expect_uniform(p[3L, ])
  expect_lt(mean(p[2L, ] < 0.2), 0.1)
})

test_that("tests are exact for a secondary endpoint, under either conditioning", {
  skip_unless_validating()
  skip_on_cran()
  withr::local_seed(8)
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0.5), sizes = 1:3)
  cumulative <- function(errors) t(apply(errors, 1L, cumsum)) / rep(1:3, each = 2L)
  se <- matrix(rep(1:3, each = 2L)^-0.5, 2L)
  trial <- function(i) {
    errors <- matrix(stats::rnorm(6L), 2L)
    seen <- cumulative(errors)
    if (min(colMeans(seen)[1:2]) > 0.5) {
      reported <- 3 * cumulative(c(0.9, 0.6) * errors + sqrt(1 - c(0.9, 0.6)^2) * stats::rnorm(6L))
      p <- function(conditioning, method = "cumau") {
        tidy(quietly(cumau_ci(
          design,
          looks = looks_of(reported, 3 * se, 2L),
          selected_on = looks_of(seen, se, 2L),
          correlation = c(0.9, 0.6),
          population = "S1",
          method = method,
          conditioning = conditioning
        )))$p.value
      }
      c(p("cumulative"), p("stagewise", c("cumau", "naive")))
    }
  }
  p <- do.call(rbind, lapply(1:9000, trial))
  expect_uniform(p[, 1L])
  expect_uniform(p[, 2L])
  expect_gt(mean(p[, 3L] < 0.05), 0.05 + 4 * sqrt(0.05 * 0.95 / nrow(p)))
})

test_that("the sequential interval covers given each selection, and its estimate is a median", {
  for (sign in c(1, -1)) {
    simulate <- function(...) {
      effects <- sign * rbind(c(0.3, 0), c(0.1, 0.1))
      rows <- tidy(
        simulate_trials(bounded_design(sign), effects, 6000, method = "sequential", seed = 1, ...),
        by = "selection"
      )
      rows[rows$decision != "stop", ]
    }
    rows <- simulate()
    expect_share(rows$coverage, 0.95, rows$n)
    # The 50% bound is the estimate.
    rows <- simulate(level = 0.5, alternative = "greater")
    expect_share(rows$coverage, 0.5, rows$n)
  }
})

test_that("each overall limit misses in at most its share of all trials, and at worst just that", {
  for (sign in c(1, -1)) {
    design <- bounded_design(sign, futility = NULL)
    effects <- sign *
      as.matrix(expand.grid(positive = c(0, 0.15, 0.4, 3), negative = c(-1, 0, 0.15)))
    for (alternative in c("greater", "less")) {
      simulation <- simulate_trials(
        design,
        effects,
        1e5,
        method = "overall",
        level = 0.975,
        alternative = alternative,
        seed = 1
      )
      rows <- tidy(simulation)[tidy(simulation)$decision == "overall", ]
      expect_share(max(rows$probability * (1 - rows$coverage)), 0.025, 1e5)
    }
  }
})

test_that("intervals for dropped subgroups and stopped trials cover exactly", {
  skip_unless_validating()
  withr::local_seed(8)
  design <- paper_design()
  effect <- c(S1 = 0.8, S2 = 0.2)
  trial <- function(i) {
    stage1 <- stats::rnorm(2L, effect, 16 / sqrt(122))
    selected <- interim_decision(design, stage1)$selected
    if ("S2" %in% selected) {
      return(NULL)
    }
    fit <- suppressWarnings(cumau_ci(
      design,
      stage1,
      effect[selected],
      population = "S2",
      level = 0.8
    ))
    results <- tidy(fit)[1:2, ]
    c(length(selected), results$conf.low < 0.2 & 0.2 < results$conf.high)
  }
  trials <- do.call(rbind, lapply(seq_len(4000L), trial))
  for (continued in 0:1) {
    covered <- trials[trials[, 1L] == continued, 2:3]
    expect_share(colMeans(covered), 0.8, nrow(covered))
  }
})

test_that("coverage is exact after a departure whose reasons look at the data", {
  skip_unless_validating()
  withr::local_seed(1)
  for (sign in c(1, -1)) {
    design <- enrichment_design(
      1,
      efficacy = sign * c(2, 2, 2, 2),
      futility = sign * 0.5,
      benefit = benefit_of(sign)
    )
    p_values <- function() {
      score <- stats::rnorm(1L, 1)
      # The committee goes on whatever the rule says, with more patients the worse things look.
      information <- c(1, if (score < 0.5) 3 else 0.5, 1, 1)
      score <- cumsum(c(score, stats::rnorm(3L, information[-1L], sqrt(information[-1L]))))
      se <- cumsum(information)^-0.5
      z <- score * se
      last <- min(which(z[2:3] > 2 | z[2:3] <= 0.5) + 1L, 4L)
      looks <- looks_of(sign * (z * se)[1:last], se[1:last])
      fit <- quietly(cumau_ci(
        design,
        looks = looks,
        departed = 1,
        population = "full",
        method = c("cumau", "sequential"),
        null = sign
      ))
      tidy(fit)$p.value
    }
    apply(replicate(400L, p_values()), 1L, expect_uniform)
  }
})
