# Looks at which a subgroup's information did not grow.

# Tells of each, and refuses a final analysis at which no enrolled subgroup's did.
check_growth <- function(course) {
  for (look in seq_along(course$looks)[-1L]) {
    before <- course$interims[[look - 1L]]
    enrolled <- if (goes_on(before)) before$members
    data <- course$looks[[look]]
    stalled <- which(data$stage_se == Inf & replace(data$is_new, enrolled, TRUE))
    if (goes_on(before) && look > interim_count(course$design) && all(enrolled %in% stalled)) {
      abort_no_growth(course, enrolled, look, data)
    }
    if (length(stalled) > 0L) {
      inform_cumau(
        "The information on {.val {subgroup_names(course$design)[stalled]}} did not grow at look
         {look}.",
        i = "Under stagewise conditioning, that look adds no information for populations that hold
             {cli::qty(length(stalled))}{?this subgroup/these subgroups}."
      )
    }
  }
}

abort_no_growth <- function(course, stalled, look, final) {
  abort_cumau(
    "The information on {.val {subgroup_names(course$design)[stalled]}} did not grow after look
     {look - 1L}, though the rule said to continue.",
    x = "The standard error is {format_statistic(final$best_se[stalled])} before, and
         {format_statistic(final$model_se[stalled])} in {final$source}.",
    i = "The estimates must be cumulative. With one interim look, those from stage 2 alone go in
         {.arg stage2}."
  )
}

# An estimate that changes without more patients is probably from one stage alone. Only a time to an
# event learns more from the same ones.
check_cumulative <- function(endpoint, looks, subgroups) {
  counts <- endpoint$counts
  if (is.null(counts) || is_timed(endpoint)) {
    return()
  }
  position <- count_positions(counts, subgroups)
  patients_at <- function(look, subgroup) {
    sum(counts$patients[counts$look == look & position == subgroup])
  }
  is_new <- look_matrix(looks, "is_new")
  for (subgroup in seq_along(subgroups)) {
    new <- which(is_new[subgroup, ])
    suspect <- new[-1L][diff(vapply(new, patients_at, 0, subgroup)) <= 0]
    if (length(suspect) == 0L) {
      next
    }
    warn_cumau(
      "At look {suspect[[1L]]}, {.val {subgroups[[subgroup]]}} has a new estimate but no more
       patients than before.",
      i = "The estimates must be cumulative: from all of a subgroup's patients so far."
    )
  }
}
