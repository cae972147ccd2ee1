#' Describe a trial's recruitment
#'
#' With this in [enrichment_design()], simulations and sample sizes give the patients enrolled and
#' the months to each look.
#'
#' Patients arrive at random, from each subgroup by its prevalence, and are allocated in blocks
#' within it. After enrichment only the enrolled subgroups' share arrives. A look comes when the
#' subgroups that are still enrolled have gained that stage's number of outcomes or events.
#' Enrolment goes on meanwhile: until enough patients are in for the planned outcomes or, for a time
#' to an event, until `patients` are. Patients of a dropped subgroup count among those.
#'
#' @param rate Patients a month from the full population: one value, or one for each of `from`. Only
#'   the last cannot be 0.
#' @param ... Must be empty: later arguments are given by name.
#' @param from The months from which each `rate` holds.
#' @param patients For a time to an event, the most patients to enrol. By default enrolment goes on
#'   until the trial ends.
#' @return A `cumau_recruitment`.
#' @seealso [endpoints], [simulate_trials()]
#' @examples
#' recruitment(rate = c(5, 20), from = c(0, 6), patients = 500)
#' @export
recruitment <- function(rate, ..., from = 0, patients = NULL) {
  check_call()
  are_amounts <- function(x) is.numeric(x) && length(x) > 0L && all(is.finite(x) & x >= 0)
  if (!are_amounts(rate) || rate[[length(rate)]] == 0) {
    abort_argument("rate", "patients a month, of which the last value is above 0", rate)
  }
  if (!are_amounts(from) || is.unsorted(from, strictly = TRUE)) {
    abort_argument("from", "increasing months, from 0 on", from)
  }
  if (length(from) != length(rate)) {
    abort_cumau(
      "{.arg from} must give a month for each of the {length(rate)} value{?s} of {.arg rate}, not
       {length(from)}."
    )
  }
  new_object(
    "cumau_recruitment",
    rate = as.double(rate),
    from = as.double(from),
    patients = if (!is.null(patients)) check_whole(patients, "patients", least = 2)
  )
}

check_recruitment <- function(recruitment, endpoint, arg = "recruitment") {
  recruitment <- check_object(recruitment, "cumau_recruitment", arg)
  if (is.null(endpoint)) {
    abort_cumau(
      "{.arg {arg}} needs the design's {.arg endpoint}, which says when outcomes are known.",
      i = "In place of {.arg sigma}, give one such as {.code endpoint_mean(sd = 1)}."
    )
  }
  if (!is.null(recruitment$patients) && !is_timed(endpoint)) {
    abort_cumau(
      "The most {.arg patients} to enrol is only for a time to an event.",
      i = "For {an_effect(endpoint)}, enrolment ends once enough are in for the {.arg sizes}."
    )
  }
  if (is_timed(endpoint) && is.null(endpoint$median)) {
    abort_cumau("The {.arg median} is needed to say in which month the events come.")
  }
  recruitment
}

#' @export
print.cumau_recruitment <- function(x, ...) {
  check_method_call()
  print_lines(x, wrap(format_recruitment(check_object(x, "cumau_recruitment"))))
}

format_recruitment <- function(recruitment) {
  rates <- format_rounded(recruitment$rate)
  rates[[1L]] <- paste(rates[[1L]], "patients a month")
  is_later <- recruitment$from > 0
  rates[is_later] <- paste(rates, "from month", format_rounded(recruitment$from))[is_later]
  most <- if (!is.null(recruitment$patients)) {
    paste(", up to", format_count(recruitment$patients), "in all")
  }
  paste0("Recruitment: ", paste(rates, collapse = ", then "), most, ".")
}
