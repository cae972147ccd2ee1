halves <- c(A = 0.5, B = 0.5)

# One subgroup's patients in one stage, with so many events among the treated and the controls.
binary_stage <- function(treated, control, n = c(40, 20), g = "S1", look = 1) {
  y <- c(seq_len(n[[1L]]) <= treated, seq_len(n[[2L]]) <= control)
  data.frame(look, g, arm = rep(1:0, n), y)
}

looks_from <- function(..., measure = NULL) {
  look_estimates(y ~ arm, rbind(...), "g", "look", measure = measure)
}

# In A, t is 2.70 on 8 degrees of freedom.
small_looks <- function(effect = 2.7) {
  x <- data.frame(look = 1, g = rep(c("A", "B"), each = 10), arm = 0:1, y = rep(-2:2, each = 2))
  x$y <- x$y + effect * x$arm * (x$g == "A")
  looks_from(x)
}

small_design <- function(...) {
  enrichment_design(halves, rule_each(0.5), sizes = 20 * 1:3, select_at = 1, efficacy = 2.568, ...)
}

test_that("an interim look allows for its own degrees of freedom", {
  decision <- interim_decision(small_design(), looks = small_looks())
  expect_identical(decision$action, "continue")
  expect_match(printed(decision), "the guarded z = 2.210 (Wald's is 2.700) does not", fixed = TRUE)
  expect_warning(
    wald <- interim_decision(small_design(statistic = "wald"), looks = small_looks()),
    "guarded test"
  )
  expect_identical(wald$action, "success")
  edge <- stats::qt(pnorm(2.568), 8)
  action <- function(t) interim_decision(small_design(), looks = small_looks(t))$action
  expect_identical(vapply(edge + c(-1e-8, 1e-8), action, ""), c("continue", "success"))
  expect_refusal(small_design(statistic = "score"), "`statistic`")
})

test_that("every table of one binary look gets the direct decision, and keeps the level", {
  n <- c(24, 12)
  tables <- expand.grid(treated = 0:n[[1L]], control = 0:n[[2L]])
  tables <- tables[!rowSums(tables) %in% c(0, sum(n)), ]
  risks <- t(tables) / n
  pooled <- rowSums(tables) / sum(n)
  se <- sqrt(colSums(risks * (1 - risks) / n))
  t <- (risks[1L, ] - risks[2L, ]) / pmax(se, sqrt(pooled * (1 - pooled) * sum(1 / n)))
  size <- function(is_success, risk) {
    chance <- stats::dbinom(t(tables), n, risk)
    sum((chance[1L, ] * chance[2L, ])[is_success])
  }
  stages <- Map(binary_stage, tables$treated, tables$control, list(n), seq_len(nrow(tables)))
  all_looks <- looks_from(do.call(rbind, stages))
  for (sign in c(1, -1)) {
    benefit <- if (sign > 0) "higher" else "lower"
    design <- enrichment_design(1, efficacy = sign * 1.96, benefit = benefit)
    succeeds <- function(row) {
      looks <- replace(columns_of(all_looks)[row, ], "subgroup", "S1")
      interim_decision(design, looks = looks)$action == "success"
    }
    is_success <- vapply(match(seq_along(t), all_looks$subgroup), succeeds, NA)
    expect_identical(is_success, unname(sign * t > stats::qt(pnorm(1.96), sum(n) - 2)))
    expect_lte(max(vapply(c(0.1, 0.3, 0.5), size, 0, is_success = is_success)), 0.028)
  }
  expect_gt(size((risks[1L, ] - risks[2L, ]) / se > 1.96, 0.2), 0.05)
})

test_that("the core's boundary is the direct one for any population, in both engines' windows", {
  withr::local_seed(1)
  design <- enrichment_design(c(0.2, 0.3, 0.5), efficacy = c(2.4, 2))
  for (i in 1:20) {
    se <- stats::runif(3L, 0.5, 2)
    first <- data.frame(look = 1, subgroup = 1:3, estimate = 0, se = se)
    first$look_df <- exp(stats::runif(3L, 0.5, 9))
    first$null_se <- se * stats::runif(3L, 0.7, 1.4)
    variances <- (design$prevalence * se)^2
    df <- sum(variances)^2 / sum(variances^2 / first$look_df)
    tested_se <- sqrt(max(sum(variances), sum((design$prevalence * first$null_se)^2)))
    looks <- rbind(first, transform(first, look = 2, se = se / 2, null_se = se / 2))
    for (engine in c("rust", if (i < 3L) "R")) {
      fit <- cumau_ci(design, looks = looks, method = "ctost", population = "full", engine = engine)
      expect_close(summary(fit)$windows$upper, tested_se * stats::qt(pnorm(2.4), df), 1e-8)
    }
  }
})

