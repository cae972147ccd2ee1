test_that("a built-in rule applies to the subgroups still enrolled, as if they were all", {
  withr::local_seed(9)
  prevalence <- c(a = 0.1, b = 0.2, c = 0.3, d = 0.4)
  for (trial in seq_len(120L)) {
    kind <- sample(c("best_z", "futility", "contrast", "nested", "each"), 1L)
    rule <- reference_rule(kind, 0.2)
    kept <- names(prevalence)[sort(sample(4L, sample(3L, 1L)))]
    first <- rule_cases(stats::as.formula(sprintf("TRUE ~ c(%s)", toString(kept))))
    second <- estimates_of(stats::rnorm(length(kept)), stats::runif(length(kept), 0.5, 1), kept)
    looks <- list(estimates_of(stats::rnorm(4L), 2, names(prevalence)), second)
    expected <- if (length(kept) > 1L) {
      interim_decision(enrichment_design(prop.table(prevalence[kept]), rule), second)$selected
    } else {
      kept[switch(
        kind,
        best_z = ,
        contrast = TRUE,
        each = second$estimate > 0.2 * second$se,
        second$estimate > 0.2
      )]
    }
    design <- enrichment_design(prevalence, list(first, rule))
    expect_identical(interim_decision(design, looks = looks)$selected, expected)
  }
})

test_that("rule_each() keeps every subgroup that passes, in either direction", {
  withr::local_seed(1)
  designs <- Map(
    function(threshold, benefit) {
      enrichment_design(rep(0.2, 5L), rule_each(threshold), benefit = benefit)
    },
    c(0.5, -0.5),
    c("higher", "lower")
  )
  for (trial in 1:30) {
    stage1 <- estimates_of(stats::rnorm(5L), stats::runif(5L, 0.5, 2))
    expected <- stage1$subgroup[stage1$estimate / stage1$se > 0.5]
    expect_identical(interim_decision(designs[[1L]], stage1)$selected, expected)
    stage1$estimate <- -stage1$estimate
    expect_identical(interim_decision(designs[[2L]], stage1)$selected, expected)
  }
})

test_that("a case that selects a dropped subgroup is passed over, and dropped() sees the drop", {
  rule <- rule_cases(S2 > 0 ~ full, dropped(S2) & S1 > 1 ~ success(S1), TRUE ~ S1)
  design <- enrichment_design(c(0.5, 0.5), rule, sizes = 1:4)
  decide <- function(...) interim_decision(design, looks = list(...), overrun = FALSE)
  expect_identical(decide(c(2, -1))$action, "continue")
  expect_identical(decide(c(2, -1), 2)$action, "success")
  with_overrun <- list(estimates_of(c(0, -1), 1), estimates_of(c(0, 5), 0.5))
  expect_identical(interim_decision(design, looks = with_overrun, overrun = TRUE)$selected, "S1")
})

test_that("standard errors, stratified means and functions mean what they do in R", {
  withr::local_seed(2)
  known <- c(
    "se(S1)",
    "se(full)",
    "se(pooled(S1, S3))",
    "se(stratified(S2, S3))",
    "qnorm(0.8)",
    "2^-1",
    "sqrt(se(S1)^2 + se(S2)^2)",
    "exp(-se(S3))",
    "pnorm(se(S2))",
    "log(1 + se(S1))",
    "qlogis(pnorm(se(S1)))",
    "qnorm(0.5 + se(S2) / 5)",
    "max(se(S1), abs(-se(S2)))",
    "sqrt(2) * margin"
  )
  varying <- c("S1", "(S2 - margin)", "stratified(S1, S2)", "z(stratified(full))", "abs(S3)")
  forms <- c("%s * %s - %s", "%s / %s + %s", "2 * %s / %s / %s", "-%s * (%s) * %s")
  margin <- 0.3
  for (trial in seq_len(60L)) {
    p <- prop.table(stats::runif(3L, 1, 3))
    se <- stats::runif(3L, 0.5, 2)
    x <- stats::rnorm(3L, 0, se)
    text <- sprintf(sample(forms, 1L), sample(varying, 1L), sample(known, 1L), sample(known, 1L))
    mean_of <- function(i, shares) {
      structure(
        sum(shares[i] * x[i]) / sum(shares[i]),
        i = i,
        se = sqrt(sum((shares[i] * se[i])^2)) / sum(shares[i])
      )
    }
    members <- function(...) unlist(lapply(list(...), attr, "i"))
    scope <- list(
      S1 = mean_of(1L, p),
      S2 = mean_of(2L, p),
      S3 = mean_of(3L, p),
      full = mean_of(1:3, p),
      pooled = function(...) mean_of(members(...), p),
      stratified = function(...) mean_of(members(...), se^-2),
      se = function(mean) attr(mean, "se"),
      z = function(mean) mean / attr(mean, "se")
    )
    value <- as.vector(eval(str2lang(text), scope))
    case <- sprintf("%1$s > value - 1e-9 & %1$s < value + 1e-9 | S1 > 99 ~ full", text)
    design <- enrichment_design(p, rule_cases(stats::as.formula(case)))
    expect_length(interim_decision(design, estimates_of(x, se))$selected, 3L)
    design <- enrichment_design(p, rule_cases(stats::as.formula(paste(text, "> value - 1 ~ full"))))
    windows <- lapply(c("rust", "R"), function(engine) {
      fit <- cumau_ci(design, estimates_of(x, se), estimates_of(x, se), method = "naive")
      window_table(fit, derive_laws(replace(fit, "engine", engine)))
    })
    expect_equal(windows[[2L]], windows[[1L]])
  }
})

