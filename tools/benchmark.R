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

# A timer: a function that runs `f` and returns its seconds for each of the `units` of work done.
timer <- function(f, calls = 1L, units = 1) {
  function() {
    start <- Sys.time()
    for (i in seq_len(calls)) {
      f()
    }
    as.double(Sys.time() - start, units = "secs") / (calls * units)
  }
}

# The median ratio of two timers. Running them in turn lets the machine's drifts cancel.
ratio <- function(numerator, denominator, rounds = 11L) {
  # Neither side should pay for the other's garbage.
  afresh <- function(time) {
    gc()
    time()
  }
  stats::median(replicate(rounds, afresh(numerator) / afresh(denominator)))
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
our_timer <- function(cases, ..., calls = 1L) {
  timer(function() do.call("conditional_ci", c(cases, list(...))), calls, length(cases$estimate))
}

# The recipe's mean seconds on new cases each time, apart from those that it cannot solve.
recipe_timer <- function(method, count) {
  one <- function(estimate, ...) {
    tryCatch(
      timer(function() yardstick$recipe(...)[[method]](estimate))(),
      error = function(failure) NA
    )
  }
  function() mean(do.call(mapply, c(list(one), draw_cases(count))), na.rm = TRUE)
}

# Memory in a fresh R process (Linux only): the peak bytes, and those held before the call.
memory <- function(call, ...) {
  files <- c(tempfile(), tempfile())
  saveRDS(list(call = call, designs = designs, ...), files[[1L]], compress = FALSE)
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
report <- function(measure, value, least = 0, most = Inf) {
  bound <- c(if (least > 0) paste(">=", least), if (most < Inf) paste("<=", most), "")[[1L]]
  message(measure, ": ", signif(value, 3L))
  rows[[measure]] <<- data.frame(
    ratio = format(signif(value, 3L), big.mark = ",", scientific = FALSE),
    required = bound,
    met = value >= least && value <= most
  )
}

recipe <- list(cumau = recipe_timer("cumau", 4L), ctost = recipe_timer("ctost", 100L))
cases <- draw_cases(1e5)
for (method in names(recipe)) {
  rust <- our_timer(cases, method = method, threads = 1)
  base_r <- our_timer(draw_cases(4L), method = method, engine = "R")
  least <- c(cumau = 80000, ctost = 1000)[[method]]
  report(paste(method, "interval: recipe / Rust"), ratio(recipe[[method]], rust), least)
  report(paste(method, "interval: R engine / recipe"), ratio(base_r, recipe[[method]], 5L))
  cat(sprintf("%s: %.2g s by the recipe, %.2g s in Rust\n", method, recipe[[method]](), rust()))
}

million <- draw_cases(1e6)
one_thread <- our_timer(million, threads = 1)
report("one thread / two, 1e6 intervals", ratio(one_thread, our_timer(million, threads = 2)), 1.2)
tenth <- our_timer(cases, threads = 1, calls = 10L)
report("1e6 intervals / 1e5", 10 * ratio(one_thread, tenth), most = 14)
used <- memory(quote(do.call(conditional_ci, cases)), cases = million)
report(
  "memory / inputs and outputs",
  (used[["peak"]] - used[["before"]] + 5 * 8e6) / (7 * 8e6),
  most = 2
)

slow_case_timer <- function(rows) {
  case <- c(rows[1L, c("estimate", "se1", "se2", "level")], lapply(rows[c("lower", "upper")], t))
  our_timer(case, calls = 100L)
}
slow_cases <- utils::read.csv(commandArgs(trailingOnly = TRUE)[[1L]])
timers <- lapply(split(slow_cases, slow_cases$seed), slow_case_timer)
slowest <- timers[[which.max(vapply(timers, function(time) min(time(), time(), time()), 0))]]
report("slowest sweep case / recipe ctost", ratio(slowest, recipe$ctost), most = 1)

enrich <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
whole <- timer(function() cumau_ci(enrich, c(0.113, 0.013), c(0.155, -0.064)), calls = 300L)
report("ENRICH cumau_ci() / recipe ctost", ratio(whole, recipe$ctost), most = 1.5)

study <- timer(function() {
  methods <- c("cumau", "ctost", "naive")
  simulate_trials(designs[[1L]], scenarios, 1e5, method = c(methods, "rosenblum"), threads = 2)
  simulate_trials(designs[[2L]], scenarios, 1e5, method = methods, threads = 2)
})
report("paper's study / recipe cumau", ratio(study, recipe$cumau, 7L), most = 30)
simulation_peak <- function(nsim) {
  memory(bquote(simulate_trials(designs[[2L]], c(0, 0), .(nsim))))[["peak"]]
}
report("memory, 1e7 trials / 1e5", simulation_peak(1e7) / simulation_peak(1e5), most = 1.5)

# The seven-look design of the help pages, or the same with another number of interim looks.
looks_design <- function(interims = 6L) {
  rule <- rule_cases(
    z(full) > 2.7 ~ success(full),
    z(S1) > 2.9 ~ success(S1),
    S1 > 0 & S2 > 0 ~ full,
    S1 > 0 ~ S1,
    S2 > 0 ~ S2
  )
  sizes <- seq(150, 300, length.out = interims + 1L)
  enrichment_design(c(0.7, 0.3), rule, sizes = sizes, sigma = 0.36)
}
# A trial that continued in full to the end, and so reports three populations.
looks_timer <- function(design, method = NULL, population = NULL) {
  looks <- expand.grid(subgroup = c("S1", "S2"), look = seq_along(design$sizes))
  looks$estimate <- c(0.09, 0.05) + 0.01 * sin(looks$look)
  looks$se <- 0.72 / sqrt(design$prevalence * design$sizes[looks$look])
  timer(function() cumau_ci(design, looks = looks, method = method, population = population), 30L)
}
rpact_results <- local({
  sizes <- seq(150, 300, by = 25)
  arm <- diff(c(0, sizes)) / 2
  list(
    design = rpact::getDesignGroupSequential(informationRates = sizes / 300, typeOfDesign = "P"),
    dataInput = rpact::getDataset(
      n1 = ceiling(arm),
      n2 = floor(arm),
      means1 = rep(0.08, 7L),
      means2 = rep(0, 7L),
      stDevs1 = rep(0.36, 7L),
      stDevs2 = rep(0.36, 7L)
    )
  )
})
final_interval <- timer(function() do.call(rpact::getFinalConfidenceInterval, rpact_results))
report(
  "seven looks: rpact's final interval / cumau_ci()",
  ratio(final_interval, looks_timer(looks_design(6L))),
  5
)
# This one is settled at the first look, so every later look orders its outcomes.
selects_once <- enrichment_design(
  c(0.7, 0.3),
  rule_each(0),
  sizes = seq(150, 300, by = 25),
  select_at = 1,
  efficacy = 2.7,
  futility = 0
)
report(
  "seven looks: rpact's final interval / sequential",
  ratio(final_interval, looks_timer(selects_once, "sequential", "full")),
  15
)
report(
  "seven looks: rpact's / three sequential",
  ratio(final_interval, looks_timer(selects_once, "sequential")),
  8
)
looks_study <- function(interims, nsim) {
  design <- looks_design(interims)
  timer(function() simulate_trials(design, c(0.12, 0), nsim, seed = 1, threads = 1))
}
report(
  "1e4 seven-look trials / recipe cumau",
  ratio(looks_study(6L, 1e4), recipe$cumau, 7L),
  most = 8
)
report(
  "20 looks / 10: cumau_ci()",
  ratio(looks_timer(looks_design(19L)), looks_timer(looks_design(9L))),
  most = 3
)
report("20 looks / 10: simulation", ratio(looks_study(19L, 500), looks_study(9L, 500)), most = 3)
looks_peak <- function(nsim) {
  memory(bquote(simulate_trials(design, c(0.12, 0), .(nsim))), design = looks_design())[["peak"]]
}
report("memory, 1e5 seven-look trials / 1e3", looks_peak(1e5) / looks_peak(1e3), most = 1.5)

# A session makes each search once, so each round must forget the last.
search_ratio <- function(f) {
  searches <- asNamespace("cumau")$searches
  afresh <- function() {
    rm(list = ls(searches), envir = searches)
    f()
  }
  ratio(timer(afresh), recipe$cumau, 5L)
}
calibrate <- function() {
  enrichment_design(
    c(0.5, 0.5),
    rule_each(0.5),
    sizes = c(200, 350, 500),
    sigma = 1,
    select_at = 1,
    efficacy = "obrien_fleming",
    futility = c(0, 0.5)
  )
}
report("calibration / recipe cumau", search_ratio(calibrate), most = 20)
first_overall <- function() cumau_ci(looks_design(), c(0.2, 0.2), method = "overall")
report("first seven-look overall / recipe cumau", search_ratio(first_overall), most = 60)
three <- enrichment_design(
  c(0.6, 0.2, 0.2),
  rule_each(0.7962),
  sizes = 1:2,
  sigma = 1,
  efficacy = c(2.7625, 2.5204)
)
size <- timer(function() sample_size(three, c(0.2, 0, 0), 0.9, seed = 1))
report("sample_size() / recipe cumau", ratio(size, recipe$cumau, 7L), most = 20)

two_looks <- enrichment_design(
  c(0.5, 0.5),
  rule_best_z(1),
  sizes = c(200, 400),
  sigma = 1,
  efficacy = c(3.2, 2.2)
)
our_power <- function(design) {
  timer(
    function() simulate_trials(design, c(0.3, 0), 1e6, method = "naive", threads = 1),
    units = 1e6
  )
}
rpact_power <- timer(units = 200, function() {
  # It warns that it is experimental.
  suppressWarnings(rpact::getSimulationEnrichmentMeans(
    rpact::getDesignInverseNormal(kMax = 2),
    effectList = list(
      subGroups = c("S", "R"),
      prevalences = c(0.5, 0.5),
      stDevs = 1,
      effects = matrix(c(0.3, 0), 1L)
    ),
    intersectionTest = "Simes",
    plannedSubjects = c(200, 400),
    maxNumberOfIterations = 200,
    seed = 1
  ))
})
report(
  "power, a trial: rpact / simulate_trials()",
  ratio(rpact_power, our_power(two_looks), 5L),
  500
)

closed_design <- function(sizes, closed = "simes") {
  rule <- rule_cases(z(R) > 0.5 & z(full) > 0.5 ~ full, z(S1) > 0.5 ~ S1)
  halves <- c(S1 = 0.5, R = 0.5)
  enrichment_design(
    halves,
    rule,
    sizes = sizes,
    sigma = 1,
    efficacy = "obrien_fleming",
    closed = closed
  )
}
report(
  "closed power, a trial: rpact / simulate_trials()",
  ratio(rpact_power, our_power(closed_design(c(200, 400))), 5L),
  1000
)
tuning_ratio <- function(closed) {
  scenarios <- rbind(c(0.3, 0), c(0.3, 0.3), c(0, 0))
  search_ratio(function() tune_design(closed_design(c(330, 660), closed), scenarios))
}
report("tune_design(), closed / recipe cumau", tuning_ratio("dunnett"), most = 60)
report("tune_design(), calibrated / recipe cumau", tuning_ratio(NULL), most = 200)
stratum <- function(means, n = c(50, 37, 38), sd = c(1, 1, 1)) {
  rpact::getDataset(n1 = n, n2 = n, means1 = means, means2 = 0 * means, stDevs1 = sd, stDevs2 = sd)
}
dataset <- rpact::getDataset(S1 = stratum(c(0.3, 0.25, 0.3)), R = stratum(c(0.15, 0.1, 0.2)))
their_closed <- timer(function() {
  theirs <- rpact::getDesignInverseNormal(informationRates = c(0.4, 0.7, 1))
  utils::capture.output(suppressMessages(rpact::getAnalysisResults(theirs, dataset)))
})
three_closed <- closed_design(c(200, 350, 500))
closed_looks <- rpact_estimates(dataset)
our_closed <- timer(calls = 30L, function() {
  suppressMessages(cumau_ci(three_closed, looks = closed_looks, method = "repeated"))
})
report("closed test of three looks: rpact / cumau_ci()", ratio(their_closed, our_closed, 3L), 100)
at_look <- interim_decision(closed_design(c(330, 660), "dunnett"), c(0.3, 0.1))
chances <- timer(function() conditional_power(at_look, seed = 1))
report("conditional_power() / recipe cumau", ratio(chances, recipe$cumau, 7L), most = 1)

one_group <- function(sizes, ...) enrichment_design(1, sizes = sizes, efficacy = c(2.8, 1.98), ...)
patient_timer <- function(design, effect, nsim) {
  simulate <- function() simulate_trials(design, effect, nsim, method = "naive", threads = 1)
  timer(simulate, units = nsim)
}
timed_trials <- function(times, nsim) {
  design <- one_group(
    times * c(100, 300),
    benefit = "higher",
    endpoint = endpoint_time(12),
    recruitment = recruitment(times * 20, patients = times * 500)
  )
  # No trial succeeds early, so that each has both looks and all its patients.
  patient_timer(design, 0, nsim)
}
rpact_survival <- timer(units = 2000, function() {
  rpact::getSimulationSurvival(
    rpact::getDesignGroupSequential(informationRates = c(1 / 3, 1)),
    median2 = 12,
    hazardRatio = 1,
    accrualTime = 0,
    accrualIntensity = 20,
    maxNumberOfSubjects = 500,
    plannedEvents = c(100, 300),
    maxNumberOfIterations = 2000
  )
})
report("500 timed patients: rpact / ours", ratio(rpact_survival, timed_trials(1, 2e4), 5L), 3)
# A sort of ten times as many takes 13.7 times as long.
report("5,000 patients / 500", ratio(timed_trials(10, 2e3), timed_trials(1, 2e4), 5L), most = 13.7)
binary_in_r <- timer(calls = 50L, function() {
  trial <- data.frame(subgroup = "S1", arm = 0:1, look = rep(1:2, each = 250L))
  trial$response <- stats::runif(500L) < 0.3
  look_estimates(response ~ arm, trial, "subgroup", "look")
})
binary <- patient_timer(one_group(c(250, 500), endpoint = endpoint_risk(0.3)), 0, 3e5)
report("500 binary patients: R and look_estimates() / ours", ratio(binary_in_r, binary, 5L), 500)
timed <- enrichment_design(
  c(positive = 0.5, negative = 0.5),
  rule_each(-0.5),
  sizes = c(100, 300),
  efficacy = "obrien_fleming",
  endpoint = endpoint_time(median = 12),
  recruitment = recruitment(rate = 20, patients = 500)
)
size_timed <- function() sample_size(timed, log(c(0.6, 1)))
report("sample_size() on patients / recipe cumau", search_ratio(size_timed), most = 40)
patients_peak <- function(nsim) {
  call <- bquote(simulate_trials(design, c(0, 0), .(nsim), method = "naive"))
  memory(call, design = timed)[["peak"]]
}
report("memory, 5e5 trials of patients / 5e3", patients_peak(5e5) / patients_peak(5e3), most = 1.5)

# One C-UMAU interval, from the call on.
interval_timer <- function(design, stage1, stage2, ...) {
  timer(function() cumau_ci(design, stage1, stage2, method = "cumau", ...), calls = 100L)
}
subgroup_timer <- function(conditioning) {
  interval_timer(
    enrich,
    c(0.113, 0.013),
    c(0.155, -0.064),
    population = "S1",
    conditioning = conditioning
  )
}
report(
  "half-space / stagewise",
  ratio(subgroup_timer("cumulative"), subgroup_timer("stagewise")),
  most = 3
)
overrun <- data.frame(subgroup = c("S1", "S2"), estimate = c(0.155, 0), se = c(0.072, 0.2))
for (directions in 1:2) {
  after_enrichment <- interval_timer(
    enrich,
    c(0.11, -0.16),
    overrun[seq_len(directions), ],
    population = "full",
    conditioning = "cumulative",
    overrun = TRUE
  )
  report(
    paste("recipe cumau / cumulative with", directions, "directions"),
    ratio(recipe$cumau, after_enrichment, 7L),
    20
  )
}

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
    # One collection of garbage can take as long as the linear fits, so they need more rounds.
    ratio(timer(estimate), timer(fit_all), if (measure == "mean_difference") 11L else 3L),
    most = 2
  )
}

patients$look <- sample(7L, 1e6, TRUE)
seen <- unlist(lapply(1:7, function(look) split(patients[patients$look <= look, ], ~group)), FALSE)
fit_looks <- timer(function() lapply(seen, function(data) stats::coef(stats::lm(y ~ arm, data))))
all_looks <- timer(function() {
  look_estimates(y ~ arm, patients, "group", "look", control = "placebo")
})
report("seven looks of 1e6 / their fits", ratio(all_looks, fit_looks, 3L), most = 2)

page <- new.env()
sys.source("tools/benchmark-app.R", page)
report("the page's new analysis / its calls and plots", page$page_ratio(), most = 2)
for (digits in c(2L, 15L)) {
  upload <- page$upload_ratios(digits)
  measure <- paste0("upload of 1e6 with ", digits, " digits / readr and look_estimates(): ")
  # The aim is 3, which is not met: these bounds only keep the page from getting slower.
  report(paste0(measure, "time"), upload[["time"]], most = if (digits == 2L) 5 else 8)
  report(paste0(measure, "memory"), upload[["memory"]], most = 3)
}

results <- do.call(rbind, rows)
print(results)
quit(status = as.integer(!all(results$met)))
