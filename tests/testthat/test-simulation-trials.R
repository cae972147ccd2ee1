union_rule <- rule_cases(abs(S1 - S2) < 1 & full > 0 | full > 2 ~ full, S1 > 1 ~ S1, S2 > 1 ~ S2)

test_that("on the same draws, the simulation and cumau_ci() agree", {
  design <- enrichment_design(c(0.3, 0.7), union_rule, 244, 150, c(6, 9), allocation = 2)
  effect <- c(1.2, 0.4)
  truth <- c(full = 0.64, S1 = 1.2, S2 = 0.4)
  for (alternative in c("two.sided", "greater", "less")) {
    options <- list(level = 0.8, alternative = alternative, null = 0.5, adjust = "bonferroni")
    simulation <- do.call(simulate_trials, c(list(design, effect, 250, seed = 4), options))
    plan <- simulation_plan(design, simulation$analysis)
    run <- rust_start_run(plan, effect, scenario_seeds(1L, 4))$run
    analyse <- function(errors) {
      stage1 <- effect + errors[1:2] * planned_se(design, 1L)
      members <- match(interim_decision(design, stage1)$selected, c("S1", "S2"))
      if (length(members) > 0L) {
        stage2 <- (effect + errors[3:4] * planned_se(design, 2L, members))[members]
        fit <- quietly(do.call(cumau_ci, c(list(design, stage1, stage2), options)))
        cbind(tidy(fit), decision = glance(fit)$decision)
      }
    }
    fits <- do.call(rbind, apply(matrix(rust_run_errors(run, 250), 4L), 2L, analyse))
    fits$truth <- truth[fits$population]
    overall <- transform(
      fits[fits$population == fits$decision, ],
      decision = "overall",
      population = "selected"
    )
    fits <- rbind(fits, overall)

    results <- tidy(simulation)
    results <- results[results$decision != "stop", ]
    key <- function(rows) paste(rows$decision, rows$population, rows$method)
    mean_of <- function(values) tapply(values, key(fits), mean)[key(results)]
    expect_close(results$n, table(key(fits))[key(results)])
    expect_close(
      results$coverage,
      mean_of(fits$conf.low < fits$truth & fits$truth < fits$conf.high)
    )
    expect_close(results$rejection, mean_of(fits$p.value < 0.2))
    expect_close(results$bias, mean_of(fits$estimate - fits$truth))
    expect_close(results$rmse, sqrt(mean_of((fits$estimate - fits$truth)^2)))
    width <- mean_of(fits$conf.high - fits$conf.low)
    ratio <- as.vector(width / rep(width[results$method == "naive"], each = 3L))
    expect_equal(results$width_ratio, replace(ratio, is.nan(ratio), NA))
  }
})

test_that("results follow the seed, whatever the threads", {
  simulate <- function(...) simulate_trials(paper_design(), rbind(c(1, 0), c(1, 0)), 30001, ...)
  withr::local_seed(1)
  stream <- .Random.seed
  seeded <- simulate(seed = 7, threads = 1)
  expect_identical(.Random.seed, stream)
  expect_identical(withr::with_seed(7, simulate(threads = 2)), seeded)
  expect_false(identical(simulate(), simulate()))
  by_scenario <- split(tidy(seeded)$n, tidy(seeded)$scenario)
  expect_false(identical(by_scenario[[1L]], by_scenario[[2L]]))
})

test_that("worker processes give the results of a sequential run", {
  skip_if_not_installed("future")
  simulate <- function() {
    simulate_trials(paper_design(union_rule), cbind(1:11 / 4, 0), 500, seed = 2)
  }
  sequential <- simulate()
  old_plan <- future::plan(future::multisession, workers = 2L)
  withr::defer(future::plan(old_plan))
  # A run in this process would now fail.
  suppressMessages(trace(
    "rust_start_run",
    quote(stop("ran here")),
    where = simulate_trials,
    print = FALSE
  ))
  withr::defer(suppressMessages(untrace("rust_start_run", where = simulate_trials)))
  expect_identical(simulate(), sequential)
})

test_that("long runs show progress", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  expect_output(simulate_trials(paper_design(), c(0, 0), 1000), "1000/1000")
})

test_that("a decision that never occurred has a row of missing values", {
  results <- tidy(simulate_trials(paper_design(), c(-50, -50), 100, method = "ctost"))
  expect_identical(results$decision, c(rep("full", 3L), "S1", "S2", "stop", "overall"))
  expect_identical(results$n, c(rep(0L, 5L), 100L, 0L))
  expect_identical(unique(unlist(results[7:12], use.names = FALSE)), NA_real_)
  always_stops <- simulate_trials(paper_design(rule_cases(TRUE ~ stop)), c(0, 0), 10)
  expect_identical(tidy(always_stops)$probability, c(1, 0, 0, 0))
  expect_output(print(always_stops), "100.0")
})

test_that("effects are matched to subgroups by name", {
  simulate <- function(effect) simulate_trials(paper_design(), effect, 200, seed = 1)
  expect_identical(simulate(data.frame(S2 = 0, S1 = 2L)), simulate(c(2, 0)))
  expect_identical(simulate(c(S2 = 0, S1 = 2)), simulate(c(2, 0)))
})

