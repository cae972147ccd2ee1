# The calls that made the files in saved/, by format. Those files are never made again.

# Before format 4, every design had Wald's test.
wald_design <- function(...) enrichment_design(..., statistic = "wald")

format_1 <- local({
  margin <- 0.5
  rule <- rule_cases(
    abs(high - low) < margin | z(full) > 2 ~ full,
    max(high, 0) > 2 * margin ~ high
  )
  design <- wald_design(c(high = 0.4, low = 0.6), rule, 200, 150, c(7, 8), allocation = 2)
  uneven <- estimates_of(c(2.4, 1.1), c(1.6, 1.7), c("high", "low"))
  list(
    rule = rule,
    design = design,
    decision = interim_decision(design, c(2.5, -1)),
    fit = cumau_ci(design, c(3.5, 2), final = c(2.4, 1.1), adjust = "bonferroni"),
    simulation = simulate_trials(design, rbind(c(2, 0), c(0, 0)), 1000, seed = 1),
    `decision-without-se` = interim_decision(
      wald_design(1:3 / 6, rule_nested(0)),
      c(2, 0, -1)
    ),
    `fit-stage2` = cumau_ci(design, c(3.5, 2), uneven, alternative = "greater"),
    `fit-dropped` = cumau_ci(design, c(2.5, -1), final = 2, population = list("low", "high")),
    `fit-stopped` = quietly(cumau_ci(design, c(0, -1))),
    summary = summary(cumau_ci(
      enrich_design(statistic = "wald"),
      c(0.113, 0.013),
      c(0.155, -0.064)
    ))
  )
})

format_2 <- local({
  rule <- rule_cases(
    z(stratified(full)) > 3 ~ success(full),
    S1 > qnorm(0.6) * se(S1) & !dropped(S2) ~ resize(S1, 200),
    TRUE ~ S1
  )
  design <- wald_design(c(0.4, 0.6), list(rule, rule_each(0)), sizes = 1:3 * 100, sigma = 1)
  looks <- cbind(looks_of(c(0.3, 0, 0.25, NA, 0.28, NA), subgroups = 2L), df = 50)
  fit <- quietly(cumau_ci(
    design,
    looks = looks,
    method = c("cumau", "hybrid", "naive"),
    population = list("full", c(S1 = 1, S2 = -1)),
    conditioning = "cumulative",
    selected_on = cbind(looks, se = rep(c(0.4, 0.2, 0.1), each = 2L)),
    correlation = 0.7
  ))
  list(
    rule = rule,
    design = design,
    decision = interim_decision(design, looks = looks[1:4, ]),
    fit = fit,
    simulation = simulate_trials(design, c(0.3, 0), 200, seed = 1),
    summary = summary(cumau_ci(design, looks = looks))
  )
})

format_3 <- local({
  design <- bounded_design(statistic = "wald")
  looks <- data.frame(look = c(1, 1, 2), subgroup = c("positive", "negative", "positive"))
  looks$estimate <- c(0.4, -0.1, 0.42)
  fit <- cumau_ci(design, looks = looks)
  shape <- wald_design(1, sizes = 1:2, sigma = 1, efficacy = c(-3, -2), benefit = "lower")
  list(
    rule = rule_cases(z(full) > Inf ~ success(full), TRUE ~ full),
    design = design,
    `design-sized` = sample_size(shape, -0.4, seed = 1),
    decision = interim_decision(design, looks = looks[1:2, ]),
    fit = fit,
    `fit-departed` = quietly(
      cumau_ci(enrich_design(statistic = "wald"), c(0.1, 0.1), c(lobar = 0.2), departed = 1)
    ),
    simulation = simulate_trials(design, c(0.3, 0), 200, seed = 1),
    summary = summary(fit)
  )
})

