# What is reported for each population, and how: shared by real and simulated trials.

adjust_labels <- c(none = "", bonferroni = "Bonferroni", sidak = "Sidak")

check_analysis <- function(level, method, alternative, null, adjust, conditioning) {
  list(
    level = check_level(level),
    method = check_choice(method, "method", names(method_table), several = TRUE),
    alternative = check_alternative(alternative),
    null = check_number(null, "null"),
    adjust = check_choice(adjust, "adjust", names(adjust_labels)),
    conditioning = check_choice(conditioning, "conditioning", c("stagewise", "cumulative"))
  )
}

# The error rate of each of `count` intervals.
adjusted_alpha <- function(analysis, count) {
  alpha <- 1 - analysis$level
  switch(
    analysis$adjust,
    none = alpha,
    bonferroni = alpha / count,
    sidak = -expm1(log1p(-alpha) / count)
  )
}

adjusted_p <- function(p, analysis, count) {
  switch(
    analysis$adjust,
    none = p,
    bonferroni = pmin(1, count * p),
    sidak = -expm1(count * log1p(-p))
  )
}

format_analysis <- function(analysis) {
  paste0(
    format_constant(100 * analysis$level),
    "% ",
    switch(
      analysis$alternative,
      two.sided = "confidence intervals",
      greater = "lower confidence bounds",
      less = "upper confidence bounds"
    ),
    if (analysis$adjust != "none") paste0(", ", adjust_labels[[analysis$adjust]], "-adjusted")
  )
}

# The chance with which each finite limit may miss.
tail_of <- function(alpha, analysis) {
  if (analysis$alternative == "two.sided") alpha / 2 else alpha
}
