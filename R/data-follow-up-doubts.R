# Cautions for follow-up that no end dates confirm.

# ADaM mostly counts entry as day 1, so there day 0 is no safe assumption.
warn_first_day_matters <- function(event_days, cuts, is_adam) {
  count <- sum((event_days - 1) %in% cuts)
  if (count > 0L && is_adam) {
    warn_cumau(
      "Nothing shows whether {.field AVAL} counts the day of entry as day 0 or day 1. It is taken
       as day 0, which puts {count} event{?s} on the day after a cut.",
      i = end_date_advice
    )
  }
}

warn_rounding_matters <- function(event_days, step, cuts, name) {
  count <- sum(abs(outer(event_days, cuts, `-`)) <= step + 1)
  if (step > 0 && count > 0L) {
    warn_cumau(
      "The times in {.field {name}} are rounded to {signif(step, 2L)} days, so {count} event{?s} may
       be on the wrong side of a cut.",
      i = end_date_advice
    )
  }
}

end_date_advice <- "Keep the end date in {.arg data} as {.field ADT}, which settles it."

# Follow-up may well be brief in a unit that `is_settled`, but it cannot far outlast the trial.
warn_implausible_follow_up <- function(follow_up, times, entry, cuts, is_settled) {
  elapsed <- follow_up$elapsed
  span <- cuts[[length(cuts)]] - min(entry$days)
  is_long <- isTRUE(stats::median(elapsed[!times$is_event]) > 10 * span)
  if (is_long || (!is_settled && is_too_short(elapsed, times$is_event, entry$days, cuts))) {
    warn_cumau(
      "Follow-up is implausibly {if (is_long) 'long' else 'short'} for the cuts: by
       {.field {times$name}} it reaches {format_statistic(max(elapsed))}, in a trial of
       {format_statistic(span)}{if (entry$is_dated) ' days' else ''}.",
      i = if (entry$is_dated) {
        "The times were taken to be in {format_unit(follow_up$length)}. Check that, and give their
         {.arg unit}."
      } else {
        "The times were taken to be in the unit of {.arg entry} and {.arg cuts}. If they are not,
         give those as dates, and the times' {.arg unit}."
      }
    )
  }
}

is_too_short <- function(elapsed, is_event, entry, cuts) {
  last_cut <- cuts[[length(cuts)]]
  # A last cut far in the future may only stand for all the data.
  expected <- min((last_cut - min(entry)) / 5, max(cuts[[1L]], entry) - min(entry))
  if (max(elapsed) >= expected) {
    return(FALSE)
  }
  # Follow-up is brief by design, as for death by day 28, if the times are whole days or end at a
  # fixed one, and even as weeks would run well past the last cut.
  has_fixed_end <- isTRUE(mean(elapsed[!is_event] == max(elapsed)) > 0.5)
  !(has_fixed_end || are_whole(elapsed)) || max(entry + 7 * elapsed) <= last_cut + 14
}
