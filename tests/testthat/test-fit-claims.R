# Each claim has its own boundaries. The rule selects at every look.
claims_design <- function(sign = 1, null = 0) {
  enrichment_design(
    c(0.4, 0.6),
    rule_cases(sign * z(S2) > 0 ~ full, sign * z(S1) > 0 ~ S1),
    sizes = 1:3 * 100,
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    efficacy = list(full = sign * c(2.6, 2.4, 2.2), S1 = sign * c(1.5, Inf, 2)),
    futility = sign * c(-Inf, 0.8),
    claims = list("full", "S1"),
    null = null
  )
}

test_that("each enrolled claim is tested at each look, as a plain loop has it", {
  withr::local_seed(1)
  endings <- character()
  for (i in 1:60) {
    sign <- c(1, -1)[[i %% 2L + 1L]]
    design <- claims_design(sign, null = 0.1)
    looks <- draw_looks(design, 0.1 + sign * c(0.35, 0.1))
    made <- c(NA, NA)
    is_enrolled <- c(TRUE, TRUE)
    for (look in seq_along(looks)) {
      distance <- sign * (looks[[look]]$estimate - 0.1)
      own <- distance / looks[[look]]$se
      z <- c(sum(c(0.4, 0.6) * distance) / sqrt(sum((c(0.4, 0.6) * looks[[look]]$se)^2)), own[[1L]])
      made[is.na(made) & is_enrolled & z > abs(vapply(design$efficacy, `[[`, 0, look))] <- look
      is_enrolled[[1L]] <- is_enrolled[[1L]] && own[[2L]] > 0
    }
    fit <- quietly(cumau_ci(design, looks = looks, method = c("cumau", "naive")))
    expect_identical(fit$claims$look, as.integer(made))
    expect_identical(fit$success, any(!is.na(made)))
    ending <- paste(glance(fit)$decision, length(looks), toString(made))
    if (!ending %in% endings) {
      expect_match(printed(summary(fit)), "S1 is (not )?claimed: ")
      named <- quietly(cumau_ci(
        design,
        looks = looks,
        method = c("ctost", "sequential"),
        population = "S1"
      ))
      expect_close(cross_check(named)$difference, 0, 1e-5)
    }
    endings <- union(endings, ending)
  }
  expect_gte(length(endings), 10L)
})

test_that("a claim that ends the trial only later is held fixed at its own look", {
  fit <- cumau_ci(claims_design(), looks = list(c(0.6, 0.05), c(0.3, -0.1)), method = "naive")
  expect_identical(fit$decisions$action, c("continue", "success"))
  expect_match(printed(fit), "succeeded in S1 at look 1 of 3.", fixed = TRUE)
  enriched <- cumau_ci(claims_design(), looks = list(c(0.3, -0.1), 0.3, 0.3), method = "naive")
  expect_match(
    printed(enriched),
    "full was dropped at look 1.*0.060, with the naive 95% interval .-0.332"
  )
  windows <- summary(fit)$windows
  expect_close(windows$lower[windows$population == "S1" & windows$look == 1L], 1.5 * 2 / sqrt(40))
  cumulative <- quietly(cumau_ci(
    claims_design(),
    looks = list(c(0.6, 0.05), c(0.3, -0.1)),
    method = "ctost",
    conditioning = "cumulative"
  ))
  expect_close(cross_check(cumulative)$difference, 0, 1e-5)
})

test_that("a simulation counts the claims of the real analysis, and at least one of them", {
  skip_if_not_installed("ggplot2")
  for (design in list(claims_design(), closed_design("simes", 1:3 * 100, futility = 0.7))) {
    effect <- c(0.5, 0)
    analysis <- check_analysis(0.95, "naive", "two.sided", 0, "none", "stagewise")
    run <- rust_start_run(simulation_plan(design, analysis), effect, scenario_seeds(1L, 1))$run
    errors <- matrix(rust_run_errors(run, 150), ncol = 150L)
    fits <- lapply(1:150, function(i) {
      quietly(cumau_ci(design, looks = draw_looks(design, effect, errors[, i]), method = "naive"))
    })
    made <- vapply(fits, function(fit) fit$claims$claimed, logical(2L))
    simulation <- simulate_trials(design, effect, 150, method = "naive", seed = 1)
    expect_close(simulation$claims$probability[1:2], rowMeans(made))
    expect_close(simulation$power[1L, 3:4], c(mean(colSums(made) > 0), 0))
    expect_close(simulation$targeting[1L, 4:5], rev(rowMeans(made)))
    expect_gt(sum(colSums(made) == 2L), 0L)
    long <- fits[[which.max(vapply(fits, function(fit) length(fit$looks), 0L))]]
    for (plot in list(
      plot(long, "claims"),
      plot(long, "path"),
      plot(design),
      plot(simulation, type = "power")
    )) {
      expect_gt(nrow(expect_silent(ggplot2::layer_data(plot, 1L))), 0L)
    }
  }
  expect_refusal(plot(enrich_fit(), "claims"), "needs a design with `claims`")
})

