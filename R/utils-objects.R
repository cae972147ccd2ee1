# Everything a user may save is a plain list with a format version. Raise the version when a
# stored field changes its meaning, and migrate older objects in `migration-steps.R`.
format_version <- 4L

new_object <- function(class, ...) {
  object <- list(format_version = format_version, ...)
  class(object) <- class
  object
}

object_makers <- c(
  cumau_rule = "a rule such as rule_futility(0)",
  cumau_endpoint = "an endpoint such as endpoint_time(median = 12)",
  cumau_recruitment = "a result of recruitment()",
  cumau_design = "a design from enrichment_design()",
  cumau_decision = "a decision from interim_decision()",
  cumau_fit = "a result of cumau_ci()",
  cumau_fit_summary = "a summary of a result of cumau_ci()",
  cumau_simulation = "a result of simulate_trials()",
  cumau_simulation_summary = "a summary of a result of simulate_trials()"
)

# Callers must go on with the result, which is `x` in the current format.
check_object <- function(x, class, arg = "x") {
  if (!inherits(x, class) || !is.list(x) || !is_number(x[["format_version"]])) {
    abort_argument(arg, object_makers[[class]], x)
  }
  if (x$format_version > format_version) {
    abort_cumau(
      "{.arg {arg}} was saved by a newer version of cumau, in format version {x$format_version}.",
      i = "This version reads formats up to {format_version}. Update cumau to open it."
    )
  }
  if (x$format_version < format_version) migrate(x, class) else x
}

# A data frame from columns of equal length, without the cost of `data.frame()`.
new_table <- function(columns) {
  attributes(columns) <- list(
    names = names(columns),
    class = "data.frame",
    row.names = .set_row_names(length(columns[[1L]]))
  )
  columns
}

# Joins lists of the same columns, end to end.
bind_columns <- function(parts) {
  do.call(Map, c(list(c), unname(parts)))
}
