# Looks at which a subgroup's information did not grow.

# Tells of each, and refuses a final analysis at which no enrolled subgroup's did.
check_growth <- function(course, is_strict) {
  for (look in seq_along(course$looks)[-1L]) {
    before <- course$interims[[look - 1L]]
    enrolled <- if (goes_on(before)) before$members
    data <- course$looks[[look]]
    stalled <- intersect(which(data$stage_se == Inf), c(enrolled, which(data$is_new)))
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
  check_abandoned(course, is_strict)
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

# A subgroup that the rule continued, but whose new data end there, may in fact have been dropped.
check_abandoned <- function(course, is_strict) {
  is_new <- look_matrix(course$looks, "is_new")
  last_new <- max.col(is_new, "last")
  for (interim in Filter(goes_on, course$interims[seq_len(length(course$looks) - 1L)])) {
    abandoned <- interim$members[last_new[interim$members] == interim$look]
    if (length(abandoned) > 0L && is_strict) {
      abort_contradiction(
        course,
        interim,
        "{.arg looks} only repeats {.val {subgroup_names(course$design)[abandoned]}} from look
         {interim$look + 1L} on, though the rule selected it to continue.",
        i = "If it did continue but gained no data, name what to report in {.arg population}."
      )
    }
    if (length(abandoned) > 0L) {
      warn_cumau(
        "The rule continued with {.val {subgroup_names(course$design)[abandoned]}} at look
         {interim$look}, but no new data followed.",
        i = "If enrolment stopped there, the trial did not follow this rule, and intervals that
             assume it did are wrong."
      )
    }
  }
}

# An estimate that changes without more patients is probably from one stage alone. Only a time to an
# event learns more from the same ones.
check_cumulative <- function(endpoint, looks, subgroups) {
  counts <- endpoint$counts
  if (is.null(counts) || identical(endpoint$measure, "log_hazard_ratio")) {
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