# Format 3's overall p-value depended on the level. It is kept, and a note says so.
with_old_p_value <- function(fit) {
  fit$results$p.value[[1L]] <- 0.014803183
  fit$overall$has_old_p_value <- TRUE
  fit
}
format_3$fit <- with_old_p_value(format_3$fit)
format_3$summary <- summary(format_3$fit)

format_4 <- local({
  design <- closed_design("simes", null = -0.1)
  looks <- cbind(looks_of(c(0.1, 0.05, 0.15, 0), subgroups = names(design$prevalence)), df = 80)
  own <- list(full = c(3, 2.2), S1 = c(Inf, 2.4))
  several <- enrichment_design(
    c(0.4, 0.6),
    n1 = 90,
    n2 = 60,
    sigma = 1,
    efficacy = own,
    claims = list("full", "S1")
  )
  fit <- quietly(cumau_ci(design, looks = looks, method = c("repeated", "duality", "ctost")))
  timed <- enrichment_design(
    c(0.5, 0.5),
    rule_futility(log(0.9)),
    sizes = c(60, 150),
    endpoint = endpoint_time(c(9, 12), shape = 1.2, dropout = 0.05),
    recruitment = recruitment(c(5, 20), from = c(0, 6), patients = 400)
  )
  list(
    endpoint = endpoint_risk(0.3, measure = "log_odds_ratio", delay = 2),
    recruitment = timed$recruitment,
    `design-timed` = timed,
    `simulation-patients` = simulate_trials(timed, log(c(0.6, 1)), 100, seed = 1),
    design = design,
    decision = interim_decision(design, looks = looks[1:2, ]),
    fit = fit,
    `fit-claims` = quietly(cumau_ci(several, c(0.7, 0.1), c(0.6, 0), method = "sequential")),
    simulation = simulate_trials(design, c(0.2, -0.1), 200, seed = 1),
    summary = summary(fit)
  )
})

fresh <- list(format_1, format_2, format_3, format_4)
saved <- lapply(seq_along(fresh), function(format) {
  read <- function(name) {
    readRDS(test_path("saved", paste0("format-", format), paste0(name, ".rds")))
  }
  lapply(stats::setNames(nm = names(fresh[[format]])), read)
})

for_each_saved <- function(pattern, check) {
  for (format in seq_along(saved)) {
    for (name in grep(pattern, names(saved[[format]]), value = TRUE)) {
      check(saved[[format]][[name]], fresh[[format]][[name]])
    }
  }
}

test_that("objects are plain data with a format version", {
  is_plain <- function(x) {
    parts <- c(if (is.list(x)) unclass(x), attributes(x))
    (is.null(x) || is.atomic(x) || is.list(x)) && all(vapply(parts, is_plain, NA))
  }
  for (format in seq_along(saved)) {
    expect_identical(unique(vapply(saved[[format]], `[[`, 0L, "format_version")), format)
  }
  for_each_saved("", function(saved, fresh) {
    expect_true(is_plain(fresh))
    expect_identical(fresh$format_version, 4L)
  })
})

test_that("saved objects open whole, and print as new ones do", {
  for_each_saved("", function(saved, fresh) {
    if (inherits(saved, "cumau_simulation") && saved$format_version < 3L) {
      fresh[c("by_selection", "claims", "power", "is_named", "targeting")] <- NULL
      expect_match(printed(saved), "saved before claims were recorded")
      expect_refusal(tidy(saved, by = "selection"), "Run `simulate_trials()` again")
    }
    if (!is.null(saved[["sizing"]])) {
      kept <- setdiff(names(saved$sizing), "fixed")
      expect_equal(saved$sizing[kept], fresh$sizing[kept])
      expect_match(printed(saved), "Size the design again to compare like for like")
      fresh$sizing <- saved$sizing
    }
    # Simulations now use a coarser grid.
    tolerance <- if (inherits(saved, "cumau_simulation")) 1e-4 else testthat_tolerance()
    expect_equal(check_object(saved, class(saved)), fresh, tolerance = tolerance)
    expect_identical(capture_output(print(saved)), capture_output(print(fresh)))
  })
})