test_that("every way to give the counts gives the same decision", {
  design <- enrichment_design(1, sizes = 60 * 1:3, efficacy = 2.3, allocation = 2)
  patients <- binary_stage(6, 0)
  arms <- data.frame(subgroup = "S1", arm = 1:0, n = c(40, 20), events = c(6, 0))
  looks <- looks_from(patients)
  decisions <- list(
    interim_decision(design, looks = looks),
    interim_decision(design, looks = columns_of(looks)),
    interim_decision(design, looks = looks[setdiff(names(looks), c("look_df", "null_se"))]),
    interim_decision(design, stage_estimates(y ~ arm, patients, "g")),
    interim_decision(design, looks = list(summary_estimates(arms)))
  )
  z <- sprintf("%.3f", qnorm(stats::pt(0.15 / sqrt(0.1 * 0.9 * 3 / 40), 58)))
  for (decision in decisions) {
    expect_match(printed(decision), paste("continue with .* guarded z =", z))
  }
  typed <- looks_of(0.15, 0.0565)
  expect_message(
    cumau_ci(design, looks = typed, measure = "risk_difference", method = "naive"),
    "without the arms' events"
  )
})

test_that("later data change nothing that an earlier look's test saw", {
  trial <- make_trial()
  for (formula in list(score ~ arm + age, cured ~ arm + age, grade ~ arm)) {
    seen <- function(rows) {
      looks <- columns_of(look_estimates(formula, trial[rows, ], "group", "look"))
      looks[1:2, setdiff(names(looks), c("model_se", "df"))]
    }
    expect_equal(seen(TRUE), seen(trial$look == 1L))
  }
})

test_that("tables without the guard's columns still bind", {
  looks <- small_looks()
  typed <- transform(columns_of(looks)[1:7], look = 2, se = 0.5, model_se = 0.5)
  expect_identical(rbind(looks, typed)$look_df, c(8, 8, NA, NA))
})

test_that("the final test is guarded too, and the overall interval agrees with it", {
  design <- function(...) enrichment_design(1, sizes = c(60, 120), efficacy = c(Inf, 1.96), ...)
  looks <- looks_from(binary_stage(5, 1), binary_stage(6, 0, look = 2))
  guarded <- cumau_ci(design(), looks = looks, method = "overall")
  expect_false(guarded$success)
  expect_close(confint(guarded)[[1L]], 0.1125 - sqrt(0.09 * 3 / 80) * stats::qt(pnorm(1.96), 118))
  expect_warning(wald <- cumau_ci(design(statistic = "wald"), looks = looks), "guarded test")
  expect_true(wald$success)
  stages <- lapply(1:2, function(control) stage_estimates(y ~ arm, binary_stage(8, control), "g"))
  expect_false(quietly(cumau_ci(design(), stages[[1L]], stages[[2L]]))$success)
  expect_true(quietly(cumau_ci(design(statistic = "wald"), stages[[1L]], stages[[2L]]))$success)
})

test_that("data that end at a success of Wald's alone are analysed by that test", {
  overrun <- transform(columns_of(small_looks())[1L, ], look = 2, se = 0.9, model_se = 0.9)
  for (looks in list(small_looks(), rbind(small_looks(), overrun))) {
    analyse <- function(...) {
      methods <- c("ctost", "sequential", "naive")
      quietly(cumau_ci(small_design(...), looks = looks, method = methods, overrun = TRUE))
    }
    expect_true(analyse()$success)
    expect_caution(analyse(), "analysed by Wald's test")
    expect_identical(tidy(analyse()), tidy(analyse(statistic = "wald")))
  }
  expect_refusal(cumau_ci(small_design(), looks = small_looks(2.5)), "has no estimate for")
})

test_that("a rule's own success is literal, and cautioned where the guard would not give it", {
  design <- enrichment_design(halves, rule_cases(z(A) > 2.5 ~ success(A), TRUE ~ full))
  expect_warning(decision <- interim_decision(design, looks = small_looks()), "z = 2.210")
  expect_identical(decision$action, "success")
  expect_silent(interim_decision(design, looks = small_looks(3.4)))
})
