# Trials whose committee did not follow the rules. What it did is read from the data, and all data
# up to the last departure are held fixed, so its reasons do not matter.

# The `look` of the last departure, and for each look up to it the subgroups with `later` data.
read_departure <- function(departed, design, readers) {
  if (is.null(departed)) {
    return(NULL)
  }
  if (!is_number(departed) || !departed %in% seq_len(interim_count(design))) {
    abort_argument(
      "departed",
      paste("one interim look, from 1 to", interim_count(design)),
      departed,
      i = "With several departures, name the last."
    )
  }
  everyone <- seq_along(design$prevalence)
  last_new <- 0 * everyone
  known <- rlang::rep_named(c("estimate", "se", "model_se", "n"), list(NA * everyone))
  for (look in seq_along(readers)) {
    # Later on, the rules say again which subgroups a vector without names is for.
    report <- tryCatch(readers[[look]](everyone), cumau_error = function(refusal) {
      if (look <= departed + 1L) stop(refusal)
    })
    is_new <- which(!is.na(report$estimate) & !is_repeat(report, known, FALSE))
    last_new[is_new] <- look
    for (name in names(known)) {
      known[[name]][is_new] <- report[[name]][is_new] %||% NA
    }
  }
  later <- lapply(seq_len(departed), function(look) which(last_new > look))
  list(look = as.integer(departed), later = later)
}

# An interim look with what was done there, and what was `planned` if that differs.
as_done <- function(interim, departure, overrun) {
  if (interim$look > (departure$look %||% 0L)) {
    return(interim)
  }
  members <- intersect(departure$later[[interim$look]], interim$enrolled)
  is_explained <- all(interim$members %in% members) &&
    (overrun || all(members %in% interim$members))
  if (interim$look < departure$look && goes_on(interim) && is_explained) {
    return(interim)
  }
  done <- list(
    selected = as_bits(members),
    action = if (length(members) > 0L) "continue" else "stop",
    size = NA_real_,
    members = members,
    planned = interim[decision_fields]
  )
  replace(interim, names(done), done)
}

check_departure_reached <- function(course) {
  if (length(course$interims) < (course$departed %||% 0L)) {
    abort_cumau(
      "{.arg departed} is {course$departed}, but the data end at look {length(course$looks)}.",
      i = "Name the last look at which the committee did not follow the rules."
    )
  }
}

# A departure that kept the rule's population can only have been one of size.
check_planned_size <- function(interim) {
  planned <- interim$planned
  if (!is.null(planned) && goes_on(planned) && planned$selected == interim$selected) {
    warn_cumau(
      "The stage after look {interim$look} takes its standard errors from the planned size.",
      i = "If the committee changed that size, give the estimates with a column {.field se}."
    )
  }
}

lacks_later_data <- function(decision) {
  !is.null(decision$departed) && !goes_on(decision$interims[[decision$departed]])
}

only_overruled_futility <- function(decision) {
  if (is.null(decision$departed)) {
    return(TRUE)
  }
  design <- without(decision$design, "futility")
  is_overruled <- function(interim) {
    unbound <- decide(design, interim$look, interim$enrolled, interim)
    interim$planned$action == "stop" &&
      identical(unbound[decision_fields], interim[decision_fields])
  }
  all(vapply(
    Filter(function(interim) !is.null(interim$planned), decision$interims),
    is_overruled,
    NA
  ))
}

tell_of_departure <- function(decision) {
  if (is.null(decision$departed)) {
    return()
  }
  interim <- decision$interims[[decision$departed]]
  inform_cumau(
    "The trial departed from its rules at look {interim$look}. The rule said to
     {format_actions(interim$planned, decision$design)}, and the data show a decision to
     {format_actions(interim, decision$design)}.",
    i = if (goes_on(interim)) {
      "Conditional and sequential results hold all data up to that look fixed, and lose their
       information."
    },
    i = if (!is.null(decision$design$closed)) {
      "The closed test's claims stay valid, and so do its repeated and duality intervals."
    } else if (
      goes_on(interim) && can_succeed(decision$design) && !only_overruled_futility(decision)
    ) {
      "The design's chance of a false claim does not allow for such a departure."
    }
  )
}

# Whether each subgroup gained information in the stage after the departure.
gains_after_departure <- function(decision, looks) {
  look <- decision$departed
  if (is.null(look)) {
    TRUE
  } else if (look < length(looks)) {
    looks[[look + 1L]]$stage_se < Inf
  } else {
    FALSE
  }
}

check_after_departure <- function(weights, trial) {
  is_lacking <- rowSums(weights != 0) > 0L &
    !gains_after_departure(trial$decision, trial$course$looks)
  if (any(is_lacking)) {
    abort_cumau(
      "Only naive results can be had for {.val {subgroup_names(trial$course$design)[is_lacking]}},
       without new information at the look after the departure.",
      i = "Name other subgroups in {.arg population}. If data came later, give the look before those
           as {.arg departed}."
    )
  }
}

# The fit as if the trial had begun after its departure. The rules still saw all the data, of which
# only the later share can move.
after_departure <- function(fit) {
  fixed <- seq_len(fit$decision$departed %||% 0L)
  if (length(fixed) == 0L) {
    return(fit)
  }
  gains <- gains_after_departure(fit$decision, fit$looks)
  whole <- fit$looks[-fixed]
  # No population holds the other subgroups, but every subgroup needs a first look.
  whole[[1L]]$stage_estimate[!gains] <- 0
  whole[[1L]]$stage_se[!gains] <- whole[[1L]]$best_se[!gains]
  add <- function(before, look) {
    report <- list(estimate = look$stage_estimate, se = look$stage_se, is_new = look$stage_se < Inf)
    report$is_increment <- length(before) > 0L
    c(before, list(accrue(report, if (report$is_increment) last_look(before))))
  }
  fit$looks <- Reduce(add, whole, list())
  fit$decision$interims <- fit$decision$interims[-fixed]
  later <- seq_along(fit$decision$interims)
  share <- (look_matrix(whole, "best_se") / look_matrix(fit$looks, "best_se"))^2
  fit$response <- fit$response[, -fixed, drop = FALSE] * share[, later, drop = FALSE] * gains
  if (length(later) == 0L) {
    fit$analysis$conditioning <- "stagewise"
  }
  fit
}
