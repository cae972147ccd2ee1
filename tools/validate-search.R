# Checks the search for the worst case on random designs, by a longer search that shares neither its
# starts, its sampling nor its way of running a trial: this one evolves random effects through the
# simulator. Run it through tools/validate.sh. The optional argument is the number of designs.

library(cumau)
options(cli.progress_show_after = Inf)
internal <- asNamespace("cumau")
promise <- 0.025

random_design <- function(seed) {
  set.seed(seed)
  count <- c(2L, 3L, 2L, 3L, 1L)[[seed %% 5L + 1L]]
  looks <- sample(2:4, 1L)
  sign <- sample(c(1, -1), 1L)
  z <- sign * round(stats::runif(1L, -0.5, 1.5), 2L)
  effect <- z / 5
  gap <- round(stats::runif(1L, 0, 0.6), 2L) # nolint: object_usage_linter. The rules read it.
  rules <- list(
    rule_each(z),
    rule_cases(sign * z(full) > 2 ~ full, sign * z(full) > 0 ~ resize(full, 300)),
    rule_best_z(z),
    rule_futility(effect),
    rule_nested(effect),
    rule_contrast(effect / 2),
    rule_cases(abs(S1 - S2) < gap ~ full, sign * S1 > sign * S2 ~ S1, TRUE ~ resize(S2, 150)),
    rule_cases(sign * (S1 - S2) > gap ~ S1, TRUE ~ S2)
  )
  enrichment_design(
    prop.table(stats::runif(count, 0.3, 1)),
    rules[[sample.int(if (count == 1L) 2L else length(rules), 1L)]],
    sizes = cumsum(sample(50:200, looks)),
    sigma = stats::runif(count, 0.7, 1.4),
    benefit = if (sign > 0) "higher" else "lower",
    select_at = if (seed %% 2L == 0L) sample.int(looks - 1L, 1L),
    efficacy = if (seed %% 4L != 3L) sample(c("obrien_fleming", "pocock"), 1L)
  )
}

# A function for an error's share of all trials, at each row of effects, on the same errors.
error_rate <- function(design, error) {
  is_claim <- error == "false claim"
  side <- if (error == "upper limit") "less" else "greater"
  method <- if (is_claim) "naive" else "overall"
  analysis <- internal$check_analysis(1 - promise, method, side, 0, "none", "stagewise")
  plan <- internal$simulation_plan(design, analysis, claims_only = TRUE)
  cells <- internal$plan_cells(plan, design)
  weights <- vapply(plan$endings, function(ending) ending$weights[, 1L], design$prevalence)
  weights <- matrix(weights, length(design$prevalence))
  function(effects, nsim, seed) {
    tallies <- internal$run_scenarios(plan, effects, rep(seed, nrow(effects)), nsim, 2)
    is_null <- internal$benefit_sign(design) * effects %*% weights < 1e-12
    share <- function(i) {
      tally <- tallies[[i]]
      if (is_claim) {
        return(sum(tally$successes[is_null[i, ]]))
      }
      sum(tally$count) - sum(tally$covered[cells$method == "overall"])
    }
    vapply(seq_along(tallies), share, 0) / nsim
  }
}

# Puts some random populations' effects at exactly zero.
with_nulls <- function(effect, prevalence) {
  count <- length(effect)
  sets <- matrix(stats::runif(count * sample(0:count, 1L)) < 0.6, count) * prevalence
  if (any(sets > 0)) qr.resid(qr(sets), effect) else effect
}

largest_rate <- function(design, error) {
  rate <- error_rate(design, error)
  se <- internal$planned_se(design, 1L)
  scatter <- function(centres, spreads) {
    draw <- function(i) {
      effect <- centres[i, ] + spreads[[i]] * se * stats::rnorm(length(se))
      if (error == "false claim") with_nulls(effect, design$prevalence) else effect
    }
    do.call(rbind, lapply(seq_along(spreads), draw))
  }
  best_of <- function(effects, nsim, count) {
    effects[utils::head(order(-rate(effects, nsim, 1)), count), , drop = FALSE]
  }
  origin <- matrix(0, 100L * length(se), length(se))
  kept <- best_of(rbind(0, scatter(origin, rep_len(c(0.5, 1, 2, 4, 10), nrow(origin)))), 1e4, 10L)
  generations <- data.frame(
    spread = c(1, 0.6, 0.4, 0.2),
    nsim = c(3e4, 3e4, 1e5, 2e5),
    kept = c(10, 6, 4, 2)
  )
  for (i in seq_len(nrow(generations))) {
    parents <- kept[rep(seq_len(nrow(kept)), 2L * length(se)), , drop = FALSE]
    children <- scatter(parents, rep(generations$spread[[i]], nrow(parents)))
    kept <- best_of(rbind(kept, children), generations$nsim[[i]], generations$kept[[i]])
  }
  max(rate(rbind(0, kept), 1.5e6, 2))
}

check_design <- function(seed) {
  design <- random_design(seed)
  errors <- c("false claim", "lower limit", "upper limit")
  is_promised <- c(!is.null(design$alpha), TRUE, TRUE)
  rates <- replace(
    rep(NA, 3L),
    is_promised,
    vapply(errors[is_promised], largest_rate, 0, design = design)
  )
  message(
    seed,
    ": ",
    length(design$prevalence),
    " subgroups, ",
    design$rule$kind,
    ", ",
    toString(round(rates, 4L))
  )
  stats::setNames(rates, errors)
}

count <- as.integer(c(commandArgs(trailingOnly = TRUE), 50L)[[1L]])
rates <- vapply(seq_len(count), check_design, double(3L))
print(round(t(apply(rates, 1L, stats::quantile, c(0, 0.5, 1), na.rm = TRUE)), 4L))

# Where `k` is above 1, the overall interval and the verdict can disagree.
calibrated <- Filter(function(design) !is.null(design$alpha), lapply(seq_len(count), random_design))
k_of <- function(design) {
  side <- if (design$benefit == "higher") "greater" else "less"
  internal$overall_margins(design, list(alternative = side), promise)$k
}
k <- vapply(calibrated, k_of, 0)
cat(sprintf(
  "k is above 1 in %d of %d calibrated designs, up to %.3f\n",
  sum(k > 1),
  length(k),
  max(k)
))
quit(status = as.integer(max(rates, na.rm = TRUE) > promise + 0.001))
