# A calibrated design's false claims at the information that a trial really had.

# The largest chance, without `futility`, at the effects that calibration found worst and at none.
real_false_claims <- function(decision) {
  design <- with_sigma(without(decision$design, "futility"))
  known <- stage_multiples(decision, design)
  if (anyNA(known)) {
    return(NA)
  }
  chance <- function(multiples) {
    if (spread(c(multiples, if (needs_sigma(design)) 1)) < 1.01) {
      return(design$alpha)
    }
    unit <- search_unit(design)
    request <- search_request(design, unit)
    request$unit_se <- request$unit_se / sqrt(multiples)
    worst <- (design$calibration$effect - design$null) / unit
    # As far out on the estimates' scale, and in standard errors.
    request$known_effects <- as.double(c(0 * worst, worst, worst / sqrt(mean(known[, 1L]))))
    measure <- function(precision) {
      run_search(c(request, event = "false_claim", constant = 1, precision = precision))
    }
    # Most trials are near their plan, which few draws can tell.
    rough <- measure(0.025)
    is_clear <- rough$value + 2.5 * rough$se < alpha_slack * design$alpha
    if (is_clear) rough$value else measure(0.005)$value
  }
  max(vapply(with_later_stages(known, decision), chance, 0))
}

# The information that each subgroup gained in each stage so far, as a multiple of the plan's. One
# that was dropped would have kept pace with the others.
stage_multiples <- function(decision, design) {
  first <- (planned_se(design, 1L) / decision$looks[[1L]]$stage_se)^2
  after <- function(interim) {
    planned <- planned_se(design, interim$look + 1L, interim$members, interim$size)
    own <- (planned / decision$looks[[interim$look + 1L]]$stage_se)[interim$members]^2
    pace <- stats::weighted.mean(own / first[interim$members], design$prevalence[interim$members])
    pmax(replace(pace * first, interim$members, own), 1e-4 * first)
  }
  later <- length(looks_before_overrun(decision, decision$looks)) - 1L
  do.call(cbind, c(list(first), lapply(decision$interims[seq_len(later)], after)))
}

# The multiples in every stage, if later looks come at their planned sizes. More information can
# mean more patients or less spread, so without counts of patients this gives both readings.
with_later_stages <- function(known, decision) {
  design <- decision$design
  past <- seq_len(ncol(known))
  resized <- c(NA, all_decisions(decision)$size)[seq_along(design$stage_sizes)]
  sizes <- ifelse(is.na(resized), design$stage_sizes, resized)
  if (length(sizes) == length(past)) {
    return(list(known))
  }
  so_far <- sum(sizes[past])
  gained <- as.vector(known %*% sizes[past]) / so_far
  lateness <- sum(counted_sizes(decision, length(past))) / so_far
  if (is.na(lateness)) {
    lateness <- c(1, if (!is.null(design$sigma)) sum(gained * design$prevalence))
  }
  next_share <- 1 + (1 - lateness) * so_far / sizes[[length(past) + 1L]]
  # A look that is past the next one's size says that the plan was scaled, or is in other units.
  is_scaled <- next_share <= 0
  reading <- function(lateness, next_share) {
    shares <- c(next_share, rep(1, length(sizes) - length(past) - 1L))
    cbind(known, outer(gained / lateness, shares))
  }
  unique(Map(reading, replace(lateness, is_scaled, 1), replace(next_share, is_scaled, 1)))
}

# Each subgroup's patients at a look, or their events if they are timed, as `sizes` counts them.
counted_sizes <- function(decision, look) {
  counts <- decision$endpoint$counts
  if (is.null(counts) || !look %in% counts$look) {
    return(NA)
  }
  counts <- counts[counts$look <= look, ]
  counted <- if (is_timed(decision$endpoint)) "events" else "patients"
  arms <- list(count_positions(counts, subgroup_names(decision$design)), counts$arm)
  unname(rowSums(tapply(counts[[counted]], arms, max)))
}
