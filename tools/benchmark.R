# Speed and memory, each as a ratio to a baseline measured in the same run.
# Run it through tools/benchmark.sh, which passes the sweep's slowest cases as a CSV file.

library(cumau)
options(cli.progress_show_after = Inf)
yardstick <- new.env()
sys.source("tools/reference/recipe.R", yardstick)
set.seed(1)

paper_design <- function(rule) enrichment_design(c(0.5, 0.5), rule, n1 = 244, n2 = 244, sigma = 8)
designs <- list(paper_design(rule_best_z(1)), paper_design(rule_futility(1)))
scenarios <- rbind(c(1.8, 1.8), c(1.8, 0), c(0, 0))

# The median seconds of one call.
seconds <- function(f, calls = 1L, repeats = 5L) {
  once <- function() {
    start <- Sys.time()
    for (i in seq_len(calls)) {
      f()
    }
    as.double(Sys.time() - start, units = "secs") / calls
  }
  stats::median(replicate(repeats, once()))
}

# Theorem 1's inputs for every population of one simulated trial, or NULL if it stopped.
draw_trial <- function(design, effect) {
  stage1 <- stats::rnorm(2L, effect, 16 / sqrt(122))
  selected <- c("S1", "S2") %in% interim_decision(design, stage1)$selected
  if (any(selected)) {
    stage2 <- replace(stats::rnorm(2L, effect, 16 / sqrt(244 / sum(selected))), !selected, NA)
    summary(cumau_ci(design, stage1, stage2, method = "naive"))$windows
  }
}

pool <- do.call(
  rbind,
  lapply(seq_len(3000L), function(i) {
    draw_trial(designs[[i %% 2L + 1L]], scenarios[i %% 3L + 1L, ])
  })
)
draw_cases <- function(n) {
  lapply(pool[c("estimate", "se1", "se2", "lower", "upper")], `[`, sample(nrow(pool), n, TRUE))
}
ours <- function(cases, ...) function() do.call(conditional_ci, c(cases, list(...)))

# The recipe's mean seconds on the cases that it can solve.
recipe_seconds <- function(cases, method) {
  one <- function(estimate, ...) {
    solve <- function() yardstick$recipe(...)[[method]](estimate)
    tryCatch(seconds(solve, repeats = 1L), error = function(failure) NA)
  }
  mean(do.call(mapply, c(list(one), cases)), na.rm = TRUE)
}

# Memory in a fresh R process (Linux only): the peak bytes, and those held before the call.
memory <- function(call, cases = NULL) {
  files <- c(tempfile(), tempfile())
  saveRDS(list(call = call, cases = cases, designs = designs), files[[1L]], compress = FALSE)
  script <- bquote({
    library(cumau)
    options(cli.progress_show_after = Inf)
    job <- readRDS(.(files[[1L]]))
    bytes <- function(field) {
      1024 * as.double(gsub("\\D", "", grep(field, readLines("/proc/self/status"), value = TRUE)))
    }
    conditional_ci(0, 1, 1)
    before <- bytes("VmRSS")
    result <- eval(job$call, job)
    cat(bytes("VmHWM"), before)
  })
  writeLines(deparse(script), files[[2L]])
  reply <- system2("Rscript", files[[2L]], stdout = TRUE)
  stats::setNames(as.double(strsplit(utils::tail(reply, 1L), " ")[[1L]]), c("peak", "before"))
}

rows <- list()
report <- function(measure, ratio, least = 0, most = Inf, detail = "") {
  bound <- if (least > 0) paste(">=", format(least, big.mark = ",")) else paste("<=", most)
  rows[[measure]] <<- data.frame(
    ratio = format(signif(ratio, 3L), big.mark = ",", scientific = FALSE),
    required = bound,
    met = ratio >= least && ratio <= most,
    detail = detail
  )
}
micro <- function(time) paste(signif(1e6 * time, 3L), "us")

