# What the guarded test needs of each estimate: its own degrees of freedom, and for a binary outcome
# its standard error at the null effect. Neither uses later data.

# `se`, times the factor by which the arms' `counts` say that it would differ if the effect were
# `null`. So any gain from covariates stays. It is `NA` unless the outcome is binary.
null_se_of <- function(se, counts, measure, null = 0) {
  if (anyNA(unlist(counts[c("n", "events")])) || !can_be_binary(measure)) {
    return(NA_real_)
  }
  observed <- wald_se(counts, measure)
  expected <- sqrt(sum(patient_variance(null_risks(counts, measure, null), measure) / counts$n))
  if (observed > 0) se * expected / observed else max(se, expected)
}

# The arms' likeliest risks, among those whose effect is `null` (Farrington and Manning).
null_risks <- function(counts, measure, null) {
  if (null == 0) {
    return(rep(sum(counts$events) / sum(counts$n), 2L))
  }
  scale <- risk_scale(measure)
  shifted <- function(risk, by) pmin(pmax(scale$inverse(scale$link(risk) + by), 0), 1)
  risks <- function(control) c(control, shifted(control, null))
  likelihood <- function(control) sum(stats::dbinom(counts$events, counts$n, risks(control), TRUE))
  possible <- shifted(c(0, 1), -null)
  if (diff(possible) == 0) {
    abort_cumau("No {estimate_label(measure)} can be the design's {.arg null}, {null}.")
  }
  risks(stats::optimize(likelihood, possible, maximum = TRUE, tol = 1e-10)$maximum)
}

# For each row of a table that this package made, its `measure`, `counts` by arm, any `df`, and
# any estimate from its stage `alone`.
row_origins <- function(table) {
  memory <- current_memory(table)
  origin <- function(row) {
    arms <- memory$counts[2L * row - 1:0, ]
    counts <- list(n = arms$patients, events = arms$events)
    list(
      measure = memory$measure,
      counts = counts,
      df = memory[["df"]][row],
      alone = memory[["alone"]][[row]]
    )
  }
  if (length(memory$measure) == 1L) lapply(seq_len(nrow(table)), origin)
}

# The report with `null_se` and `look_df` for every subgroup: from its columns, or else from what
# its table remembers.
with_guard <- function(report, null) {
  if (!any(c("origin", "df", guard_fields) %in% names(report))) {
    return(report)
  }
  column <- function(name) report[[name]] %||% (NA * report$estimate)
  guard <- lapply(stats::setNames(nm = guard_fields), column)
  df <- column("df")
  for (i in which(lengths(report$origin) > 0L)) {
    origin <- report$origin[[i]]
    if (null != 0 || is.na(guard$null_se[[i]])) {
      guard$null_se[[i]] <- null_se_of(report$se[[i]], origin$counts, origin$measure, null)
    }
    df[[i]] <- origin[["df"]] %||% earlier_df(df[[i]], origin)
  }
  guard$look_df <- ifelse(is.na(guard$look_df), df, guard$look_df)
  replace(report, guard_fields, guard)
}

# Tables from version 0.3.0 have only the last look's `df`, which an earlier look's counts bound.
earlier_df <- function(df, origin) {
  most <- if (is_timed(origin)) sum(origin$counts$events) - 1 else sum(origin$counts$n) - 2
  if (is.finite(df) && !is.na(most)) min(df, max(most, 1)) else df
}

# The guard of an inverse-variance mean of two stages, whose standard error is `se`.
pool_guards <- function(first, second, se) {
  if (all(is.na(c(first$null_se, first$look_df, second$null_se, second$look_df)))) {
    return(first[guard_fields])
  }
  guards <- lapply(list(first, second), guard_at)
  shares <- list((se / first$se)^2, (se / second$se)^2)
  total <- function(part) Reduce(`+`, Map(part, shares, guards))
  df <- 1 / total(function(share, guard) share^2 / guard$df)
  null_se <- se * sqrt(total(function(share, guard) (share * guard$null_se / se)^2))
  list(
    null_se = replace(null_se, is.na(first$null_se) & is.na(second$null_se), NA),
    look_df = replace(df, is.na(first$look_df) & is.na(second$look_df), NA)
  )
}

# The column `null_se` of `look_estimates()` is for an effect of 0, and only counts can move it.
check_guard_at_null <- function(report, design) {
  is_stranded <- !all(is.na(report$null_se)) && length(unlist(report$origin)) == 0L
  if (is_stranded && design$null != 0 && design$statistic == "guarded") {
    warn_cumau(
      "The guarded test takes the column {.field null_se} as it stands, as the table has no counts
       from which to find it at the design's null effect, {format_statistic(design$null)}.",
      i = "{.fn look_estimates} gives that column for an effect of 0. Pass its table on unedited."
    )
  }
}
