# The calls that analyse a trial, and those that simulate it.

max_page_trials <- 1e6
max_page_scenarios <- 20L

option_ids <- c("methods", "level", "alternative", "null")

# The arguments that real and simulated trials share.
ask_options <- function(ask, plan) {
  labels <- method_choices()
  labels <- labels[union(plan$default_methods, intersect(names(labels), plan$methods))]
  promise <- vapply(method_table[names(labels)], `[[`, "", "promise")
  words <- ifelse(promise == "none", "unadjusted", paste("holds", promises[promise]))
  is_advised <- names(labels) %in% plan$advised
  words[is_advised] <- paste(words[is_advised], "(recommended)")
  methods <- ask(
    "methods",
    choices = stats::setNames(paste0(labels, ": ", words), names(labels)),
    guess = plan$default_methods
  )
  level <- ask("level")
  alternative <- ask("alternative")
  null <- ask("null")
  if (length(methods) == 0L) {
    need_answer("methods", "Tick at least one method.")
  }
  list(
    method = methods,
    level = as.double(level),
    alternative = if (alternative != "two.sided") alternative,
    null = if (!is_unfilled(null)) effect_call(typed_number(null, "null"), plan$endpoint, "null")
  )
}

# What happened to the trial that its data do not show.
ask_conduct <- function(ask, plan) {
  looks <- seq_len(plan$interims)
  choices <- c(none = "None", stats::setNames(paste("At look", looks), looks))
  departed <- ask("departed", choices = choices)
  list(
    overrun = if (length(ask("overrun")) > 0L) TRUE,
    departed = if (departed != "none") as.double(departed)
  )
}

# The code for the `decision` so far, and for the `analysis` of a trial that has ended.
analysis_code <- function(ask, plan) {
  conduct <- ask_conduct(ask, plan)
  population <- if (ask("population") == "subgroups") quote(as.list(subgroups))
  arguments <- c(ask_options(ask, plan), conduct, population = population, measure = plan$endpoint)
  decision <- splice_call("interim_decision", c(quote(design), looks = quote(looks), conduct))
  list(
    decision = assignment("decision", decision),
    analysis = assignment("analysis", splice_call("list", arguments))
  )
}

chances_step <- quote(chances <- conditional_power(decision, seed = 1))
fit_step <- quote(fit <- do.call(cumau_ci, c(list(design, looks = looks), analysis)))

scenario_help <- function(plan) {
  paste0(
    "One a line: the true ",
    measures[[plan$endpoint]]$label,
    " in ",
    paste(plan$subgroups, collapse = ", then in "),
    ". Put the one that you hope for first, and include one without any effect."
  )
}

scenarios_call <- function(text, plan) {
  lines <- typed_lines(text)
  if (length(lines) == 0L) {
    need_answer("scenarios", "Write a scenario: one effect for each subgroup.")
  }
  if (length(lines) > max_page_scenarios) {
    abort_field("scenarios", "The limit is {max_page_scenarios} scenarios, not {length(lines)}.")
  }
  row <- function(line) {
    effects <- typed_numbers(lines[[line]], "scenarios")
    if (length(effects) != length(plan$subgroups)) {
      abort_field(
        "scenarios",
        "Scenario {line} has {length(effects)} effect{?s}, but the design has
         {length(plan$subgroups)} subgroup{?s}."
      )
    }
    effect_call(effects, plan$endpoint, "scenarios")
  }
  splice_call("rbind", lapply(seq_along(lines), row))
}

# Defines what the simulation report's `trial` chunk does, but for `design`.
planning_code <- function(ask, plan, design_call = NULL) {
  typed <- lapply(stats::setNames(nm = c("nsim", "seed", "power", "claim")), ask)
  scenarios <- ask("scenarios", help = scenario_help(plan))
  tuning <- ask_tuning(ask)
  options <- ask_options(ask, plan)
  values <- list(
    truth = truth_call(ask, plan, design_call),
    scenarios = scenarios_call(scenarios, plan),
    analysis = splice_call("list", options),
    nsim = typed_count(typed$nsim, "nsim", 1, max_page_trials),
    seed = typed_count(typed$seed, "seed", 0, .Machine$integer.max),
    power = typed_shares(typed$power, "power", is_one = TRUE),
    claim = typed$claim,
    tuning = tuning_call(tuning),
    tuned_for = if (identical(tuning$tuned[1L], deparse_exactly(design_call))) tuning$tuned[2L]
  )
  assignments(values)
}

ask_tuning <- function(ask) {
  vary <- ask("vary", guess = names(page_fields()$vary$choices))
  c(list(vary = vary), lapply(stats::setNames(nm = c("cost", "max_size", "tuned")), ask))
}

tuning_call <- function(answers) {
  max_size <- if_answered(answers, "max_size", typed_count, 2, 1e8)
  make_call("list", vary = answers$vary, cost = answers$cost, max_size = max_size)
}

planning_calls <- alist(
  simulation = do.call(
    simulate_trials,
    c(list(design, scenarios, nsim, seed = seed, truth = truth), analysis)
  ),
  worst = worst_case(design, level = analysis$level),
  sized = sample_size(design, scenarios[1, ], power, seed = seed, claim = claim),
  tuned = do.call(tune_design, c(list(design, scenarios, power, seed = seed), tuning))
)

simulation_steps <- function(design) {
  # The search for a worst case takes no more subgroups.
  assignments(planning_calls[c("simulation", if (length(design$prevalence) <= 4L) "worst")])
}

size_steps <- function(design) {
  assignments(planning_calls["sized"])
}

tuning_steps <- function(design) {
  assignments(planning_calls["tuned"])
}
