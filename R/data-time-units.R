# The unit of an outcome's times, and the labels in a table that give it. A piece of evidence has
# the unit's `length` in days, and its `source` for messages.

unit_lengths <- c(
  secs = 1 / 86400,
  mins = 1 / 1440,
  hours = 1 / 24,
  days = 1,
  weeks = 7,
  months = 30.4375,
  years = 365.25
)

unit_spellings <- c(
  hours = "h|hr|hour",
  days = "d|dy|day",
  weeks = "w|wk|week",
  months = "mo|mon|mth|month",
  years = "y|yr|year"
)

# Months of 30 days are still months.
is_same_unit <- function(length, other) {
  abs(length / other - 1) < 0.02
}

# Other lengths that programs give a month or a year, and ones that only round the usual length.
unusual_lengths <- c(28, 30, 360)
rounded_lengths <- c(30.4, 30.44, 365 / 12, 365, 365.24)

# The days that the times were divided by, if they are exact enough to show it.
exact_length <- function(time, length) {
  others <- c(unusual_lengths, rounded_lengths)
  candidates <- c(length, if (rounding_step(time) == 0) others[is_same_unit(others, length)])
  Find(function(candidate) are_whole(time * candidate), candidates) %||% length
}

# The power of ten that the times were rounded to, or 0.
rounding_step <- function(time) {
  Find(function(step) are_whole(time / step), 10^-(0:4)) %||% 0
}

format_unit <- function(length) {
  name <- names(unit_lengths)[is_same_unit(unit_lengths, length)]
  if (length(name) == 1L && !name %in% c("months", "years")) {
    return(name)
  }
  paste(c(name, "units")[[1L]], "of", format_statistic(length), "days")
}

given_unit <- function(unit, is_dated) {
  if (is.null(unit)) {
    return(NULL)
  }
  unit <- check_choice(unit, "unit", c("days", "weeks", "months", "years"))
  if (!is_dated) {
    abort_cumau(
      "{.arg unit} is for {.arg cuts} that are dates. Numbers are in the outcome's own unit.",
      i = day_number_advice
    )
  }
  list(length = unit_lengths[[unit]], source = "`unit`")
}

day_number_advice <- "Convert day numbers with {.fn as.Date}: SAS's {.arg origin} is
  {.val 1960-01-01}, and Excel's {.val 1899-12-30}."

# What the outcome's `difftime` columns, and ADaM's labels of `AVAL`, say.
labelled_units <- function(patients, data, time, is_event) {
  factor_of <- function(values) conversion_factor(as.double(values), time, is_event)
  own <- patients$columns[intersect(all.vars(patients$outcome_expression), names(patients$columns))]
  own <- lapply(unname(own), plain_values)
  differences <- Filter(function(x) inherits(x, "difftime"), own)
  # Arithmetic keeps a difftime's label, so one that the formula makes counts only as it is.
  made <- surv_arguments(patients$outcome_expression)[["time"]]
  if (rlang::is_call(made, c("difftime", "as.difftime"))) {
    units <- attr(patients$outcome, "inputAttributes")$time$units
    differences <- lapply(units, function(units) as.difftime(time, units = units))
  }
  of_difftime <- function(values) {
    # Dividing a difference of dates into months leaves it labelled as days.
    if (units(values) != "days" || isTRUE(are_whole(as.double(values)))) {
      list(length = unit_lengths[[units(values)]] * factor_of(values), source = "the difftime")
    }
  }
  # `AVAL` may have been renamed.
  values <- analysis_values(patients, data)
  analysed <- if (is.null(values)) c(Filter(is.numeric, own), list(time)) else list(values)
  factor <- unlist(lapply(analysed, factor_of))[1L]
  label <- if (!is.null(factor)) analysis_unit(patients, data)
  label$length <- label$length * factor
  evidence <- c(lapply(differences, of_difftime), list(label))
  Filter(function(found) length(found$length) == 1L, evidence)
}

# How many of a column's units make one of the outcome's, or `NULL` if the times are not computed
# from it. Censored times may have been cut short.
conversion_factor <- function(values, time, is_event) {
  if (isTRUE(all(values == time))) {
    return(1)
  }
  values <- values[is_event]
  time <- time[is_event]
  if (isTRUE(stats::sd(values) * stats::sd(time) > 0 && stats::cor(values, time) > 1 - 1e-9)) {
    signif(stats::sd(values) / stats::sd(time), 12L)
  }
}

analysis_values <- function(patients, data) {
  values <- unclass(plain_values(optional_column(patients, data, "AVAL")))
  if (is.numeric(values)) as.double(values)
}

# ADaM gives the unit in `AVALU`, or in brackets in `PARAM`.
analysis_unit <- function(patients, data) {
  source <- "AVALU"
  labels <- optional_categories(patients, data, source)
  units <- match_units(labels, "^(%s)(s|[(]s[)])?[.]?$")
  if (anyNA(units)) {
    warn_cumau(
      "Cannot read {describe(labels[is.na(units)])} in {.field AVALU} as a unit of time.",
      i = "Write it as {.or {.val {names(unit_spellings)}}}."
    )
  }
  if (all(is.na(units))) {
    source <- "PARAM"
    units <- match_units(optional_categories(patients, data, source), "[(\\[](in )?(%s)s?[)\\]]")
  }
  units <- unique(units[!is.na(units)])
  if (length(units) > 1L) {
    abort_cumau(
      "{.field {source}} gives several units of time: {.val {units}}.",
      i = "Keep the rows of one parameter, in one unit."
    )
  }
  if (length(units) == 1L) list(length = unit_lengths[[units]], source = source)
}

match_units <- function(labels, pattern) {
  patterns <- sprintf(pattern, unit_spellings)
  match_one <- function(label) {
    names(unit_spellings)[vapply(patterns, grepl, NA, label, ignore.case = TRUE, perl = TRUE)][1L]
  }
  vapply(labels, match_one, "", USE.NAMES = FALSE)
}

# The first piece of `evidence`, if the others agree with it.
agreed_unit <- function(evidence, outcome_name) {
  evidence <- Filter(Negate(is.null), evidence)
  for (other in evidence[-1L]) {
    if (!is_same_unit(other$length, evidence[[1L]]$length)) {
      abort_cumau(
        "The times in {.field {outcome_name}} are in {format_unit(evidence[[1L]]$length)} by
         {evidence[[1L]]$source}, but in {format_unit(other$length)} by {other$source}.",
        i = "Correct the one that is wrong, or leave it out."
      )
    }
  }
  if (length(evidence) > 0L) evidence[[1L]]
}
