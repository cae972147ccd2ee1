# The calls that describe a trial's endpoint and recruitment, as planned and as they may turn out.

# The Plan step shows these inputs, though they are the design's.
calendar_ids <- c("rate", "rate_from", "most_patients", "delay", "dropout")
truth_ids <- c("true_shares", "true_level", "true_rate")

# The input for what differs between the subgroups, by measure.
level_id <- function(measure) {
  switch(measure, mean_difference = "sd", log_hazard_ratio = "median", "control_risk")
}

ask_endpoint <- function(ask, measure, is_by_sigma) {
  ask_all <- function(...) lapply(stats::setNames(nm = c(...)), ask)
  if (is_by_sigma && can_be_binary(measure)) {
    ask_all("control_risk", "treated_risk")
  } else if (measure == "log_hazard_ratio") {
    help <- "The share lost to follow-up in a year, such as 5%."
    dropout <- list(dropout = ask("dropout", help = help))
    c(ask_all("median", "shape", "rate", "rate_from", "most_patients"), dropout)
  } else {
    ask_all(level_id(measure), "rate", "rate_from", "delay", "dropout")
  }
}

typed_levels <- function(text, field, measure, count) {
  values <- (if (can_be_binary(measure)) typed_shares else typed_numbers)(text, field)
  if (!length(values) %in% c(1L, count)) {
    abort_field(field, "Give one value, or one for each of the {count} subgroups.")
  }
  if (any(values <= 0)) {
    abort_field(field, "This must be above 0, not {format_constant(min(values))}.")
  }
  values
}

# A trial can be analysed without its SD or median, but not planned.
endpoint_call <- function(answers, count) {
  if (!is.null(answers$treated_risk)) {
    return(NULL)
  }
  measure <- answers$endpoint
  id <- level_id(measure)
  options <- lapply(c(shape = "shape", delay = "delay", dropout = "dropout"), function(id) {
    if_answered(answers, id, typed_number)
  })
  is_needed <- can_be_binary(measure) ||
    !is_unfilled(answers[["rate"]]) ||
    id == "sd" && length(unlist(options)) > 0L
  if (is_unfilled(answers[[id]]) && !is_needed) {
    return(
      if (id == "median") {
        as.call(c(quote(endpoint_time), list(median = NULL), Filter(length, options)))
      }
    )
  }
  level <- typed_levels(answers[[id]], id, measure, count)
  switch(
    id,
    sd = splice_call("endpoint_mean", c(list(sd = level), options)),
    median = splice_call("endpoint_time", c(list(median = level), options)),
    splice_call("endpoint_risk", c(list(control = level, measure = measure), options))
  )
}

recruitment_call <- function(answers) {
  from <- if_answered(answers, "rate_from", typed_numbers)
  most <- if_answered(answers, "most_patients", typed_count, 2, 1e7)
  if (!is_unfilled(answers[["rate"]] %||% "") || !is.null(from) || !is.null(most)) {
    make_call(
      "recruitment",
      rate = typed_numbers(answers[["rate"]], "rate"),
      from = from,
      patients = most
    )
  }
}

# Older settings may have a risk on treatment. They keep the standard errors that it gave, as their
# decisions can rest on those.
sigma_call <- function(answers, count) {
  if (is.null(answers$treated_risk)) {
    return(NULL)
  }
  variance <- function(id) {
    patient_variance(typed_levels(answers[[id]], id, answers$endpoint, count), answers$endpoint)
  }
  ratio <- typed_allocation(answers$allocation)
  sqrt((ratio * variance("control_risk") + variance("treated_risk")) / (1 + ratio))
}

# `planned` is the call that makes the design, or `NULL` during a fault.
truth_call <- function(ask, plan, planned) {
  if (is.null(planned$endpoint)) {
    return(NULL)
  }
  level <- page_fields()[[level_id(plan$endpoint)]]
  answers <- list(
    true_shares = ask("true_shares"),
    true_level = ask("true_level", label = level$label),
    true_rate = if (!is.null(planned$recruitment)) ask("true_rate")
  )
  with_first <- function(call, value) if (!is.null(value)) replace(call, 2L, list(value))
  subgroups <- plan$subgroups
  truth <- make_call(
    "list",
    prevalence = if_answered(answers, "true_shares", function(text, id) {
      prevalence_of(text, subgroups, id)
    }),
    endpoint = with_first(
      planned$endpoint,
      if_answered(answers, "true_level", typed_levels, plan$endpoint, length(subgroups))
    ),
    recruitment = with_first(
      planned$recruitment,
      if_answered(answers, "true_rate", typed_rates, planned$recruitment)
    )
  )
  if (length(truth) > 1L) truth
}

typed_rates <- function(text, field, planned) {
  rates <- typed_numbers(text, field)
  if (length(rates) != length(planned$rate) || any(rates <= 0)) {
    abort_field(field, "Give {length(planned$rate)} number{?s} above 0, as the plan has.")
  }
  rates
}
