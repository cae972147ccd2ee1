# Each interval's width over the naive one's, in the situations of vignette("choosing").
# Run it through tools/validate.sh.

library(cumau)
options(cli.progress_show_after = Inf)
helpers <- new.env(parent = asNamespace("cumau"))
sys.source("tests/testthat/helper-expect.R", helpers)
sys.source("tests/testthat/helper-looks.R", helpers)
set.seed(1)

two_stages <- enrichment_design(c(0.5, 0.5), rule_futility(1), sizes = c(244, 488), sigma = 8)
seven_looks <- helpers$seven_look_design()

# The looks of 1,000 trials with this last decision.
trials_ending <- function(design, effect, action, selected) {
  trials <- list()
  while (length(trials) < 1000L) {
    looks <- helpers$draw_looks(design, effect)
    decision <- interim_decision(design, looks = looks)
    if (decision$action == action && identical(decision$selected, selected)) {
      trials[[length(trials) + 1L]] <- looks
    }
  }
  list(design = design, trials = trials)
}

report <- function(situation, sample, population, conditionings = c("stagewise", "cumulative")) {
  for (conditioning in conditionings) {
    ratios <- function(looks) {
      fit <- helpers$quietly(cumau_ci(
        sample$design,
        looks = looks,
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

# Each method's results for the selected population, in 1,000 trials that `is_wanted()`.
compare_methods <- function(situation, design, effect, is_wanted) {
  set.seed(1)
  methods <- c("overall", "sequential", "cumau", "hybrid", "naive")
  results <- list()
  while (length(results) < 1000L) {
    looks <- helpers$draw_looks(design, effect)
    decision <- interim_decision(design, looks = looks)
    if (is_wanted(decision$action)) {
      population <- list(decision$selected)
      fit <- helpers$quietly(cumau_ci(
        design,
        looks = looks,
        population = population,
        method = methods
      ))
      rows <- tidy(fit)
      widths <- rows$conf.high - rows$conf.low
      results[[length(results) + 1L]] <- cbind(
        widths / widths[[5L]],
        rows$conf.low > 0,
        rows$estimate < 0
      )
    }
  }
  results <- simplify2array(results)
  cat("\n", situation, "\n", sep = "")
  print(data.frame(
    row.names = methods,
    median_width = round(apply(results[, 1L, ], 1L, stats::median), 2L),
    ninth_decile = round(apply(results[, 1L, ], 1L, stats::quantile, 0.9), 2L),
    excludes_0 = 100 * rowMeans(results[, 2L, ]),
    harmful_side = 100 * rowMeans(results[, 3L, ])
  ))
}

selects_once <- helpers$bounded_design()
is_early_success <- function(action) action == "success"
compare_methods("selects once: not stopped", selects_once, c(0.3, 0), function(action) {
  action != "stop"
})
compare_methods("selects once: early successes", selects_once, c(0.3, 0), is_early_success)
compare_methods("selects at every look: early successes", seven_looks, effect, is_early_success)