test_that("bad input is refused at once", {
  expect_refusal(simulate_trials(paper_design(), c(0, 0), 1e8 + 1), "to 100,000,000")
  expect_refusal(simulate_trials(paper_design(), c(0, 0), 0.5), "`nsim`")
  expect_refusal(simulate_trials(paper_design(), 0), "each of 2 subgroups, not 1")
  expect_refusal(simulate_trials(paper_design(), c(0, 1e300)), "not 1e+300")
  expect_refusal(simulate_trials(paper_design(), c(0, NA)), "`effect` must be finite")
  expect_refusal(simulate_trials(paper_design(), data.frame("a", 0)), "`effect` must be a numeric")
  expect_refusal(simulate_trials(paper_design(), c(0, 0), seed = "a"), "`seed`")
  expect_refusal(simulate_trials(paper_design(), c(0, 0), method = "rosenblum"), "rule_best_z()")
  expect_refusal(
    simulate_trials(enrichment_design(c(0.5, 0.5), rule_futility(0)), c(0, 0)),
    "lacks"
  )
})

test_that("a simulation prints its power, and then its coverage", {
  expect_snapshot({
    simulate_trials(paper_design(), c(1.8, 0), 2000, seed = 1)
    simulate_trials(
      paper_design(rule_contrast(1)),
      c(1.8, 0),
      2000,
      seed = 1,
      method = "cumau",
      alternative = "greater"
    )
  })
  expect_output(print(simulate_trials(paper_design(), cbind(1:8, 0), 10)), "And 2 more")
})

test_that("on the same draws, simulated and real trials agree over several looks", {
  rules <- list(
    rule_cases(
      z(full) > 2 ~ success(full),
      z(stratified(full)) > 1 ~ full,
      S1 > 0 ~ resize(S1, 150)
    ),
    rule_futility(0.1),
    rule_cases(S1 > 2 * se(S1) ~ success(S1), dropped(S2) ~ resize(S1, 90), TRUE ~ full)
  )
  design <- enrichment_design(c(0.4, 0.6), rules, sizes = 1:4 * 100, sigma = c(1, 1.3))
  effect <- c(0.25, 0.2)
  truth <- c(full = 0.22, S1 = 0.25, S2 = 0.2)
  for (conditioning in c("stagewise", "cumulative")) {
    options <- list(method = c("cumau", "hybrid", "naive"), conditioning = conditioning)
    simulation <- do.call(simulate_trials, c(list(design, effect, 80, seed = 1), options))
    run <- rust_start_run(
      simulation_plan(design, simulation$analysis),
      effect,
      scenario_seeds(1L, 1)
    )$run
    analyse <- function(errors) {
      looks <- draw_looks(design, effect, errors)
      fit <- quietly(do.call(cumau_ci, c(list(design, looks = looks), options)))
      patients <- sum(4 * design$sigma^2 / looks[[length(looks)]]$se^2)
      cbind(tidy(fit), decision = glance(fit)$decision, looks = length(looks), patients)
    }
    fits <- apply(matrix(rust_run_errors(run, 80), 8L), 2L, analyse)
    trials <- do.call(rbind, lapply(fits, `[`, 1L, ))
    expect_close(simulation$looks$probability, tabulate(trials$looks, 4L) / 80)
    expect_close(simulation$patients, mean(trials$patients))

    fits <- do.call(rbind, fits)
    results <- tidy(simulation)
    expect_identical(
      unique(results$decision),
      c("full", "S1 (n = 90)", "success: full", "success: S1", "stop", "overall")
    )
    results <- results[!results$decision %in% c("stop", "overall"), ]
    key <- function(rows) paste(rows$decision, rows$population, rows$method)
    mean_of <- function(values) tapply(values, key(fits), mean)[key(results)]
    expect_close(results$n, table(key(fits))[key(results)])
    # A simulation promises 1e-4 standard errors, which are at least 0.1 here.
    expect_close(results$bias, mean_of(fits$estimate - truth[fits$population]), 1e-5)
    width <- mean_of(fits$conf.high - fits$conf.low)
    expect_close(
      results$width_ratio * rep(width[results$method == "naive"], each = 3L) / width,
      1,
      1e-4
    )
  }
})

test_that("designs with very many endings simulate, or are refused at once", {
  skip_unless_validating()
  design <- function(rule) enrichment_design(rep(1 / 8, 8L), rule, sizes = 1:21 * 80, sigma = 1)
  simulation <- simulate_trials(design(rule_each(-1)), rep(0.1, 8L), 20, method = "naive", seed = 1)
  expect_length(unique(tidy(simulation)$decision), 257L)
  expect_output(print(simulation), "rarer decisions")
  mixed <- design(c(list(rule_each(0)), rep(list(rule_futility(0)), 19L)))
  expect_refusal(simulate_trials(mixed, rep(0, 8L)), "too many decision sequences")
  expect_refusal(
    simulate_trials(design(rule_each(-3)), rep(0, 8L), conditioning = "cumulative"),
    "more than two directions"
  )
})
