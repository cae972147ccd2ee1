# Checks of single arguments. Each returns the value as the rest of the package expects it.

# Refuses anything in the caller's `...`, and any of its arguments left without a value.
check_call <- function(caller = parent.frame()) {
  arguments <- formals(sys.function(sys.parent()))
  own <- names(arguments)[names(arguments) != "..."]
  if (length(own) < length(arguments) && eval(quote(...length()), caller) > 0L) {
    abort_surplus(eval(quote(...names()), caller)[1L], own)
  }
  for (name in own[vapply(arguments[own], is.symbol, NA)]) {
    if (identical(arguments[[name]], rlang::missing_arg()) && eval(call("missing", name), caller)) {
      abort_cumau("{.arg {name}} is missing, and has no default.")
    }
  }
}

abort_surplus <- function(given, own) {
  if (!isTRUE(nzchar(given, keepNA = TRUE))) {
    abort_cumau("Too many unnamed arguments.", i = "Those after {.arg ...} must be named.")
  }
  abort_cumau("There is no argument {.arg {given}}.", i = "The arguments are {.arg {own}}.")
}

# A method of another package's generic must accept what that generic's callers pass, but never
# ignores it in silence. What would have changed the numbers is an error.
check_method_call <- function(caller = parent.frame()) {
  own <- setdiff(names(formals(sys.function(sys.parent())))[-1L], "...")
  names <- eval(quote(...names()), caller) %||% character(eval(quote(...length()), caller))
  for (given in setdiff(names, generic_arguments)) {
    if (given %in% c("exponentiate", "level", "conf.level")) {
      abort_cumau(
        "This method has no argument {.arg {given}}.",
        i = "For a result of {.fn cumau_ci}, {.fn tidy} and {.fn confint} take it. To print or plot
             ratios or another level, give {.fn cumau_ci} {.arg measure} or {.arg level}."
      )
    }
    meant <- own[which(utils::adist(given, own, ignore.case = TRUE) <= 2L)]
    if (length(meant) > 0L) {
      abort_cumau("There is no argument {.arg {given}}.", i = "Did you mean {.arg {meant[[1L]]}}?")
    }
    warn_cumau(
      "This method ignores the argument {.arg {if (given %in% c('', NA)) '...' else given}}."
    )
  }
}

# What broom's users and `data.frame()` pass, and which changes nothing here.
generic_arguments <- c(
  "conf.int",
  "optional",
  "row.names",
  "stringsAsFactors",
  "check.names",
  "validRN"
)

abort_argument <- function(arg, expected, x, ...) {
  abort_cumau("{.arg {arg}} must be {expected}, not {describe(x)}.", ...)
}

# For arguments in which users may write a bare name or condition, which R cannot evaluate.
force_argument <- function(x, arg, expected) {
  tryCatch(x, error = function(problem) {
    abort_cumau("{.arg {arg}} must be {expected}.", parent = problem)
  })
}

is_number <- function(x) {
  is.numeric(x) && length(x) == 1L && is.finite(x)
}

# R's bare `NA` is logical, but users mean a missing number by it.
is_numeric_or_na <- function(x) {
  is.numeric(x) || (is.logical(x) && all(is.na(x)))
}

check_number <- function(x, arg) {
  if (!is_number(x)) {
    abort_argument(arg, "one finite number", x)
  }
  as.double(x)
}

check_positive <- function(x, arg) {
  if (!is_number(x) || x <= 0) {
    abort_argument(arg, "one positive number", x)
  }
  as.double(x)
}

check_whole <- function(x, arg, least = 1, most = .Machine$integer.max) {
  if (!is_number(x) || x != round(x) || x < least || x > most) {
    abort_argument(
      arg,
      paste("a whole number from", format_count(least), "to", format_count(most)),
      x
    )
  }
  as.double(x)
}

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    abort_argument(arg, "TRUE or FALSE", x)
  }
  isTRUE(x)
}

check_choice <- function(x, arg, choices, several = FALSE) {
  if (!is.character(x) || length(x) == 0L || (!several && length(x) > 1L) || !all(x %in% choices)) {
    abort_argument(arg, paste(if (several) "any of" else "one of", describe(choices)), x)
  }
  unique(x)
}

check_alternative <- function(alternative) {
  check_choice(alternative, "alternative", c("two.sided", "greater", "less"))
}

check_engine <- function(engine) {
  check_choice(engine, "engine", c("rust", "R"))
}

# A vector of numbers that are missing or lie strictly between `above` and `below`.
# Only the extremes are compared, so that long vectors are not copied.
check_range <- function(x, arg, expected, above = -Inf, below = Inf, ...) {
  x <- check_numeric(x, arg)
  if (min(x, Inf, na.rm = TRUE) <= above || isTRUE(max(x, -Inf, na.rm = TRUE) >= below)) {
    abort_argument(arg, expected, x[which(x <= above | x >= below)], ...)
  }
  x
}

check_numeric <- function(x, arg) {
  if (!is_numeric_or_na(x)) {
    abort_argument(arg, "numeric", x)
  }
  as.double(x)
}

check_finite <- function(x, arg) {
  check_range(x, arg, "finite")
}

check_levels <- function(level) {
  check_range(level, "level", "between 0 and 1", 0, 1, i = "For a 95% interval, use 0.95.")
}

check_level <- function(level) {
  check_levels(check_number(level, "level"))
}
