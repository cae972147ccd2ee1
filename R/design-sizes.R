# A design's planned patients, and the standard errors that follow from them.

max_interim_looks <- 20L

check_look_count <- function(count, arg) {
  if (count > max_interim_looks) {
    abort_cumau(
      "A design has at most {max_interim_looks} interim looks, but {.arg {arg}} goes on to interim
       look {count}."
    )
  }
}

# The patients in each stage, or `NA` where the design does not say.
check_sizes <- function(sizes, n1, n2, rule, unsized_interims) {
  rules <- if (is_rule_list(rule)) length(rule)
  if (is.null(n1) && is.null(n2) && is.null(sizes)) {
    return(rep(NA_real_, rules %||% unsized_interims + 1L))
  }
  if (is.null(sizes)) {
    read <- function(n, arg) if (is.null(n)) NA_real_ else check_positive(n, arg)
    stage_sizes <- c(read(n1, "n1"), read(n2, "n2"))
  } else if (is.null(n1) && is.null(n2)) {
    stage_sizes <- size_increments(sizes)
  } else {
    abort_cumau("Give either {.arg sizes}, or {.arg n1} and {.arg n2}, not both.")
  }
  interims <- length(stage_sizes) - 1L
  if (rules %||% interims != interims) {
    abort_cumau(
      "{.arg rule} lists {rules} rule{?s}, but the sizes are for {interims} interim look{?s}.",
      i = "Give a rule for each interim look, and {.arg sizes} for those and the final analysis."
    )
  }
  stage_sizes
}

size_increments <- function(sizes) {
  if (!is.numeric(sizes) || length(sizes) < 2L) {
    abort_argument("sizes", "the patients at each interim look and at the final analysis", sizes)
  }
  check_look_count(length(sizes) - 1L, "sizes")
  increments <- diff(c(0, as.double(sizes)))
  look <- which(!(is.finite(increments) & increments > 0))[1L]
  if (!is.na(look)) {
    abort_cumau(
      "{.arg sizes} must be positive and increase, but is {describe(sizes[[look]])} at look
       {look}.",
      i = "It is {describe(sizes)}. Give cumulative numbers: {.fn cumsum} of those in each stage.",
      i = if (isTRUE(increments[[look]] == 0)) {
        "For a time to an event, give the events at each analysis, which go on growing once
         enrolment is over."
      }
    )
  }
  increments
}

planned_totals <- function(design) {
  design$sizes %||% cumsum(design$stage_sizes)
}

# Each subgroup's standard error with one patient.
unit_se <- function(design) {
  design$sigma * (1 + design$allocation) / sqrt(design$allocation)
}

# Every subgroup's planned standard error in a stage that enrols `members`, from that stage alone.
# It is infinite for the others. `size` is `NA` unless the stage was resized.
planned_se <- function(design, stage, members = seq_along(design$prevalence), size = NA) {
  if (is.na(size)) {
    size <- design$stage_sizes[[stage]]
  }
  if (is.na(size) || is.null(design$sigma)) {
    abort_unplanned(design, stage, lacks = c(is.na(size), is.null(design$sigma)))
  }
  patients <- numeric(length(design$prevalence))
  shares <- if (is.null(design$event_shares)) design$prevalence else design$event_shares[, stage]
  patients[members] <- size * shares[members] / sum(shares[members])
  unit_se(design) / sqrt(patients)
}

size_argument <- function(design, stage) {
  if (interim_count(design) == 1L && is.null(design$sizes)) paste0("n", stage) else "sizes"
}

abort_unplanned <- function(design, stage, lacks) {
  abort_cumau(
    "Stage {stage} has no standard errors: the design lacks
     {.arg {c(size_argument(design, stage), 'sigma')[lacks]}}.",
    i = "Give {.fn enrichment_design} {.arg {c(size_argument(design, 1:2), 'sigma')}}. A trial's
         data may instead come as data frames with columns {.field subgroup}, {.field estimate} and
         {.field se}."
  )
}

has_planned_se <- function(design, stage) {
  !is.na(design$stage_sizes[[stage]]) && !is.null(design$sigma)
}

# Its share of the patients.
smaller_arm <- function(design) {
  min(1, design$allocation) / (1 + design$allocation)
}
