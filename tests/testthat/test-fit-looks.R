test_that("every reference trial gives its decisions, limits, estimates and p-values", {
  rows <- look_rows()
  for (i in seq_len(nrow(rows))) {
    row <- rows[i, ]
    fit <- fit_look_row(row)
    numbered <- gsub("S| \\+", "", fit$decisions$population)
    numbered[numbered %in% "full"] <- paste(seq_along(numbers(row$prevalence)), collapse = " ")
    listed <- sub("^continue | NA$", "", paste(fit$decisions$action, numbered))
    expect_identical(paste(listed, collapse = "; "), row$decisions)
    expect_close(look_row_errors(row, fit), 0, c(1e-7, 1e-6))
    one_sided <- fit_look_row(row, "ctost", alternative = "greater")
    expect_close(tidy(one_sided)$p.value / row$greater_p, 1, 1e-6)
    expect_identical(survey_design(fit$decision$design)$sequences, as.double(row$paths))
  }
})

test_that("group sequential trials give the intervals from gsDesign's crossing probabilities", {
  at_look <- function(low, high) rule_cases(z(full) > high ~ success(full), z(full) > low ~ full)
  design <- enrichment_design(1, Map(at_look, c(-0.6933, 1.0042), c(3.7103, 2.5114)))
  limits <- function(z) {
    se <- 1 / sqrt(25 * seq_along(z))
    confint(cumau_ci(design, looks = looks_of(z * se, se), method = "ctost"))
  }
  expect_close(limits(c(1, 2, 2.3)), c(-0.0531533, 0.6271396), 5e-8)
  expect_close(limits(c(1, 3.2)), c(-0.32254, 0.7666354), c(5e-6, 5e-8))
})

test_that("one interim look gives the same results as looks, and as two stages", {
  rows <- trial_cases()
  for (i in seq(1L, nrow(rows), by = 5L)) {
    stages <- fit_reference(rows[i, ])
    report <- summary(stages)
    again <- quietly(cumau_ci(
      enrichment_design(
        numbers(rows$prevalence[[i]]),
        reference_rule(rows$rule[[i]], rows$threshold[[i]])
      ),
      looks = report$looks,
      population = list(tidy(stages)$population[[1L]])
    ))
    expect_close(tidy(again)[1:2, 3:6], tidy(stages)[1:2, 3:6])
    expect_close(
      summary(again)$subgroups[3:6][!is.na(report$subgroups[3:6])],
      stats::na.omit(unlist(report$subgroups[3:6]))
    )
  }
  pooled <- (2 * c(0.113, 0.013) + c(0.155, -0.064)) / 3
  expect_equal(
    tidy(cumau_ci(enrich_design(), looks = list(c(0.113, 0.013), pooled))),
    tidy(enrich_fit())
  )
})

test_that("a look that always continues in full changes nothing", {
  free <- rule_cases(TRUE ~ full)
  rule <- rule_futility(0.025)
  estimates <- list(c(0.3, -0.2), c(0.113, 0.013), c(0.2, 0.1), c(0.14, 0.03), c(0.127, -0.013))
  fit <- function(rules, used) {
    sizes <- c(100, 200, 230, 260, 300)[used]
    design <- enrichment_design(c(0.5, 0.5), rules, sizes = sizes, sigma = 0.36)
    fit <- cumau_ci(design, looks = estimates[used])
    c(tidy(fit)[3:6], point_estimates(fit)[-1L])
  }
  expect_close(fit(list(free, rule, free), c(1:3, 5L)), fit(rule, c(2L, 5L)))
  expect_close(fit(list(free, rule, free, rule), 1:5), fit(rule, c(2L, 4:5)))
  expect_close(fit(free, 1:5), fit(free, c(1L, 5L)))
})

test_that("the decisions are listed by look, and the last one names the populations", {
  fit <- seven_look_fit()
  expect_identical(fit$selected, "lobar")
  expect_identical(
    fit$decisions,
    data.frame(
      look = 1:6,
      action = "continue",
      population = c("full", rep("lobar", 5L)),
      size = NA_real_
    )
  )
  stopped <- quietly(seven_look_fit(list(c(0.1, -0.1), -0.01)))
  expect_identical(stopped$decisions$population, c("lobar", NA))
  expect_identical(tidy(stopped)$method, rep("naive", 3L))
  expect_close(coef(stopped, "naive"), c(-0.037, -0.01, -0.1))
  expect_identical(unique(summary(stopped)$windows$population), c("lobar", "basal_ganglia"))
})

test_that("a resized stage has its own planned size, and later ones theirs", {
  rule <- rule_cases(z(full) > 2 ~ full, TRUE ~ resize(S1, 400))
  design <- enrichment_design(
    c(0.5, 0.5),
    list(rule, rule_cases(TRUE ~ S1)),
    sizes = 1:3 * 100,
    sigma = 1
  )
  fit <- cumau_ci(design, looks = list(c(0.1, 0), 0.2, 0.3))
  expect_close(summary(fit)$looks$se, 2 / sqrt(c(50, 50, 450, 550)))
  expect_identical(fit$decisions$size, c(400, NA))
})

