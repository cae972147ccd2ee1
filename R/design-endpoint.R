#' Describe a trial's endpoint
#'
#' An endpoint takes the place of `sigma` in [enrichment_design()], and gives the design its
#' measure. [simulate_trials()] and [sample_size()] then simulate patients, and an analysis on
#' another measure is an error.
#'
#' Effects, thresholds and `null` stay on the estimates' scale, so **a ratio is given as its
#' logarithm**: `log(0.6)`. A number that looks like a ratio without it gets a caution. Everything
#' is printed as the ratio.
#'
#' `sizes` count outcomes, or events. The planned standard errors, on which calibration rests, are
#' those at the design's `null`, from each subgroup's own spread or risk. Events fall to the
#' subgroups as their hazards and the [recruitment()] imply.
#'
#' @param sd,control,median The standard deviation; the risk under control; or the median months to
#'   an event under control. Each is one value, or one a subgroup, matched by name if it has names.
#'   `median = NULL` is an unknown one that the subgroups share, for a design without `recruitment`.
#' @param ... Must be empty: later arguments are given by name.
#' @param measure `"risk_difference"`, `"log_risk_ratio"` or `"log_odds_ratio"`.
#' @param delay The months from a patient's entry until the outcome is known.
#' @param dropout The share of patients who never have an outcome, and are replaced. For a time to
#'   an event, the share lost in a year. It is the same in both arms, and unrelated to the outcome.
#' @param shape That of the Weibull law: 1 for a constant hazard, and more for a rising one. The
#'   arms' hazards are proportional.
#' @return A `cumau_endpoint`.
#' @seealso [recruitment()], and `vignette("planning")` for other measures.
#' @examples
#' enrichment_design(
#'   c(positive = 0.5, negative = 0.5), rule_futility(log(0.9)), sizes = c(100, 300),
#'   endpoint = endpoint_time(median = c(positive = 18, negative = 12), dropout = 0.05)
#' )
#' endpoint_risk(0.3, measure = "log_risk_ratio", delay = 3)
#' @name endpoints
NULL

#' @rdname endpoints
#' @export
endpoint_mean <- function(sd, ..., delay = 0, dropout = 0) {
  check_call()
  sd <- check_amounts(sd, "sd", "positive and finite")
  new_endpoint("mean_difference", dropout, sd = sd, delay = check_delay(delay))
}

#' @rdname endpoints
#' @export
endpoint_risk <- function(control, ..., measure = "risk_difference", delay = 0, dropout = 0) {
  check_call()
  control <- check_amounts(control, "control", "a risk between 0 and 1, such as 0.3", below = 1)
  measure <- check_choice(measure, "measure", Filter(can_be_binary, names(measures)))
  new_endpoint(measure, dropout, control = control, delay = check_delay(delay))
}

#' @rdname endpoints
#' @export
endpoint_time <- function(median, ..., shape = 1, dropout = 0) {
  check_call()
  if (!is.null(median)) {
    median <- check_amounts(median, "median", "a positive number of months", below = 1e6)
  }
  if (!is_number(shape) || shape < 0.1 || shape > 10) {
    abort_argument("shape", "one number from 0.1 to 10", shape)
  }
  new_endpoint("log_hazard_ratio", dropout, median = median, shape = as.double(shape))
}

new_endpoint <- function(measure, dropout, ...) {
  if (!is_number(dropout) || dropout < 0 || dropout > 0.95) {
    abort_argument("dropout", "one share from 0 to 0.95, such as 0.1", dropout)
  }
  new_object("cumau_endpoint", measure = measure, ..., dropout = as.double(dropout))
}

check_amounts <- function(x, arg, expected, below = Inf) {
  if (!is.numeric(x) || length(x) == 0L || !all(is.finite(x) & x > 0 & x < below)) {
    abort_argument(arg, expected, x)
  }
  stats::setNames(as.double(x), names(x))
}

check_delay <- function(delay) {
  if (!is_number(delay) || delay < 0) {
    abort_argument("delay", "one number of months, 0 or more", delay)
  }
  as.double(delay)
}

is_timed <- function(endpoint) {
  identical(endpoint$measure, "log_hazard_ratio")
}

# The fields that may differ between the subgroups.
endpoint_levels <- c("sd", "control", "median")

# The endpoint with a value for each subgroup, in their order.
check_endpoint <- function(endpoint, subgroups, arg = "endpoint") {
  endpoint <- check_object(endpoint, "cumau_endpoint", arg)
  for (level in intersect(endpoint_levels, names(Filter(length, endpoint)))) {
    values <- endpoint[[level]]
    if (length(values) == 1L && !is.null(names(values)) && length(subgroups) > 1L) {
      subgroup_order(names(values), 1L, subgroups, level)
    }
    endpoint[[level]] <- by_subgroup(values, subgroups, level)
  }
  endpoint
}