test_that("the reason gives standard errors and stratified statistics", {
  rule <- rule_cases(z(stratified(full)) > 9 ~ success(full), S1 > 2 * se(S1) ~ resize(S1, 50))
  decision <- interim_decision(enrichment_design(c(0.5, 0.5), rule), estimates_of(c(3, 0), 1:2))
  text <- printed(decision)
  expect_match(text, "enrolling 50 patients", fixed = TRUE)
  expect_match(text, "z(stratified(S1, S2)) = 2.68, S1 = 3, se(S1) = 1.", fixed = TRUE)
})

test_that("bad sizes, lists of rules and decisions name their cause", {
  design <- function(rule = rule_futility(0), ...) enrichment_design(c(0.5, 0.5), rule, ...)
  expect_refusal(design(sizes = c(100, 200, 200)), "is 200 at look 3")
  expect_refusal(design(sizes = c(100, NA)), "at look 2")
  expect_refusal(design(sizes = 100), "`sizes` must be")
  expect_refusal(design(sizes = 1:22), "interim look 21")
  expect_refusal(design(rep(list(rule_each(0)), 21L)), "interim look 21")
  expect_refusal(design(sizes = 1:2, n1 = 1), "not both")
  expect_refusal(design(list(rule_each(0), rule_each(1)), sizes = 1:4), "2 rules, but")
  expect_refusal(design(list(rule_each(0), rule_each(1)), n1 = 1, n2 = 1), "1 interim look")
  expect_refusal(design(list(rule_each(0), 1)), "`rule[[2]]` must be a rule")
  expect_refusal(design(list(rule_each(0), rule_cases(S3 > 0 ~ S1))), "rule for look 2")
  expect_refusal(enrichment_design(rep(1 / 9, 9L), rule_each(0)), "up to 8 subgroups")
  expect_refusal(
    cumau_ci(design(list(rule_each(0), rule_each(1))), 1:2),
    "lacks `sizes` and `sigma`"
  )
  refuse <- function(case, pattern) expect_refusal(design(rule_cases(case)), pattern)
  refuse(TRUE ~ resize(full), "cannot select `resize(full)`")
  refuse(TRUE ~ resize(full, 0), "positive number of patients")
  refuse(TRUE ~ resize(full, 100 * S1), "positive number of patients")
  refuse(TRUE ~ success(stop), "unknown name: `stop`")
  refuse(TRUE ~ success(S1, S2), "cannot select")
  refuse(dropped(full) ~ S1, "about one subgroup")
  refuse(S1^2 > 1 ~ S1, "not linear")
  refuse(se(S1) / S1 > 1 ~ S1, "not linear")
  refuse(S1 > log(-1) ~ S1, "undefined")
  refuse(S1 > qnorm(0.1, lower.tail = FALSE) ~ S1, "without named arguments")
  refuse(se(2 * S1) > 1 ~ S1, "not about a population")
  undefined <- design(rule_cases(S1 > log(se(S1) - 2) ~ S1))
  expect_refusal(interim_decision(undefined, estimates_of(1:2, 1)), "decision at look 1")
})
