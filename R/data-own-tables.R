# Tables from the user's own models, whose other columns can show that `estimate` or `se` is not
# what the package takes it for.

check_own_table <- function(table, arg) {
  keys <- bare_names(table)
  is_numeric <- vapply(table, is.numeric, NA)
  column <- function(names) {
    position <- match(TRUE, is_numeric & keys %in% names)
    if (!is.na(position)) as.double(plain_values(table[[position]]))
  }
  se <- column("se") %||% column("stderror")
  robust <- column(robust_se_names)
  if (!is.null(se) && any(abs(robust / se - 1) > 1e-6, na.rm = TRUE)) {
    # Whoever made a column `se` may have chosen it; broom's `std.error` is just there.
    report <- if ("se" %in% keys) warn_cumau else abort_cumau
    report(
      "{.arg {arg}} has {.field {names(table)[keys %in% robust_se_names]}} beside another standard
       error, which is the one that would be used.",
      i = "Give the one that the analysis used as {.field se}, and leave the other out."
    )
  }
  estimate <- column("estimate")
  if (!is.null(se) && !is.null(estimate)) {
    check_not_exponentiated(estimate, robust %||% se, column, arg)
  }
}

robust_se_names <- c("robustse", "serobust", "robuststderror", "robuststderr")

# broom exponentiates the estimate and its limits, but neither the standard error nor the test.
check_not_exponentiated <- function(estimate, se, column, arg) {
  statistic <- column(c("statistic", "z", "zvalue", "zratio"))
  p_value <- column(c("pvalue", "p", "prz"))
  low <- column(c("conflow", "lower", "lower95"))
  high <- column(c("confhigh", "upper", "upper95"))
  if (length(c(statistic, p_value, low, high)) == 0L) {
    return()
  }
  # How many standard errors each column is from what it would be, if `link` gave the effect.
  misses <- function(link) {
    z <- link(estimate) / se
    nearest <- function(values, miss) do.call(pmin, lapply(values, miss))
    list(
      `test statistics` = abs(statistic - z),
      `p-values` = nearest(1:2, function(sides) {
        abs(stats::qnorm(probabilities(p_value) / sides, lower.tail = FALSE) - abs(z))
      }),
      limits = nearest(stats::qnorm(c(0.9, 0.95, 0.975, 0.995)), function(quantile) {
        abs(link(low) / se - z + quantile) + abs(link(high) / se - z - quantile)
      })
    )
  }
  shows_ratios <- function(as_given, as_ratio) {
    is_known <- is.finite(as_given)
    fits_ratio <- (as_ratio < 0.05 & as_given > 0.1 + 5 * as_ratio)[is_known] %in% TRUE
    # One row is enough if it is exact, as when only some models were exponentiated.
    any(fits_ratio) && (all(fits_ratio) || any(as_ratio[is_known][fits_ratio] < 1e-8))
  }
  as_log <- function(x) log(pmax(as.double(x), 0))
  evidence <- names(Filter(isTRUE, Map(shows_ratios, misses(identity), misses(as_log))))
  if (length(evidence) > 0L) {
    abort_cumau(
      "Column {.field estimate} of {.arg {arg}} seems to hold ratios: its {evidence} fit
       {.code log(estimate)}, not {.code estimate}.",
      i = "Give the logarithms, as {.code tidy(exponentiate = FALSE)} does, and name the
           {.arg measure}."
    )
  }
}

probabilities <- function(x) {
  replace(as.double(x), which(x <= 0 | x > 1), NA)
}
