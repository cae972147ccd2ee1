test_that("every reference trial has its claims, p-values and limits", {
  cases <- closed_cases()
  expect_length(cases, 70L)
  for (rows in cases) {
    expect_closed_case(rows)
    expect_closed_case(rows, sign = -1, null = 0.25)
  }
})

test_that("so has a sample of them by the R engine", {
  cases <- closed_cases()
  kind <- vapply(cases, function(rows) rows$intersection[[1L]], "")
  is_small <- vapply(cases, nrow, 0L) <= 3L
  for (rows in unlist(lapply(split(cases[is_small], kind[is_small]), utils::head, 2L), FALSE)) {
    expect_closed_case(rows, engine = "R", tolerance = 1e-6)
    expect_closed_case(rows, engine = "R", sign = -1, null = -1, tolerance = 1e-6)
  }
})

test_that("claims, p-values and repeated intervals are rpact's, for all four tests", {
  skip_unless_validating()
  skip_if_not_installed("rpact")
  skip_if_not_installed("mnormt")
  stratum <- function(means, n = c(50, 75)) {
    sd <- ifelse(is.na(n), NA, c(1, 1.1))
    rpact::getDataset(
      n1 = n,
      n2 = n,
      means1 = means,
      means2 = 0 * means,
      stDevs1 = sd,
      stDevs2 = sd
    )
  }
  whole <- rpact::getDataset(S1 = stratum(c(0.4, 0.45)), R = stratum(c(0.1, 0.05)))
  enriched <- rpact::getDataset(S1 = stratum(c(0.3, 0.45)), R = stratum(c(-0.2, NA), c(50, NA)))
  theirs <- rpact::getDesignInverseNormal(informationRates = c(0.4, 1))
  tests <- c(
    simes = "Simes",
    bonferroni = "Bonferroni",
    sidak = "Sidak",
    dunnett = "SpiessensDebois"
  )
  for (test in names(tests)) {
    dataset <- if (test == "sidak") enriched else whole
    design <- enrichment_design(
      c(S1 = 0.5, R = 0.5),
      rule_cases(z(R) > 0 ~ full, TRUE ~ S1),
      sizes = c(200, 500),
      efficacy = "obrien_fleming",
      claims = list("S1", "full"),
      closed = test,
      # The guarded test is rpact's t test.
      statistic = if (test == "simes") "guarded" else "wald"
    )
    fit <- quietly(cumau_ci(design, looks = rpact_estimates(dataset), method = "repeated"))
    utils::capture.output(
      result <- suppressMessages(rpact::getAnalysisResults(
        theirs,
        dataset,
        intersectionTest = tests[[test]],
        normalApproximation = test != "simes"
      ))
    )
    own <- seq_len(nrow(tidy(fit)))
    expect_identical(fit$claims$claimed, unname(result$.closedTestResults$rejected[, 2L]) %in% TRUE)
    expect_close(fit$claims$p.value[own], result$repeatedPValues[own, 2L], 2e-6)
    expect_close(tidy(fit)$conf.low, result$repeatedConfidenceIntervalLowerBounds[own, 2L], 2e-6)
    expect_close(tidy(fit)$conf.high, result$repeatedConfidenceIntervalUpperBounds[own, 2L], 2e-6)
  }
})

test_that("p-values agree with the limits, at any level and on either side", {
  for (rows in closed_cases()[1:6]) {
    at <- function(...) tidy(fit_closed_case(rows, method = c("repeated", "duality"), ...))
    fit <- fit_closed_case(
      rows,
      method = c("repeated", "duality"),
      level = 0.9,
      adjust = "bonferroni"
    )
    expect_identical(tidy(fit), at(level = 0.9))
    results <- tidy(fit)[1:2, ]
    for (i in 1:2) {
      p_at <- function(null) procedure(results$method[[i]], fit)$p_value(null)[[1L]]
      limits <- Filter(function(limit) is.finite(limit) && limit != 0, unlist(results[i, 4:5]))
      expect_close(c(vapply(limits, p_at, 0), 0.1), 0.1, 1e-7)
    }
    lower <- at(level = 0.95, alternative = "greater")
    expect_close(lower[4:5], c(tidy(fit)$conf.low, tidy(fit)$conf.high + Inf))
    own <- lower[lower$method == "duality", ]
    claims <- fit$claims[match(own$population, fit$claims$population), ]
    expect_close(pmin(own$p.value, 0.5), claims$p.value)
  }
})

