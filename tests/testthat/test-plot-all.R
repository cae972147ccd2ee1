skip_if_not_installed("ggplot2")

expect_drawn <- function(plot) {
  withr::local_pdf(NULL)
  testthat::expect_s3_class(plot, "ggplot")
  testthat::expect_silent(print(plot))
}

test_that("the forest plot shows each interval, infinite ones too", {
  fit <- enrich_fit()
  bars <- ggplot2::layer_data(plot(fit), 2L)
  expect_setequal(bars$xmin, tidy(fit)$conf.low)
  expect_setequal(bars$xmax, tidy(fit)$conf.high)
  on_edge <- suppressWarnings(cumau_ci(enrich_design(), c(0.025, -0.1), population = "lobar"))
  for (fit in list(fit, enrich_fit(alternative = "less"), on_edge)) {
    expect_drawn(plot(fit))
    expect_drawn(plot(fit, type = "curve"))
  }
  expect_refusal(plot(fit, type = "box"), "`type`")
})

test_that("a confidence curve is above alpha just within its interval", {
  fit <- enrich_fit(adjust = "bonferroni")
  curves <- merge(plot(fit, type = "curve")$data, tidy(fit)[-6L])
  expect_identical(
    curves$p.value > 0.05,
    curves$conf.low < curves$effect & curves$effect < curves$conf.high
  )
})

test_that("decision regions show the rule's decisions and the observed point", {
  plot <- plot(enrich_design(), stage1 = c(0.113, 0.013))
  expect_drawn(plot)
  expect_identical(levels(plot$data$decision), c("full", "lobar", "basal_ganglia", "stop"))
  clear <- plot$data[abs(plot$data$x + plot$data$y - 0.05) > 1e-9, ]
  expect_identical(clear$decision == "full", clear$x + clear$y > 0.05)
  expect_close(ggplot2::layer_data(plot, 2L)[c("x", "y")], c(0.113, 0.013))
  expect_length(levels(plot(enrichment_design(c(0.5, 0.5), rule_futility(40)))$data$decision), 4L)
  expect_identical(range(plot(paper_design(rule_best_z(1)), limits = c(0, 5))$data$x), c(0, 5))
  expect_refusal(plot(paper_design(), limits = c(1, 0)), "`limits`")
  expect_refusal(plot(paper_design(prevalence = rep(0.25, 4))), "two subgroups")
})

test_that("simulations plot as points for few scenarios and as curves for many", {
  geoms <- function(effect, ...) {
    plot <- plot(simulate_trials(paper_design(), effect, 500, seed = 1, ...))
    expect_drawn(plot)
    vapply(plot$layers, function(layer) class(layer$geom)[[1L]], "")
  }
  expect_setequal(geoms(c(1, 0)), c("GeomHline", "GeomLinerange", "GeomPoint"))
  expect_true("GeomLine" %in% geoms(cbind(0, 1:4 / 2), alternative = "less"))
  expect_true("GeomLine" %in% geoms(expand.grid(S1 = 0:2, S2 = 0:1)))
  expect_refusal(geoms(c(-50, -50)), "nothing to plot")
})

test_that("the path shows each subgroup's estimates, and each look's decision", {
  plot <- plot(seven_look_fit(), type = "path")
  expect_drawn(plot)
  expect_setequal(ggplot2::layer_data(plot, 4L)$y, stats::na.omit(seven_looks()$estimate))
  expect_identical(as.character(plot$layers[[1L]]$data$decision), c("full", rep("lobar", 5L)))
  expect_drawn(plot(quietly(cumau_ci(enrich_design(), c(-0.05, -0.1))), type = "path"))
})

test_that("designs, fits and simulations with several looks have every plot", {
  fit <- seven_look_fit(method = c("cumau", "hybrid"))
  expect_drawn(plot(fit))
  expect_drawn(plot(fit, type = "curve"))
  expect_true("success: full" %in% plot(seven_look_design())$data$decision)
  expect_drawn(plot(simulate_trials(seven_look_design(), c(0.1, 0), 200, seed = 1)))
})

test_that("ratios plot as ratios, on a log axis that names them", {
  for (alternative in c("two.sided", "less")) {
    fit <- enrich_fit(measure = "log_hazard_ratio", alternative = alternative)
    for (type in c("forest", "curve", "path")) {
      plot <- plot(fit, type = type)
      expect_drawn(plot)
      expect_true("Hazard ratio, treatment over control" %in% plot$labels)
    }
    expect_close(10^ggplot2::layer_data(plot(fit), 2L)$xmax, exp(tidy(fit)$conf.high))
  }
})

test_that("a trial with boundaries shows them, and its plots are titled by its result", {
  fit <- cumau_ci(bounded_design(), looks = list(c(0.4, 0), 0.2, 0.3))
  for (type in c("forest", "curve", "path")) {
    plot <- plot(fit, type = type)
    expect_drawn(plot)
    expect_match(plot$labels$title, "The trial succeeded in positive")
  }
  z <- c(rbind(bounded_design()$efficacy, c(0, 0.5, NA)))
  expect_close(
    ggplot2::layer_data(plot, 5L)$y,
    stats::na.omit(z * rep(2 / sqrt(c(100, 250, 400)), each = 2L))
  )
  expect_drawn(plot(quietly(cumau_ci(bounded_design(), c(0, 0))), type = "path"))
})

test_that("the power plot stacks each test's claims, and widths are on a log axis", {
  simulation <- simulate_trials(bounded_design(), cbind(0:3 / 10, 0), 300, seed = 1)
  plot <- plot(simulation, type = "power")
  expect_drawn(plot)
  bars <- ggplot2::layer_data(plot, 1L)
  expect_close(sum(bars$ymax - bars$ymin), 100 * sum(simulation$claims$probability))
  expect_close(ggplot2::layer_data(plot, 2L)$y, simulation$patients)
  expect_drawn(plot(simulate_trials(paper_design(), c(-9, -9), 10), type = "power"))
  # Every success is a miss here, and a log axis has no room for a coverage of 0.
  expect_drawn(plot(simulate_trials(bounded_design(), c(0, 0), 500, method = "naive", seed = 1)))
  plot <- plot(simulation)
  expect_drawn(plot)
  expect_close(sort(10^ggplot2::layer_data(plot, 4L)$y), sort(plot$data$value))
})