test_that("conditional intervals cover exactly for each ending, with several claims", {
  skip_on_cran()
  designs <- list(
    claims_design(),
    closed_design("simes", 1:3 * 100, futility = c(-Inf, 0.8)),
    closed_design("dunnett", 1:3 * 100, -1, null = 0.2, select_at = 2),
    closed_design("bonferroni", 1:2 * 150, -1, null = -0.3)
  )
  for (design in designs) {
    effect <- design$null + benefit_sign(design) * c(0.45, 0.1)
    methods <- intersect(c("ctost", "sequential"), possible_methods(design))
    # At this level, an error in the law shows soonest.
    simulation <- simulate_trials(design, effect, 12000, level = 0.6, method = methods, seed = 2)
    rows <- list(ctost = tidy(simulation), sequential = tidy(simulation, by = "selection"))
    for (method in methods) {
      own <- rows[[method]][rows[[method]]$method %in% method & rows[[method]]$n > 100L, ]
      expect_gte(length(unique(own$decision)), 3L)
      expect_share(own$coverage, 0.6, own$n)
    }
  }
})

test_that("a closed test keeps its promises under a committee that does as it likes", {
  skip_on_cran()
  withr::local_seed(3)
  for (sign in c(1, -1)) {
    null <- (sign - 1) / 4
    design <- enrichment_design(
      c(0.5, 0.5),
      rule_each(0),
      sizes = c(100, 200),
      benefit = benefit_of(sign),
      efficacy = "pocock",
      alpha = 0.2,
      closed = if (sign > 0) "simes" else "sidak",
      null = null
    )
    scale <- scale_for(0.2, design)
    # Whether it made a false claim, whether each interval missed on either side for any claim, and
    # whether the naive test claimed.
    trial <- function(effect, is_whole = FALSE) {
      se <- cbind(c(0.1, 0.5), NA)
      z <- stats::rnorm(2L) + effect / se[, 1L]
      # It keeps a clear winner alone, and enrols next to nobody once it is ahead.
      kept <- which(z > max(z) - 0.5)
      se[, 2L] <- replace(c(Inf, Inf), kept, if (max(z) > 1) 3 else 0.02)
      own <- cbind(z * se[, 1L], replace(effect + se[, 2L] * stats::rnorm(2L), -kept, 0))
      stages <- lapply(1:2, function(look) {
        enrolled <- if (look == 1L) 1:2 else kept
        list(
          look = look,
          enrolled = enrolled,
          estimate = null + sign * own[, look],
          se = se[, look]
        )
      })
      claimed <- are_among(design, ask_closed(design, stages)$claimed[[2L]])
      if (is_whole) {
        looks <- cumulative_looks(null + sign * own, se, 2L)
        expect_identical(
          quietly(cumau_ci(design, looks = looks, departed = 1))$claims$claimed,
          claimed
        )
      }
      truth <- c(mean(effect), effect)
      misses <- function(method) {
        limits <- ask_closed(
          design,
          stages,
          list(method = method, claim = c(1, 2, 3), scale = scale)
        )
        c(any(limits$first >= truth), any(limits$second <= truth))
      }
      best <- which.max(z)
      naive <- sum(own[best, ] / se[best, ]^2) / sqrt(sum(se[best, ]^-2))
      c(any(claimed & truth <= 0), misses("repeated"), misses("duality"), naive > qnorm(0.8))
    }
    replicate(15L, trial(c(0.1, 0), is_whole = TRUE))
    without <- rowMeans(replicate(2000L, trial(c(0, 0))))
    mixed <- rowMeans(replicate(2000L, trial(c(0.1, 0))))
    expect_lt(max(without[1:5], mixed[1:5]), 0.2 + 3 * sqrt(0.16 / 2000))
    expect_gt(without[[1L]], 0.13)
    expect_gt(without[[6L]], 0.3)
  }
})