test_that("a decision shows each intersection, and why each claim was or was not made", {
  decision <- interim_decision(
    closed_design("bonferroni", 1:3 * 200),
    looks = list(c(0.5, 0.15), c(0.45, -0.05))
  )
  expect_identical(decision$claims$look, c(NA, 2L))
  expect_identical(decision$action, "success")
  stage_z <- c(0.5, 0.4) / 0.2
  combined <- sum(qnorm(2 * pnorm(-stage_z), lower.tail = FALSE)) / sqrt(2)
  expect_match(printed(decision), sprintf("2 %.4f %.3f 2.454 yes", 2 * pnorm(-2), combined))
  expect_snapshot(decision)
})

test_that("a claim stands when the trial goes on, and even when it then stops", {
  design <- closed_design("simes", 1:3 * 200, futility = c(0, 1))
  early <- c(0.9, 0.11)
  expect_identical(quietly(interim_decision(design, early))$claims$claimed, c(TRUE, TRUE))
  early <- c(0.8, 0.11)
  going <- interim_decision(design, early)
  expect_identical(list(going$action, going$claims$claimed), list("continue", c(FALSE, TRUE)))
  stopped <- quietly(cumau_ci(design, looks = list(early, c(0.04, 0))))
  expect_true(stopped$success)
  expect_match(
    printed(stopped),
    "succeeded in positive at look 1 of 3, and stopped for futility at look 2"
  )
  expect_identical(
    tidy(stopped)$population[tidy(stopped)$method == "repeated"],
    c("full", "positive")
  )
  # Selected at last, it ends the trial though its own z has fallen.
  expect_identical(interim_decision(design, looks = list(early, c(0.2, -0.1)))$action, "success")
})

test_that("a repeated interval that holds the null after a claim says so, and duality does not", {
  expect_message(
    fit <- cumau_ci(
      closed_design("simes"),
      c(0.29, 0.11),
      c(0.17, 0.07),
      method = c("repeated", "duality")
    ),
    "repeated interval for \"full\" and \"positive\" disagrees.*narrow claim"
  )
  expect_identical(fit$claims$claimed, c(TRUE, TRUE))
  expect_identical(sign(tidy(fit)$conf.low[1:2]), c(-1, 0))
})

test_that("stages are taken apart by their patients, with their own degrees of freedom", {
  withr::local_seed(1)
  patients <- data.frame(look = rep(1:2, c(24L, 16L)), g = "S1", arm = 0:1)
  # The spread grows so much that the standard error does too.
  patients$y <- stats::rnorm(40L, patients$arm / 2, patients$look^3)
  looks <- quietly(look_estimates(y ~ arm, patients, "g", "look"))
  expect_gt(looks$se[[2L]], looks$se[[1L]])
  design <- enrichment_design(1, sizes = c(10, 40), efficacy = c(Inf, 1.96), closed = "simes")
  second <- stats::coef(stats::lm(y ~ arm, patients[25:40, ]))[["arm"]]
  t <- c(looks$estimate[[1L]], second) / (looks$se / sqrt(c(1, 0.4)))
  z <- sum(sqrt(c(0.25, 0.75)) * qnorm(stats::pt(t, c(22, 14))))
  fit <- quietly(cumau_ci(design, looks = looks))
  expect_close(fit$claims$p.value, min(pnorm(-z), 0.5))
  expect_close(tidy(fit)$p.value[[1L]], 2 * pnorm(-abs(z)))
  expect_refusal(cumau_ci(design, looks = columns_of(looks)[1:4]), "adds none for \"S1\"")
})

