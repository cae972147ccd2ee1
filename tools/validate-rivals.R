# The intervals that the paper names as its rivals, on its own designs; and what a calibrated test
# gains and risks beside a closed one. Run it through tools/validate.sh.

library(cumau)
options(cli.progress_show_after = Inf, width = 150L)
set.seed(1)
stage_se <- 16 / sqrt(122)

# What each of the paper's rules keeps, for a row of first estimates a trial.
keeps <- function(rule, x) {
  is_full <- rowMeans(x) > if (rule == "best_z") stage_se / sqrt(2) else 1
  is_full | x == pmax(x[, 1L], x[, 2L]) & (rule == "best_z" | x > 1)
}

# Each trial's subgroups that were `kept`, and their naive estimates.
run_trials <- function(rule, effect, errors) {
  truth <- rep(effect, each = nrow(errors))
  first <- truth + stage_se * errors[, 1:2]
  kept <- keeps(rule, first)
  gain <- 2 * kept / pmax(rowSums(kept), 1)
  list(
    kept = kept,
    estimate = truth + stage_se * (errors[, 1:2] + sqrt(gain) * errors[, 3:4]) / (1 + gain)
  )
}

# Our own reading of the paper's account of Magnusson and Turnbull's double bootstrap, and not their
# code. Twice, the naive estimates are corrected by their bias in simulated trials that make the
# same decision. The limits then come from the errors of such trials at the corrected effects.
bootstrap_limits <- function(rule, estimate, kept, errors) {
  errors_at <- function(effect) {
    trials <- run_trials(rule, effect, errors)
    is_same <- trials$kept[, 1L] == kept[[1L]] & trials$kept[, 2L] == kept[[2L]]
    sweep(trials$estimate[is_same, , drop = FALSE], 2L, effect)
  }
  found <- errors_at(estimate)
  for (round in 1:2) {
    further <- if (nrow(found) > 0L) errors_at(estimate - colMeans(found))
    # Too few trials make the decision there to say more.
    if (NROW(further) < 40L) {
      break
    }
    found <- further
  }
  own <- rowMeans(found[, kept, drop = FALSE])
  mean(estimate[kept]) - stats::quantile(own, c(0.975, 0.025), names = FALSE)
}

bootstrap_row <- function(rule, effect, nsim = 10000L) {
  draw <- function(count) matrix(stats::rnorm(4L * count), count)
  trials <- run_trials(rule, effect, draw(nsim))
  errors <- draw(8000L)
  one <- function(i) {
    kept <- trials$kept[i, ]
    limits <- bootstrap_limits(rule, trials$estimate[i, ], kept, errors)
    truth <- mean(effect[kept])
    c(sum(1:2 * kept), limits[[1L]] < truth && truth < limits[[2L]], diff(limits))
  }
  results <- stats::na.omit(t(vapply(which(rowSums(trials$kept) > 0L), one, double(3L))))
  by_decision <- split(results[, 2L], results[, 1L])
  coverage <- vapply(by_decision[lengths(by_decision) > nsim / 20], mean, 0)
  naive_width <- 2 * qnorm(0.975) * stage_se / sqrt(ifelse(results[, 1L] == 3, 4, 3))
  c(100 * range(coverage), mean(results[, 3L]) / mean(naive_width), NA)
}

compare_intervals <- function(rule, effect) {
  design <- enrichment_design(
    c(0.5, 0.5),
    get(paste0("rule_", rule))(1),
    sizes = c(244, 488),
    sigma = 8,
    efficacy = c(Inf, qnorm(0.975)),
    closed = "simes"
  )
  methods <- c("cumau", "duality", "repeated", "naive")
  simulate <- function(null) {
    simulate_trials(design, effect, 1e5, method = methods, null = null, seed = 1)
  }
  at_null <- simulate(0)
  claims <- function(simulation) rowSums(simulation$power[-1L, c("power", "false_claim")])
  stuck <- 100 * (1 - claims(simulate(1e-9)) / claims(at_null))
  results <- tidy(at_null)
  row <- function(method) {
    own <- results[results$method %in% method, ]
    given <- own$coverage[own$decision == own$population & own$probability > 0.05]
    c(100 * range(given), own$width_ratio[own$decision == "overall"], stuck[methods == method])
  }
  rows <- rbind(t(vapply(methods, row, double(4L))), bootstrap = bootstrap_row(rule, effect))
  colnames(rows) <- c("lowest", "highest", "width", "limit_at_0")
  data.frame(rule, effect = toString(effect), method = rownames(rows), round(rows, 2L))
}

cat("Coverage given each decision of over 5% of trials, and the mean width over the naive one\n")
scenarios <- list(c(1.8, 1.8), c(1.8, 0), c(0, 0))
rows <- Map(compare_intervals, rep(c("best_z", "futility"), each = 3L), rep(scenarios, 2L))
print(do.call(rbind, rows), row.names = FALSE)

cat("\nPatients for 80% of claims on target, and the worst false claims in percent\n")
compare_tests <- function(rule, free_rule, claims, closed) {
  design <- function(rule, efficacy, sizes = c(330, 660)) {
    halves <- c(positive = 0.5, negative = 0.5)
    enrichment_design(
      halves,
      rule,
      sizes = sizes,
      sigma = 1,
      efficacy = efficacy,
      claims = claims,
      closed = closed
    )
  }
  planned <- suppressWarnings(design(rule, "obrien_fleming"))
  sized <- suppressWarnings(sample_size(
    planned,
    rbind(c(0.3, 0), c(0.3, 0.3)),
    claim = "target",
    seed = 1
  ))
  worst <- function(rule) 100 * worst_case(design(rule, planned$efficacy))$probability[[1L]]
  c(
    patients = max(sized$sizes),
    as_planned = worst(rule),
    going_on_with_the_best = worst(free_rule)
  )
}
two_claims <- list(
  rule_cases(z(negative) > 0.5 & z(full) > 0.5 ~ full, z(positive) > 0.5 ~ positive),
  rule_cases(z(full) > z(positive) ~ full, TRUE ~ positive),
  list("full", "positive")
)
three_claims <- list(
  rule_each(0.5),
  rule_cases(
    z(full) > max(z(positive), z(negative)) ~ full,
    positive > negative ~ positive,
    TRUE ~ negative
  ),
  list("full", "positive", "negative")
)
stricter <- replace(three_claims, 1L, list(rule_each(1.25)))
compare <- function(design, closed) do.call(compare_tests, c(design, list(closed)))
print(round(
  digits = 2L,
  rbind(
    `two claims, closed` = compare(two_claims, "dunnett"),
    `two claims, calibrated` = compare(two_claims, NULL),
    `three claims, closed` = compare(three_claims, "simes"),
    `three claims, calibrated` = compare(three_claims, NULL),
    `a stricter rule, closed` = compare(stricter, "simes"),
    `a stricter rule, calibrated` = compare(stricter, NULL)
  )
))
