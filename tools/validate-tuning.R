# tune_design() against the best designs that are known, and on random problems.
# Run it through tools/validate.sh. The argument is the number of random problems.

library(cumau)
options(cli.progress_show_after = Inf, width = 120L)
problems <- as.integer(c(commandArgs(trailingOnly = TRUE), 30)[[1L]])
halves <- c(positive = 0.5, negative = 0.5)
scenarios <- rbind(c(0.3, 0), c(0.3, 0.3), c(0, 0))
tune <- function(...) suppressMessages(suppressWarnings(tune_design(...)))
mean_cost <- function(design, when = "cost_after") sum(design$tuning$weight * design$tuning[[when]])

guess <- function(sizes = c(330, 660), at = c(0.5, 0.5, 0.5), efficacy = "obrien_fleming", ...) {
  rule <- eval(bquote(rule_cases(
    z(negative) > .(at[[1L]]) & z(full) > .(at[[2L]]) ~ full,
    z(positive) > .(at[[3L]]) ~ positive
  )))
  enrichment_design(halves, rule, sizes = sizes, sigma = 1, efficacy = efficacy, ...)
}

# On a million fresh trials. False claims are at the worst effects that a search finds, with any
# bound for futility overruled.
confirm <- function(design, effect, power, most, ...) {
  tuned <- tune(design, effect, power, seed = 1, ...)
  fresh <- simulate_trials(tuned, effect, 1e6, method = "naive", seed = 2)
  unbound <- replace(tuned, "futility", list(NULL))
  worst <- unlist(worst_case(unbound)[1L, -(1:3)])
  errors <- simulate_trials(unbound, rbind(worst, effect), 1e6, method = "naive", seed = 3)$power
  on_target <- fresh$targeting$on_target[fresh$targeting$test == "design"]
  found <- data.frame(
    cost = mean(fresh$patients),
    most = most,
    power = 100 * min(on_target[rowSums(effect) > 0]),
    false_claims = 100 * max(errors$false_claim[errors$test == "design"])
  )
  found$passes <- found$cost <= most &&
    found$power >= 100 * power - 0.5 &&
    found$false_claims <= 102 * design$alpha
  found
}

# Rosenblum, Fang and Liu's problem.
both <- one <- 0.5
their_rule <- rule_cases(
  z(S1) > both & z(S2) > both ~ full,
  z(S1) >= z(S2) & z(S1) > one ~ resize(S1, 150),
  z(S2) > one ~ resize(S2, 150)
)
theirs <- function(...) {
  enrichment_design(c(0.5, 0.5), their_rule, sizes = c(100, 200), sigma = 1, alpha = 0.05, ...)
}
by_simes <- theirs(efficacy = "pocock", closed = "simes")
each_its_own <- theirs(claims = list("full", "S1", "S2"), efficacy = list(full = 2, S1 = 2, S2 = 2))
corners <- 0.465 * rbind(c(0, 0), c(1, 0), c(0, 1), c(1, 1))
at_their_sizes <- function(design, power, most) {
  confirm(design, corners, power, most, vary = c("rule", "efficacy", "futility"))
}

# One subgroup and two looks, with an effect of 0.3 and of none. Given the first look's share and
# its boundaries, the last boundary and the size follow by quadrature.
least_by_quadrature <- function() {
  cost_of <- function(share, early, futility) {
    claims <- function(final, drift, from) {
      later <- function(z) {
        stats::dnorm(z - drift * sqrt(share)) *
          stats::pnorm((sqrt(share) * z - final) / sqrt(1 - share) + drift * sqrt(1 - share))
      }
      stats::pnorm(drift * sqrt(share) - early) + stats::integrate(later, from, early)$value
    }
    final <- stats::uniroot(function(z) claims(z, 0, -Inf) - 0.025, c(1, 9), tol = 1e-7)$root
    drift <- stats::uniroot(function(d) claims(final, d, futility) - 0.8, c(0, 30), tol = 1e-7)$root
    goes_on <- function(mean) stats::pnorm(early - mean) - stats::pnorm(futility - mean)
    (2 * drift / 0.3)^2 * (share + (1 - share) * mean(goes_on(c(0, drift * sqrt(share)))))
  }
  grid <- expand.grid(seq(0.3, 0.6, 0.01), seq(2.1, 2.8, 0.05), seq(0.3, 1.2, 0.05))
  min(mapply(cost_of, grid[[1L]], grid[[2L]], grid[[3L]]))
}
alone <- enrichment_design(1, sizes = 1:2, sigma = 1, efficacy = "obrien_fleming")
exact <- least_by_quadrature()