add_endpoint <- function(design, endpoint, recruitment) {
  if (!is.null(endpoint) && !is.null(design$sigma)) {
    abort_cumau("Give either {.arg endpoint} or {.arg sigma}, not both.")
  }
  if (!is.null(endpoint)) {
    design$endpoint <- check_endpoint(endpoint, subgroup_names(design))
  }
  if (!is.null(recruitment)) {
    design$recruitment <- check_recruitment(recruitment, design$endpoint)
  }
  if (!is.null(endpoint)) {
    at_null <- 0 * design$prevalence + design$null
    check_treated_risks(at_null, design$endpoint, "null")
    design$sigma <- endpoint_sigma(design, at_null)
    # Otherwise they are the prevalences.
    if (length(unique(design$endpoint$median)) > 1L) {
      design$event_shares <- event_shares(design, at_null)
    }
  }
  design
}

treated_risks <- function(endpoint, effect) {
  scale <- risk_scale(endpoint$measure)
  unname(scale$inverse(scale$link(endpoint$control) + effect))
}

check_treated_risks <- function(effect, endpoint, arg) {
  risks <- if (!is.null(endpoint$control)) treated_risks(endpoint, effect)
  worst <- which(risks < -1e-12 | risks > 1 + 1e-12)[1L]
  if (!is.na(worst)) {
    abort_cumau(
      "In {.arg {arg}}, {name_effect(effect[[worst]], endpoint)} takes the risk of
       {format_share(endpoint$control[[worst]])} under control to {format_share(risks[[worst]])}.",
      i = if (is_ratio(endpoint)) advice_on_logarithm else "Give 10 percentage points as 0.1."
    )
  }
}

# Each subgroup's `sigma` at these effects, in a design or in the `truth` about one.
endpoint_sigma <- function(design, effect) {
  endpoint <- design$endpoint
  if (is.null(endpoint$control)) {
    return(endpoint$sd %||% rep(1, length(effect)))
  }
  variance <- function(risk) pmax(patient_variance(risk, endpoint$measure), 0)
  weighted <- design$allocation *
    variance(endpoint$control) +
    variance(treated_risks(endpoint, effect))
  sqrt(weighted / (1 + design$allocation))
}

#' @export
print.cumau_endpoint <- function(x, ...) {
  check_method_call()
  x <- check_object(x, "cumau_endpoint")
  level <- endpoint_column(x)
  labels <- names(unlist(unname(x[intersect(endpoint_levels, names(x))])))
  values <- if (is.null(labels)) unlist(level) else paste(labels, unlist(level))
  print_lines(x, wrap(c(format_endpoint(x), sprintf("%s: %s.", names(level), toString(values)))))
}

# A table's column for what differs between the subgroups, if that is known.
endpoint_column <- function(endpoint) {
  columns <- list(
    SD = format_rounded(as.double(endpoint$sd)),
    `Risk on control` = if (!is.null(endpoint$control)) format_share(endpoint$control),
    `Median months on control` = format_rounded(as.double(endpoint$median))
  )
  Filter(length, columns)
}

format_endpoint <- function(endpoint) {
  kind <- if (is_timed(endpoint)) {
    paste0(
      "the time to an event",
      if (endpoint$shape != 1) {
        paste0(" (Weibull, with shape ", format_rounded(endpoint$shape), ")")
      }
    )
  } else {
    paste0(
      if (is.null(endpoint$control)) "a measurement" else "yes or no",
      if (endpoint$delay > 0) paste(", known", format_months(endpoint$delay), "after entry")
    )
  }
  paste0(
    "Endpoint: ",
    kind,
    ", compared by the ",
    effect_name(endpoint),
    ".",
    if (endpoint$dropout > 0) {
      lost <- if (is_timed(endpoint)) "drop out in a year" else "never have an outcome"
      paste0(" ", format_share(endpoint$dropout), " of patients ", lost, ".")
    }
  )
}

format_months <- function(months) {
  paste(format_rounded(months), if (months == 1) "month" else "months")
}

# What a design's sizes count.
size_unit <- function(design) {
  endpoint <- design$endpoint
  if (is_timed(endpoint)) {
    "events"
  } else if (max(0, endpoint$delay, endpoint$dropout) > 0) {
    "outcomes"
  } else {
    "patients"
  }
}