few <- draw_cases(30L)
recipe <- c(cumau = recipe_seconds(few, "cumau"), ctost = recipe_seconds(draw_cases(500L), "ctost"))
cases <- draw_cases(1e5)
for (method in names(recipe)) {
  rust <- seconds(ours(cases, method = method, threads = 1)) / 1e5
  base_r <- seconds(ours(few, method = method, engine = "R"), repeats = 1L) / 30
  report(
    paste(method, "interval: recipe / Rust"),
    recipe[[method]] / rust,
    least = c(cumau = 50000, ctost = 1000)[[method]],
    detail = micro(rust)
  )
  cat(sprintf(
    "%s: the recipe takes %.3g s, and the R engine %.2g times that\n",
    method,
    recipe[[method]],
    base_r / recipe[[method]]
  ))
}

million <- draw_cases(1e6)
# Timing the two sides in turn lets the machine's drifts cancel.
ratio_in_turn <- function(f, g) {
  stats::median(replicate(11L, seconds(f, repeats = 1L) / seconds(g, repeats = 1L)))
}
one_thread <- ours(million, threads = 1)
report(
  "one thread / two, 1e6 intervals",
  ratio_in_turn(one_thread, ours(million, threads = 2)),
  1.7
)
ten_tenths <- function() {
  for (i in 1:10) {
    ours(cases, threads = 1)()
  }
}
report("1e6 intervals / 1e5", 10 * ratio_in_turn(one_thread, ten_tenths), most = 11)
used <- memory(quote(do.call(conditional_ci, cases)), million)
report(
  "memory / inputs and outputs",
  (used[["peak"]] - used[["before"]] + 5 * 8e6) / (7 * 8e6),
  most = 2
)

slowest <- utils::read.csv(commandArgs(trailingOnly = TRUE)[[1L]])
time_slow_case <- function(rows) {
  case <- c(rows[1L, c("estimate", "se1", "se2", "level")], lapply(rows[c("lower", "upper")], t))
  seconds(ours(case), calls = 20L)
}
slowest <- max(vapply(split(slowest, slowest$case), time_slow_case, 0))
report(
  "slowest sweep case / recipe ctost",
  slowest / recipe[["ctost"]],
  most = 1,
  detail = micro(slowest)
)

enrich <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
whole <- seconds(function() cumau_ci(enrich, c(0.113, 0.013), c(0.155, -0.064)), calls = 500L)
report(
  "ENRICH cumau_ci() / recipe ctost",
  whole / recipe[["ctost"]],
  most = 1,
  detail = micro(whole)
)

study <- seconds(repeats = 3L, function() {
  methods <- c("cumau", "ctost", "naive")
  simulate_trials(designs[[1L]], scenarios, 1e5, method = c(methods, "rosenblum"), threads = 2)
  simulate_trials(designs[[2L]], scenarios, 1e5, method = methods, threads = 2)
})
report(
  "paper's study / recipe cumau",
  study / recipe[["cumau"]],
  most = 30,
  detail = paste(signif(study, 3L), "s")
)
simulation_peak <- function(nsim) {
  memory(bquote(simulate_trials(designs[[2L]], c(0, 0), .(nsim))))[["peak"]]
}
report("memory, 1e7 trials / 1e5", simulation_peak(1e7) / simulation_peak(1e5), most = 1.5)

patients <- data.frame(
  group = sample(c("positive", "negative"), 1e6, TRUE),
  arm = sample(c("drug", "placebo"), 1e6, TRUE),
  y = stats::rnorm(1e6),
  event = stats::runif(1e6) < 0.3,
  time = stats::rexp(1e6)
)
groups <- split(patients, patients$group)
models <- list(
  mean_difference = list(y ~ arm, stats::lm),
  log_odds_ratio = list(event ~ arm, function(...) stats::glm(..., family = "binomial")),
  log_hazard_ratio = list(survival::Surv(time, event) ~ arm, survival::coxph)
)
for (measure in names(models)) {
  formula <- models[[measure]][[1L]]
  fit_all <- function() lapply(groups, function(data) models[[measure]][[2L]](formula, data = data))
  estimate <- function() {
    stage_estimates(formula, patients, "group", control = "placebo", measure = measure)
  }
  report(
    paste(measure, "of 1e6 / its fits"),
    seconds(estimate, repeats = 3L) / seconds(fit_all, repeats = 3L),
    most = 2
  )
}

results <- do.call(rbind, rows)
print(results)
quit(status = as.integer(!all(results$met)))
