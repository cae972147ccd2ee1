# The median width of each interval over the naive one's, in the situations of the methods vignette.
# Run it through tools/validate.sh.

library(cumau)
helpers <- new.env()
sys.source("tests/testthat/helper-looks.R", helpers)
set.seed(1)

two_stages <- enrichment_design(c(0.5, 0.5), rule_futility(1), sizes = c(244, 488), sigma = 8)
seven_looks <- helpers$seven_look_design()

# The looks of 1,000 trials with this last decision.
trials_ending <- function(design, effect, action, selected, overrun = FALSE) {
  trials <- list()
  while (length(trials) < 1000L) {
    looks <- helpers$draw_looks(design, effect, overrun = overrun)
    decision <- interim_decision(design, looks = looks, overrun = overrun)
    if (decision$action == action && identical(decision$selected, selected)) {
      trials[[length(trials) + 1L]] <- looks
    }
  }
  list(design = design, trials = trials, overrun = overrun)
}

report <- function(situation, sample, population, conditionings = c("stagewise", "cumulative")) {
  for (conditioning in conditionings) {
    ratios <- function(looks) {
      fit <- helpers$quietly(cumau_ci(
        sample$design,
        looks = looks,
        overrun = sample$overrun,
        population = population,
        conditioning = conditioning,
        method = c("cumau", "ctost", "hybrid", "naive")
      ))
      widths <- tidy(fit)$conf.high - tidy(fit)$conf.low
      widths[1:3] / widths[[4L]]
    }
    ratios <- vapply(sample$trials, ratios, double(3L))
    cells <- sprintf("%6.2f (%7.2f)", apply(ratios, 1L, stats::median), apply(ratios, 1L, max))
    cat(sprintf("%-45s %-11s", situation, conditioning), cells, "\n")
  }
}

cat("Median (and largest) for C-UMAU, C-TOST and hybrid\n")
in_full <- trials_ending(two_stages, c(0, 0), "continue", c("S1", "S2"))
report("two stages: the selected population", in_full, "full")
report("two stages: one of its subgroups", in_full, "S1")
enriched <- trials_ending(two_stages, c(0, 0), "continue", "S1")
report("two stages: full, after enrichment", enriched, "full", "cumulative")
report("two stages: the dropped subgroup", enriched, "S2")
effect <- c(0.12, 0)
report("seven looks: to the end", trials_ending(seven_looks, effect, "continue", "lobar"), "lobar")
for (overrun in c(FALSE, TRUE)) {
  ended <- trials_ending(seven_looks, effect, "success", "lobar", overrun)
  report(paste("seven looks: early success, overrun", overrun), ended, "lobar", "stagewise")
}