test_that("with `selected_on` it tests the reported endpoint, and only at the end", {
  fit <- function(...) {
    seen <- estimates_of(c(0.9, -0.1), 0.15, c("positive", "negative"))
    cumau_ci(closed_design(), ..., selected_on = seen, correlation = 0.5)
  }
  expect_message(late <- fit(c(0.6, 0), 0.2), "cannot succeed early")
  expect_identical(late$decisions$action, "continue")
  expect_identical(late$claims$look, c(NA, 2L))
  expect_false(quietly(fit(c(0.1, 0), 0))$success)
  expect_close(cross_check(late)$difference, 0, 1e-6)
})

test_that("a departure leaves its claims and intervals as they are", {
  free <- quietly(cumau_ci(closed_design(), c(0.3, 0.3), c(positive = 0.3), departed = 1))
  always <- enrichment_design(
    closed_design()$prevalence,
    rule_cases(TRUE ~ positive),
    sizes = c(330, 660),
    sigma = 1,
    efficacy = "obrien_fleming",
    claims = list("full", "positive"),
    closed = "dunnett"
  )
  bound <- quietly(cumau_ci(always, c(0.3, 0.3), 0.3))
  expect_identical(list(free$claims, tidy(free)[1L, ]), list(bound$claims, tidy(bound)[1L, ]))
  expect_caution(free, "claims stay valid")
  # A population that is no claim ends all testing.
  other <- quietly(cumau_ci(closed_design(), c(0.1, 0.3), c(negative = 0.6), departed = 1))
  expect_false(other$success)
  expect_identical(unique(tidy(other)$method), c("sequential", "naive"))
})

test_that("a method that the design cannot have is refused, with those that it can", {
  fit <- function(..., design = closed_design()) cumau_ci(design, c(0.3, 0.3), c(0.3, 0.3), ...)
  for (method in c("overall", "hybrid", "rosenblum")) {
    expect_refusal(
      fit(method = method),
      "can have \"cumau\", \"ctost\", \"sequential\", \"repeated\""
    )
  }
  expect_refusal(enrich_fit(method = "duality"), "needs a design with a `closed` test")
  three <- closed_design(sizes = 1:3 * 200)
  expect_refusal(simulate_trials(three, c(0, 0), method = "sequential"), "after the first")
  expect_refusal(sample_size(three, c(1, 1), test = "overall"), "is not for a closed test")
  expect_identical(unique(tidy(cumau_ci(three, c(0.9, 0.9)))$method), c("repeated", "naive"))
  expect_refusal(
    fit(method = "ctost", conditioning = "cumulative"),
    "need `conditioning = \"stagewise"
  )
  contrast <- c(positive = 1, negative = -1)
  expect_refusal(fit(method = "cumau", population = contrast), "not a contrast")
  expect_identical(summary(quietly(fit(population = contrast)))$results$method, "naive")
  expect_refusal(fit(method = "repeated", population = "negative"), "only for the claims")
  expect_message(
    fit(method = "repeated", population = list("negative", "full")),
    "no Repeated result"
  )
})

test_that("data that end at a claim which only Wald's z makes are analysed by that", {
  looks <- cbind(looks_of(2.4, 1), df = 8)
  for (closed in list("simes", NULL)) {
    design <- enrichment_design(1, sizes = 1:2, efficacy = 2.2, claims = "full", closed = closed)
    expect_identical(interim_decision(design, looks = looks)$action, "continue")
    expect_warning(fit <- cumau_ci(design, looks = looks, method = "naive"), "rests on Wald's z")
    expect_identical(fit$claims$look, 1L)
    expect_refusal(cumau_ci(design, looks = replace(looks, "estimate", 2)), "no estimate")
  }
})

test_that("a claim that was dropped has its interval at the last look that tested it", {
  fit <- cumau_ci(closed_design("bonferroni"), c(0.3, 0), 0.3)
  margin <- qnorm(pnorm(closed_design()$efficacy[[1L]], lower.tail = FALSE) / 2) * 2 / sqrt(330)
  limits <- sprintf("repeated 95%% interval (%.3f, %.3f)", 0.15 + margin, 0.15 - margin)
  expect_match(
    printed(fit),
    paste("full was dropped at look 1. Its estimate was then 0.150, with the", limits),
    fixed = TRUE
  )
})
