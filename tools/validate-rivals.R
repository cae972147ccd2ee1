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
  list(kept = kept, estimate = truth + stage_se * (errors[, 1:2] + sqrt(gain) * errors[, 3:4]) / (1 + gain))
}

# Our own reading of the paper's account of Magnusson and Turnbull's double bootstrap, and not their
# code. Twice, the naive estimates are corrected by their bias in simulated trials that make the same
# decision. The limits then come from the errors of such trials at the corrected effects.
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
  simulate <- function(null) simulate_trials(design, effect, 1e5, method = methods, null = null, seed = 1)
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

cat("Coverage given each decision that over 5% of trials make, and the mean width over the naive one\n")
scenarios <- list(c(1.8, 1.8), c(1.8, 0), c(0, 0))
rows <- Map(compare_intervals, rep(c("best_z", "futility"), each = 3L), rep(scenarios, 2L))
print(do.call(rbind, rows), row.names = FALSE)

cat("\nPatients for 80% of claims on target, and the worst false claims in percent\n")
planned_rule <- rule_cases(z(negative) > 0.5 & z(full) > 0.5 ~ full, z(positive) > 0.5 ~ positive)
free_rule <- rule_cases(z(full) > z(positive) ~ full, TRUE ~ positive)
compare_tests <- function(closed) {
  design <- function(rule = planned_rule, sizes = c(330, 660), efficacy = "obrien_fleming") {
    halves <- c(positive = 0.5, negative = 0.5)
    claims <- list("full", "positive")
    enrichment_design(halves, rule, sizes = sizes, sigma = 1, efficacy = efficacy, claims = claims, closed = closed)
  }
  planned <- design()
  sized <- sample_size(planned, rbind(c(0.3, 0), c(0.3, 0.3)), claim = "target", seed = 1)
  worst <- function(...) 100 * worst_case(design(..., efficacy = planned$efficacy))$probability[[1L]]
  c(
    final_boundary = planned$efficacy[[2L]],
    patients = max(sized$sizes),
    as_planned = worst(),
    always_goes_on_with_the_better = worst(free_rule),
    # A closed test's weights would stay the planned ones, which a design cannot say.
    and_first_look_40_percent_late = if (is.null(closed)) worst(free_rule, c(462, 660)) else NA
  )
}
print(round(cbind(calibrated = compare_tests(NULL), closed = compare_tests("dunnett")), 2L))