test_that("overrun is used on request, however the stages are given", {
  design <- paper_design(rule_cases(z(full) > 2 ~ success(full), S1 > 1 ~ S1))
  stage2 <- estimates_of(c(1.5, -1), c(1, 4))
  se1 <- 16 / sqrt(122)
  se <- pooled_se(se1, stage2$se)
  for (stage1 in list(c(3, 2), c(2, 0), c(0, 0))) {
    final <- estimates_of((stage1 / se1^2 + stage2$estimate / stage2$se^2) * se^2, se)
    fit <- function(...) {
      quietly(cumau_ci(design, ..., overrun = TRUE, population = list("S1", "S2")))
    }
    windows <- summary(fit(stage1, stage2))$windows
    expected <- conditional_ci(final$estimate, se1, stage2$se, windows$lower, windows$upper)
    expect_close(confint(fit(stage1, stage2)), expected)
    expect_close(confint(fit(stage1, final = final)), expected)
    expect_close(confint(fit(looks = list(stage1, final))), expected)
    expect_refusal(cumau_ci(design, looks = list(stage1, final)), "`overrun = TRUE`")
  }
  expect_refusal(
    cumau_ci(design, c(2, 0), c(1, 1), overrun = TRUE),
    "no standard error for the overrun"
  )
})

test_that("after a close success, the hybrid interval and overrun both keep the width down", {
  looks <- list(c(0.1, 0.1), c(0.15, 0.145))
  fit <- quietly(seven_look_fit(looks, population = "full", method = c("cumau", "hybrid", "naive")))
  widths <- with(tidy(fit), conf.high - conf.low)
  expect_gt(widths[[1L]] / widths[[3L]], 20)
  expect_lt(widths[[2L]] / widths[[3L]], 2)
  looks[[3L]] <- estimates_of(
    c(0.15, 0.145),
    0.72 / sqrt(200 * c(0.7, 0.3)),
    c("lobar", "basal_ganglia")
  )
  with_overrun <- quietly(seven_look_fit(looks, overrun = TRUE))
  expect_lt(diff(confint(with_overrun)[1L, ]) / widths[[3L]], 3)
})

test_that("each p-value agrees with its interval, with hybrid and degrees of freedom too", {
  looks <- seven_looks()
  looks$estimate <- rep(c(0.09, 0.05), 7L) + 1:14 / 1000
  for (df in c(NA, 7)) {
    for (alternative in c("two.sided", "greater", "less")) {
      at <- function(null) {
        tidy(seven_look_fit(
          cbind(looks, df = df),
          method = c("cumau", "ctost", "hybrid", "naive"),
          population = list("full", "lobar"),
          adjust = "bonferroni",
          alternative = alternative,
          null = null
        ))
      }
      limits <- at(0)[[if (alternative == "less") "conf.high" else "conf.low"]]
      expect_close(vapply(1:8, function(i) at(limits[[i]])$p.value[[i]], 0), 0.05, 1e-8)
    }
  }
})

test_that("a hybrid result stays within its reach, even on an edge", {
  design <- enrichment_design(1, rule_cases(full >= 1 ~ success(full), TRUE ~ full), 4, 4, 1)
  reach <- qnorm(1 - 0.005 / 4)
  fit <- function(estimate, ...) tidy(cumau_ci(design, estimate, method = "hybrid", ...))
  expect_warning(on_edge <- fit(1), "exactly on the edge", class = "cumau_warning")
  expect_close(on_edge[4:5], 1 + c(-reach, reach))
  expect_warning(beside <- fit(1 + 1e-9), "shrunk away", class = "cumau_warning")
  expect_lt(max(abs(unlist(beside[3:5]) - 1)), reach)
  expect_warning(fit(1.1), "harmful side", class = "cumau_warning")
  expect_silent(fit(2))
  expect_close(fit(5)$p.value, 0.005)
  expect_close(fit(5, alternative = "less")$p.value, 1)
})

test_that("without selection, degrees of freedom give Welch's interval by every method", {
  looks <- looks_of(c(1, 2, 0.5, 1.5), c(2, 3, 1, 1.5), 2L)
  looks$df <- c(3, 4, 8, 11)
  design <- enrichment_design(c(0.4, 0.6), rule_cases(TRUE ~ full))
  results <- tidy(cumau_ci(design, looks = looks, method = c("cumau", "ctost", "hybrid", "naive")))
  variances <- (c(0.4, 0.6) * c(1, 1.5))^2
  df <- rep(c(sum(variances)^2 / sum(variances^2 / c(8, 11)), 8, 11), each = 4L)
  se <- rep(c(sqrt(sum(variances)), 1, 1.5), each = 4L)
  expect_close(results$conf.high, rep(c(1.1, 0.5, 1.5), each = 4L) + stats::qt(0.975, df) * se)
  is_exact <- results$method != "hybrid"
  expect_close(results$p.value[is_exact], 2 * stats::pt(-results$estimate / se, df)[is_exact])
  looks$df <- c(8, 11, NA, NA)
  expect_identical(cumau_ci(design, looks = looks)$targets$df[2:3], c(8, 11))
  looks$df <- 0.5
  expect_refusal(cumau_ci(design, looks = looks), "too few")
})

