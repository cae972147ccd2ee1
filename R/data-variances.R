# Signs that one variance for both arms misleads.

# Brown and Forsythe's test, which skewed outcomes do not mislead.
check_residual_variances <- function(residuals, treated, sample) {
  n <- sample$counts$n
  p_value <- function() {
    arms <- list(residuals[treated == 0], residuals[treated == 1])
    spreads <- lapply(arms, function(arm) abs(arm - stats::median(arm)))
    variance <- sum((n - 1) * vapply(spreads, stats::var, 0)) / (sum(n) - 2)
    statistic <- diff(vapply(spreads, mean, 0)) / sqrt(variance * sum(1 / n))
    2 * stats::pt(-abs(statistic), sum(n) - 2)
  }
  warn_unequal_variances(
    n,
    sum_by_arm(residuals^2, treated) / (n - 1),
    function() p_value() < 0.005,
    sample$subgroup,
    "Give {.code variance = \"robust\"}, which lets the arms differ."
  )
}

# Summaries allow only the F test, which heavy tails mislead, so it is held to a stricter level.
check_summary_variances <- function(arms, subgroup) {
  is_evident <- function() {
    below <- stats::pf((arms$sd[[1L]] / arms$sd[[2L]])^2, arms$n[[1L]] - 1, arms$n[[2L]] - 1)
    2 * min(below, 1 - below) < 0.001
  }
  warn_unequal_variances(
    arms$n,
    arms$sd^2,
    is_evident,
    subgroup,
    "Give {.fn cumau_ci} a table with Welch's standard errors, or give the patients to
     {.fn look_estimates} with {.code variance = \"robust\"}."
  )
}

# Pooling is harmless unless the arms differ in both size and variance. An error of 5% in the
# standard error moves the coverage of a 95% interval by about a point.
warn_unequal_variances <- function(n, variances, is_evident, subgroup, advice) {
  if (min(n) < 2 || max(n) < 1.1 * min(n)) {
    return()
  }
  pooled <- sum((n - 1) * variances) / (sum(n) - 2) * sum(1 / n)
  ratio <- sqrt(pooled / sum(variances / n))
  if (isTRUE(abs(log(ratio)) > log(1.05) && is_evident())) {
    warn_cumau(
      "In {.val {subgroup}}, the arms differ in size ({format_count(n)}) and in standard deviation
       ({signif(sqrt(variances), 3L)}), so one variance for both makes the standard error about
       {round(100 * abs(ratio - 1))}% too {if (ratio < 1) 'small' else 'large'}.",
      i = advice
    )
  }
}