test_that("saved fits give the same numbers, and compute new ones", {
  for_each_saved("^fit", function(saved, fresh) {
    expect_identical(tidy(saved), saved$results)
    for (use in list(tidy, glance, coef, point_estimates, summary, function(x) {
      confint(x, level = 0.9)
    })) {
      expect_equal(quietly(use(saved)), quietly(use(fresh)))
    }
  })
  expect_close(cross_check(saved[[1L]][["fit-dropped"]])$difference, 0, 1e-6)
  released <- saved[[1L]]$summary
  for (table in c("subgroups", "windows", "results", "estimates")) {
    expect_equal(fresh[[1L]]$summary[[table]], released[[table]])
  }
})

test_that("what an older format got wrong is said or put right", {
  expect_match(printed(saved[[3L]]$fit), "saved by version 0.3.0, whose overall p-value")
  simulation <- saved[[3L]]$simulation
  simulation$analysis$null <- 1
  expect_identical(check_simulation(simulation)$power[1L, ], simulation$power[1L, ])
})

test_that("saved rules and designs make new results", {
  old <- saved[[1L]]
  analyse <- function(design) {
    tidy(cumau_ci(design, c(3.5, 2), final = c(2.4, 1.1), adjust = "bonferroni"))
  }
  remade <- wald_design(
    c(high = 0.4, low = 0.6),
    list(old$rule),
    200,
    150,
    7:8,
    allocation = 2
  )
  expect_equal(analyse(old$design), old$fit$results)
  expect_equal(analyse(remade), old$fit$results)
  expect_equal(interim_decision(old$design, c(2.5, -1)), fresh[[1L]]$decision)
  simulation <- simulate_trials(old$design, rbind(c(2, 0), c(0, 0)), 1000, seed = 1)
  expect_equal(tidy(simulation), old$simulation$results)
})

test_that("saved objects plot as new ones do", {
  skip_if_not_installed("ggplot2")
  for_each_saved("^(design|fit|simulation)$", function(saved, fresh) {
    expect_equal(ggplot2::layer_data(plot(saved), 1L), ggplot2::layer_data(plot(fresh), 1L))
  })
})

test_that("an object from a newer format is refused", {
  newer <- lapply(saved[[2L]], replace, "format_version", 5L)
  for (object in newer) {
    expect_refusal(print(object), "saved by a newer version")
  }
  for (use in list(tidy, glance, summary, confint, coef, plot, point_estimates, cross_check)) {
    expect_refusal(use(newer$fit), "format version 5")
  }
  expect_refusal(cumau_ci(newer$design, 1:2), "`design` was saved")
  expect_refusal(wald_design(1, newer$rule), "`rule` was saved")
  expect_refusal(tidy(newer$simulation), "format version 5")
})

# A later search may find other numbers, so this one is not made afresh.
test_that("a saved tuned design says what it was tuned for, and still has its power", {
  tuned <- readRDS(test_path("saved", "format-4", "design-tuned.rds"))
  expect_match(printed(tuned), "Tuned for the fewest expected patients.* What changed .* widths")
  power <- simulate_trials(tuned, c(0.3, 0), 20000, method = "naive", seed = 1)$targeting$on_target
  expect_close(power[[1L]], tuned$tuning$power_after[[1L]], 0.01)
})

test_that("a script that version 0.3.0's page wrote gives what it gave then", {
  skip_without_page()
  folder <- normalizePath(test_path("saved", "script-0.3.0"))
  withr::local_dir(folder)
  made <- new.env(parent = as.environment("package:cumau"))
  utils::capture.output(silently(eval(parse("script.txt", encoding = "UTF-8"), made)))
  expect_equal(tidy(made$fit), utils::read.csv("results.csv"), ignore_attr = TRUE, tolerance = 1e-7)
  expect_s3_class(made$simulation, "cumau_simulation")
  expect_s3_class(made$sized, "cumau_design")
})