known <- rbind(
  `closed, two looks` = confirm(guess(closed = "dunnett"), scenarios, 0.8, 1.02 * 468),
  `closed, three looks` = confirm(
    guess(c(220, 440, 660), closed = "dunnett", select_at = 1),
    scenarios,
    0.8,
    1.02 * 426
  ),
  calibrated = confirm(guess(), scenarios, 0.8, 1.03 * 549),
  `Rosenblum, Fang and Liu, 58%` = at_their_sizes(by_simes, 0.58, 144),
  `Rosenblum, Fang and Liu, 70%` = at_their_sizes(by_simes, 0.7, 181),
  `the same, calibrated, 58%` = at_their_sizes(each_its_own, 0.58, 1.1 * 127.6),
  `the same, calibrated, 70%` = at_their_sizes(each_its_own, 0.7, 1.1 * 154.4),
  `one subgroup` = confirm(alone, rbind(0.3, 0), 0.8, 1.01 * exact)
)
print(known, digits = 4L)
cat("The best for one subgroup, by quadrature, is", round(exact, 1L), "\n")

starts <- list(
  guess(closed = "dunnett"),
  guess(c(100, 1000), c(0, 0, 0), "pocock", closed = "dunnett"),
  guess(c(900, 1000), c(2, 2, 2), closed = "dunnett"),
  guess(c(20, 60), c(-1, 2.5, -2), c(4, 2), alpha = 0.025, closed = "dunnett"),
  guess(c(2000, 5000), c(2.5, -2, 1.5), futility = 1, closed = "dunnett")
)
ends <- unlist(Map(
  function(start, seed) mean_cost(tune(start, scenarios, seed = seed)),
  starts,
  1:5
))
cat("Five starts end at", toString(round(ends, 1L)), "\n")

random_problem <- function() {
  pick <- function(...) sample(list(...), 1L)[[1L]]
  count <- pick(1L, 2L, 2L, 2L, 3L)
  looks <- pick(2L, 2L, 3L)
  kind <- pick("sigma", "mean", "risk", "time")
  sign <- if (kind == "time") -1 else pick(1, -1)
  size <- stats::runif(1L, 0.25, 0.6) * switch(kind, risk = 0.35, time = 1.2, 1)
  rule <- if (count > 1L) {
    pick(rule_each(sign * 0.5), rule_best_z(sign), rule_futility(sign * size / 4), rule_nested(0))
  }
  design <- enrichment_design(
    prop.table(stats::runif(count, 1, 3)),
    rule,
    sizes = 150 * seq_len(looks),
    sigma = if (kind == "sigma") 1,
    endpoint = switch(
      kind,
      mean = endpoint_mean(1, delay = pick(0, 2, 6), dropout = 0.1),
      risk = endpoint_risk(stats::runif(count, 0.25, 0.5), delay = 1),
      time = endpoint_time(stats::runif(count, 8, 20))
    ),
    recruitment = if (kind != "sigma") recruitment(25, patients = if (kind == "time") 300 * looks),
    allocation = pick(1, 1, 2),
    benefit = if (sign > 0) "higher" else "lower",
    select_at = if (count > 1L) pick(NULL, 1L),
    efficacy = pick("obrien_fleming", "pocock"),
    closed = if (count == 3L) "simes" else pick(NULL, "simes")
  )
  effect <- sign * size * unique(rbind(seq_len(count) == 1L, if (pick(TRUE, TRUE, FALSE)) 1, 0))
  list(
    design,
    effect,
    pick(0.8, 0.9),
    cost = pick("patients", if (kind == "sigma") "patients" else "months")
  )
}

review <- function(seed) {
  set.seed(seed)
  problem <- suppressWarnings(random_problem())
  seconds <- system.time(
    tuned <- tryCatch(do.call(tune, c(problem, seed = seed)), cumau_error = identity)
  )[["elapsed"]]
  if (inherits(tuned, "error")) {
    cat("Problem", seed, "is refused:", gsub("\\s+", " ", conditionMessage(tuned)), "\n")
    return(NULL)
  }
  fresh <- suppressWarnings(simulate_trials(tuned, problem[[2L]], 4e4, method = "naive", seed = 0))
  on_target <- fresh$targeting$on_target[fresh$targeting$test == "design"]
  data.frame(
    seed = seed,
    seconds = seconds,
    had_power = min(tuned$tuning$power_before, na.rm = TRUE) > problem[[3L]] - 0.007,
    saved = 100 * (1 - mean_cost(tuned) / mean_cost(tuned, "cost_before")),
    spare_power = 100 * (min(on_target[!is.na(tuned$tuning$target)]) - problem[[3L]]),
    false_claims = 100 * max(fresh$power$false_claim[fresh$power$test == "design"]),
    cautions = toString(substr(tuned$cautions, 1L, 28L))
  )
}
random <- do.call(rbind, lapply(seq_len(problems), review))
if (problems > 0L) {
  print(random, digits = 3L, right = FALSE, row.names = FALSE)
  print(summary(random[random$had_power, "saved"]))
}

is_sound <- with(random, all(saved[had_power] >= 0, spare_power > -1, false_claims < 2.8))
quit(status = as.integer(!all(known$passes, max(ends) <= 1.01 * min(ends), is_sound)))
