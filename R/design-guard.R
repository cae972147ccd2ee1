# The statistic that `efficacy` is compared with. What a look has `seen` of every subgroup is its
# `estimate` and `se` and, if its test is guarded, these fields, each missing where unknown.
guard_fields <- c("null_se", "look_df")

# As the core takes it.
guard_at <- function(seen) {
  known <- function(field, otherwise) {
    values <- seen[[field]] %||% (NA * seen$se)
    as.double(ifelse(is.na(values), otherwise, values))
  }
  list(null_se = known("null_se", seen$se), df = known("look_df", Inf))
}

unguarded <- function(seen) {
  seen[setdiff(names(seen), guard_fields)]
}

# A population's `estimate`, and the `se` and `df` with which the test judges it.
tested_target <- function(seen, members, design) {
  weights <- mean_weights(members, design$prevalence)
  guard <- guard_at(seen)
  observed <- weighted_sum(weights, seen$estimate, seen$se)
  list(
    estimate = observed[["estimate"]],
    se = max(observed[["se"]], weighted_sum(weights, seen$estimate, guard$null_se)[["se"]]),
    df = satterthwaite_df(weights, seen$se, guard$df)
  )
}

tested_z <- function(seen, members, design) {
  target <- tested_target(seen, members, design)
  z_for((target$estimate - design$null) / target$se, target$df)
}

# A subgroup without `df` has a known variance.
satterthwaite_df <- function(weights, se, df) {
  shares <- (weights * se / weighted_sum(weights, se, se)[["se"]])^2
  1 / sum(shares^2 / df, na.rm = TRUE)
}

# The value that has, with `df` degrees of freedom, the tail that `z` has in a normal law.
t_for <- function(z, df) {
  if (df == Inf) z else -sign(z) * stats::qt(pnorm(-abs(z), log.p = TRUE), df, log.p = TRUE)
}

z_for <- function(t, df) {
  if (df == Inf) t else -sign(t) * qnorm(stats::pt(-abs(t), df, log.p = TRUE), log.p = TRUE)
}
