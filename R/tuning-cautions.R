# What a clinician should know of a tuned design.

# `found` and `given` each have a design's `figures`.
review_tuning <- function(design, found, given, goal) {
  if (!is.null(design$endpoint)) {
    tallies <- found$figures$tallies
    check_not_exhausted(tallies, goal, design, goal$nsim)
    check_failures(tallies, goal$effect, design, goal$nsim)
  }
  check_spent(design)
  check_first_look(design)
  check_largest(design, mean_cost(found$figures, goal, "size"))
  check_against_fixed(design, mean_cost(found$figures, goal, "size"), goal)
  check_enrolled_again(design, goal)
  check_fall_in_power(design)
  check_other_cost(found, given, goal)
}

check_spent <- function(design) {
  if (!is.null(design$efficacy) && is.null(design$alpha) && is.null(design$closed)) {
    worst <- signif(worst_false_claims(without(design, "futility")), 2L)
    warn_cumau(
      paste(
        "The boundaries are not calibrated. By a numerical search, they give at most",
        format_share(worst),
        "of false claims."
      ),
      i = "That rests on the planned sizes, and on the rule being followed, its stop included. A
           closed test needs neither."
    )
  }
}

check_first_look <- function(design) {
  least <- least_first_look(design)
  if (design$stage_sizes[[1L]] < 0.95 * least) {
    warn_cumau(
      "The first look has only {format_count(design$stage_sizes[[1L]])} {size_unit(design)}. Below
       about {format_count(ceiling(least))}, a subgroup's arm has too few to trust its estimate."
    )
  }
}

check_largest <- function(design, expected) {
  largest <- largest_size(design)
  if (largest >= 2.5 * expected) {
    warn_cumau(
      "The largest trial has {format_count(largest)} {size_unit(design)}, which is
       {sprintf('%.1f', largest / expected)} times the expected number.",
      i = "The sponsor must be ready to pay for it. If not, tune with a limit on the size."
    )
  }
}

check_against_fixed <- function(design, expected, goal) {
  fixed <- fixed_size(design, goal)
  if (expected > 1.4 * fixed) {
    warn_cumau(
      "The design expects {format_whole(expected)} {size_unit(design)}, where a fixed trial needs
       about {format_whole(fixed)} before any allowance for several claims.",
      i = "Its form suits these scenarios poorly. Try a closed test, or a rule on each subgroup's
           z."
    )
  }
}

check_enrolled_again <- function(design, goal) {
  stage <- utils::tail(selecting_looks(design), 1L) + 1L
  share_kept <- function(paths) {
    paths <- Filter(function(path) length(path$selected) >= stage, paths)
    is_kept <- function(path) {
      seq_along(design$prevalence) %in% from_bits(path$selected[[stage]], length(design$prevalence))
    }
    kept <- lapply(paths, function(path) path$trials * is_kept(path))
    Reduce(`+`, kept, 0 * design$prevalence) / sum(vapply(paths, `[[`, 0, "trials"))
  }
  if (length(stage) == 0L) {
    return()
  }
  # These are not numbers where no trial goes on.
  shares <- lapply(appraiser(design, goal, NULL)(design)$paths, share_kept)
  dropped <- subgroup_names(design)[which(do.call(pmax, c(shares, na.rm = TRUE)) < 0.1)]
  if (length(dropped) > 0L) {
    warn_cumau(
      "In every scenario, the rule drops {.val {dropped}} in over 90% of the trials that go on.",
      i = "A trial without those patients may be cheaper still. If a benefit in them matters, tune
           for a scenario that has one."
    )
  }
}

check_fall_in_power <- function(design) {
  tuning <- design$tuning
  z <- qnorm(1 - (design$alpha %||% 0.025))
  fixed <- pnorm(smaller_effect * (z + qnorm(design$tuned$target)) - z)
  worst <- which.min(tuning$power_smaller)
  if (tuning$power_smaller[[worst]] < fixed - 0.05) {
    warn_cumau(
      "At four fifths of the effects in scenario {worst}, the power falls to
       {round(100 * tuning$power_smaller[[worst]])}%, where a fixed trial would keep
       {round(100 * fixed)}%.",
      i = "Tune for the smallest effects that would matter."
    )
  }
}

check_other_cost <- function(found, given, goal) {
  other <- if (goal$cost == "months") "enrolled" else "months"
  growth <- mean_cost(found$figures, goal, other) / mean_cost(given$figures, goal, other) - 1
  if (!is.null(found$design$recruitment) && given$lack <= 0 && growth > 0.2) {
    warn_cumau(
      "Tuned for its {goal$cost}, the trial expects {round(100 * growth)}% more
       {if (other == 'months') other else 'patients'} than before."
    )
  }
}