test_that("rules see se, and results use model_se", {
  looks <- looks_of(c(1, 0.8, 0.7), c(0.4, 0.45, 0.3))
  looks$model_se <- c(0.6, 0.4, 0.33)
  fit <- expect_silent(cumau_ci(enrichment_design(1, rule_each(1.7), sizes = 1:3), looks = looks))
  rules <- lapply(1.7 * looks$se[1:2], function(bound) rule_cases(full > bound ~ full))
  same <- cumau_ci(enrichment_design(1, rules), looks = looks_of(looks$estimate, looks$model_se))
  expect_equal(tidy(fit), tidy(same))
})

test_that("a look whose information did not grow still restricts the estimate before it", {
  design <- enrichment_design(1, rule_cases(full > 0.2 ~ full), sizes = 1:3)
  expect_message(
    fit <- cumau_ci(design, looks = looks_of(c(1, 0.7, 0.6), c(0.5, 0.55, 0.3))),
    "did not grow at look 2",
    class = "cumau_message"
  )
  # The second look saw 0.3 less, so the first estimate had to exceed 0.5.
  expect_close(confint(fit), conditional_ci(0.6, 0.5, (0.3^-2 - 0.5^-2)^-0.5, lower = 0.5))
})

test_that("overrun that adds no information is told of, and a mixed naive result uses all data", {
  stopped <- function(...) cumau_ci(paper_design(), c(0, -1), ..., overrun = TRUE, method = "naive")
  expect_message(stopped(final = estimates_of(1, 2)), "\"S1\" did not grow at look 2")
  expect_close(coef(stopped(estimates_of(2, 16 / sqrt(122)))), c(0, 1, -1))
})

test_that("a subgroup that gained no information does not block the others", {
  fit <- function(se) {
    cumau_ci(paper_design(), c(2, 2), final = estimates_of(c(1, 1), se), population = "S1")
  }
  expect_message(stalled <- fit(c(1, 2)), "\"S2\" did not grow", class = "cumau_message")
  expect_identical(tidy(stalled), tidy(fit(c(1, 1))))
  expect_refusal(fit(c(2, 2)), "did not grow")
})

test_that("a design with too many sequences to list still analyses a trial", {
  design <- enrichment_design(rep(1 / 8, 8L), rule_each(-1), sizes = 1:21 * 80, sigma = 1)
  looks <- withr::with_seed(2, draw_looks(design, rep(0.1, 8L)))
  results <- tidy(cumau_ci(design, looks = looks, method = c("cumau", "hybrid")))
  expect_true(all(results$conf.low < results$estimate & results$estimate < results$conf.high))
  expect_identical(survey_design(design)$sequences, 21^8)
})

test_that("new patients are not taken for a repeated row, though estimate and se are the same", {
  counts <- function(look, g, treated, control) {
    data.frame(look, g, arm = rep(1:0, c(40L, 20L)), y = c(1:40 <= treated, 1:20 <= control))
  }
  design <- enrichment_design(c(A = 0.5, B = 0.5), rule_each(0.5), sizes = 1:3 * 120)
  second <- rbind(counts(2, "A", 12, 1), counts(2, "B", 5, 1))
  patients <- rbind(counts(1, "A", 2, 0), counts(1, "B", 3, 0), second)
  table <- quietly(look_estimates(y ~ arm, patients, "g", "look"))
  expect_close(table[4L, c("estimate", "se")], table[2L, c("estimate", "se")], 1e-14)
  is_new <- function(table) quietly(interim_decision(design, looks = table))$looks[[2L]]$is_new
  for (own in list(NULL, "n", "model_se")) {
    given <- if (is.null(own)) {
      table
    } else {
      columns_of(table)[c("look", "subgroup", "estimate", "se", own)]
    }
    expect_identical(is_new(given), c(TRUE, TRUE))
  }
  departed <- quietly(interim_decision(design, looks = table, departed = 1))
  expect_identical(departed$decisions$population[[1L]], "full")
  # Once B is dropped, they are data that the rule does not explain.
  design <- enrichment_design(design$prevalence, rule_cases(TRUE ~ A), sizes = 1:3 * 120)
  expect_refusal(is_new(table), "has data for \"B\"")
  whole <- transform(looks_of(c(1, 1, 1, 1), c(1, 1, 0.5, 1), c("A", "B")), n = 60 * look)
  expect_identical(is_new(whole), c(TRUE, FALSE))
  expect_identical(is_new(transform(whole, n = "about 60")), c(TRUE, FALSE))
})
