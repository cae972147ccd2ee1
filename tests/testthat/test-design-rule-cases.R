test_that("each built-in rule, rewritten as cases, gives the same results", {
  rows <- trial_cases()
  rows <- rows[rows$rule != "cases" & lengths(lapply(rows$prevalence, numbers)) == 3L, ]
  expect_setequal(rows$rule, c("best_z", "futility", "contrast", "nested"))
  for (i in seq_len(nrow(rows))) {
    bar <- rows$threshold[[i]]
    rule <- switch(
      rows$rule[[i]],
      best_z = rule_cases(
        z(full) > bar ~ full,
        z(S3) > z(S1) & z(S3) > z(S2) ~ S3,
        z(S2) > z(S1) ~ S2,
        TRUE ~ S1
      ),
      futility = rule_cases(
        full > bar ~ full,
        max(S1, S2, S3) <= bar ~ stop,
        S1 >= S2 & S1 >= S3 ~ S1,
        S2 - S3 >= 0 ~ S2,
        TRUE ~ S3
      ),
      contrast = rule_cases(!(+S1 > full + bar) ~ full, TRUE ~ S1),
      nested = rule_cases(
        pooled(S1, S2, S3) > bar ~ c(S1, S2, S3),
        pooled(S1, S2) / 2 > 0.5 * bar ~ c(S2, S1),
        -S1 < -bar ~ S1
      )
    )
    expect_close(
      tidy(fit_reference(rows[i, ], rule = rule))[3:6],
      tidy(fit_reference(rows[i, ]))[3:6]
    )
  }
})

random_quantity <- function(depth) {
  if (depth == 0L) {
    leaves <- c("S1", "S2", "S3", "full", "pooled(S1, S3)", "z(S2)", "z(pooled(S2, S3))")
    return(sample(c(leaves, round(stats::rnorm(2L), 1L)), 1L))
  }
  form <- sample(
    c("(%s + %s)", "(%s - 1.5 * %s)", "abs(%s - %s)", "max(%s, %s)", "min(%s, %s / 2)"),
    1L
  )
  sprintf(form, random_quantity(depth - 1L), random_quantity(sample(depth, 1L) - 1L))
}

random_condition <- function() {
  compare <- function() {
    paste(
      random_quantity(sample(0:2, 1L)),
      sample(c("<", ">", "<=", ">="), 1L),
      random_quantity(sample(0:1, 1L)),
      "+ 0.0123"
    )
  }
  sprintf(sample(c("%s & %s", "%s | %s", "!(%s) & %s"), 1L), compare(), compare())
}

# Runs a rule as ordinary R code, on a matrix with a trial in each row.
run_as_code <- function(conditions, selections, x, p, se) {
  term <- function(i) structure(drop(x[, i, drop = FALSE] %*% p[i]) / sum(p[i]), members = i)
  scope <- list(
    S1 = term(1L),
    S2 = term(2L),
    S3 = term(3L),
    full = term(1:3),
    max = pmax,
    min = pmin,
    pooled = function(...) term(vapply(list(...), attr, 0L, "members")),
    z = function(value) {
      i <- attr(value, "members")
      value * sum(p[i]) / sqrt(sum((p[i] * se[i])^2))
    }
  )
  decision <- rep("stop", nrow(x))
  for (i in rev(seq_along(conditions))) {
    decision[eval(str2lang(conditions[[i]]), scope)] <- selections[[i]]
  }
  decision
}

test_that("windows agree with brute-force scanning on random rules, dropped subgroups too", {
  withr::local_seed(5)
  unions <- 0L
  for (trial in seq_len(150L)) {
    p <- prop.table(stats::runif(3L, 1, 3))
    se <- stats::runif(3L, 0.5, 2)
    x <- stats::rnorm(3L, 0, se)
    conditions <- replicate(4L, random_condition())
    selections <- sample(c("full", "S1", "c(S2, S3)", "stop"), 4L, TRUE)
    design <- enrichment_design(
      p,
      do.call(rule_cases, lapply(paste(conditions, "~", selections), stats::as.formula))
    )
    stage1 <- estimates_of(x, se)
    stage2 <- stage1[stage1$subgroup %in% interim_decision(design, stage1)$selected, ]
    members <- sample(list(1L, 2L, 3L, 2:3), 1L)[[1L]]
    fit <- cumau_ci(
      design,
      stage1,
      stage2,
      population = list(stage1$subgroup[members]),
      method = "naive"
    )
    windows <- summary(fit)$windows

    weight <- replace(numeric(3L), members, p[members] / sum(p[members]))
    moves <- seq(-15, 15, length.out = 2001L)
    line <- outer(moves, weight * se^2 / sum(weight^2 * se^2)) + rep(x, each = length(moves))
    scanned <- run_as_code(conditions, selections, line, p, se)
    values <- sum(weight * x) + moves
    derived <- rowSums(outer(values, windows$lower, ">=") & outer(values, windows$upper, "<=")) > 0
    expect_identical(derived, scanned == scanned[moves == 0])
    unions <- unions + (nrow(windows) > 1L)
  }
  expect_gt(unions, 20L)
})

test_that("numbers are captured when the rule is made, and a subgroup wins over a variable", {
  margin <- 1
  b <- 100
  rule <- rule_cases(b > margin ~ b)
  margin <- -5
  design <- enrichment_design(c(a = 0.5, b = 0.5), rule)
  expect_identical(interim_decision(design, c(0, 0.5))$selected, character())
  expect_identical(interim_decision(design, c(0, 1.5))$selected, "b")
  expect_output(print(design), "where margin = 1$")
})

test_that("what is not a linear rule is refused, with the expression", {
  refuse <- function(case, pattern) expect_refusal(paper_design(rule_cases(case)), pattern)
  several <- 1:2
  refuse(S1 * S2 > 0 ~ full, "`S1 * S2` is not linear")
  refuse(1 / S1 > 0 ~ full, "`1 / S1` is not linear")
  refuse(S1 / (1 - 1) > 0 ~ full, "divides by zero")
  refuse(S3 > 0 ~ full, "unknown name: `S3`")
  refuse(S1 > several ~ full, "unknown name: `several`")
  refuse(S1 > 0 ~ S3, "unknown name: `S3`")
  refuse(S1 > 0 ~ c(S1, S1), "repeats the subgroup")
  refuse(S1 > 0 ~ S1 + S2, "cannot select `S1 + S2`")
  refuse(exp(S1) > 1 ~ full, "`exp(S1)` is not linear")
  refuse(S1 == 0 ~ full, "`S1 == 0`")
  refuse(S1 > NA ~ full, "`NA`")
  refuse(max(S1, na.rm = TRUE) > 0 ~ full, "`max(S1, na.rm = TRUE)`")
  refuse(str2lang("max(S1, ) > 0 ~ full"), "unknown name")
  refuse(z(S1 - S2) > 0 ~ full, "`z(S1 - S2)` is not about a population")
  refuse(z(pooled(S1, S1)) > 0 ~ full, "repeats the subgroup")
  refuse(S1 ~ full, "`S1` where it needs a condition")
  refuse((S1 > 0) + 1 > 0 ~ full, "where it needs a quantity")
  refuse(~full, "must be a formula")
  expect_refusal(rule_cases(S1 > 0), "must be formulas")
  expect_refusal(rule_cases(), "at least one case")
})

test_that("a rule is never run as code", {
  ran <- FALSE
  spy <- function() ran <<- TRUE
  expect_refusal(rule_cases(S1 > spy() ~ full), "`spy()`")
  expect_refusal(rule_cases(S1 > 0 ~ spy()), "`spy()`")
  expect_false(ran)
})

test_that("long rules work, and those beyond the limits are refused", {
  as_rule <- function(condition) rule_cases(rlang::new_formula(condition, quote(full)))
  grow <- function(times, step) Reduce(function(e, i) step(e, i), seq_len(times), quote(S1))
  sum_of <- function(times) call(">", grow(times, function(e, i) call("+", e, quote(S1))), 2001)
  fit <- cumau_ci(paper_design(as_rule(sum_of(2000L))), c(2, 0), c(0, 0), population = "S1")
  expect_close(summary(fit)$windows$lower, 1)
  nested <- function(times) call(">", grow(times, function(e, i) call("abs", e)), 1)
  expect_identical(
    interim_decision(paper_design(as_rule(nested(98L))), c(-2, 0))$selected,
    c("S1", "S2")
  )
  expect_refusal(as_rule(nested(99L)), "too deeply nested")
  expect_refusal(as_rule(sum_of(20000L)), "too large")
  expect_refusal(as_rule(grow(60L, function(e, i) call("max", e, e))), "too large")
})

test_that("an infinite boundary decides as R would, and as a remote one does", {
  conditions <- expression(
    z(full) > b,
    -z(S1) <= -b,
    S1 - b * se(S1) > 0.1,
    max(S1, -b) > 0.2 & min(S2, b) < 0.3,
    sqrt(0.5) * (b + qnorm(0.3)) < z(full) | S1 > 0,
    abs(b) > S2 & S1 > pnorm(b) - 0.5
  )
  withr::local_seed(1)
  for (condition in conditions) {
    for (sign in c(1, -1)) {
      fit <- function(b, seen, ...) {
        rule <- rule_cases(stats::as.formula(call("~", condition, quote(S1))), TRUE ~ full)
        design <- enrichment_design(c(0.5, 0.5), rule, 100, 100, 1)
        quietly(cumau_ci(
          design,
          seen,
          final = c(0.2, 0.1),
          population = "S1",
          method = "ctost",
          ...
        ))
      }
      seen <- stats::rnorm(2L, 0, 0.4)
      infinite <- fit(sign * Inf, seen)
      values <- list(S1 = seen[[1L]], S2 = seen[[2L]], full = mean(seen), b = sign * Inf)
      holds <- eval(condition, c(values, z = identity, se = function(x) 1))
      expect_identical(infinite$selected, if (holds) "S1" else c("S1", "S2"))
      expect_close(confint(infinite), confint(fit(sign * 1e6, seen)))
      expect_close(confint(infinite), confint(fit(sign * Inf, seen, engine = "R")), 1e-6)
    }
  }
  expect_output(
    print(paper_design(rule_cases(z(full) > -Inf ~ full))),
    "z(full) > -Inf",
    fixed = TRUE
  )
  expect_length(interim_decision(paper_design(rule_each(-Inf)), c(-1e9, 0))$selected, 2L)
  expect_refusal(paper_design(rule_cases(S1 > Inf - Inf ~ full)), "undefined")
  expect_refusal(paper_design(rule_cases(S1 * Inf > 0 ~ full)), "undefined")
  expect_refusal(paper_design(rule_cases(z(S3) > Inf ~ full)), "unknown name")
  expect_refusal(paper_design(rule_cases(TRUE ~ resize(full, Inf))), "positive number of patients")
})
