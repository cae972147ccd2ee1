skip_without_page()

test_that("work starts on a button, gives a direct call's numbers, and goes out of date", {
  enrich <- enrichment_design(
    c(lobar = 0.5, basal_ganglia = 0.5),
    rule_futility(0.025),
    sizes = c(200, 300),
    endpoint = endpoint_mean(0.36)
  )
  direct <- simulate_trials(enrich, rbind(c(0.2, 0.1)), 300, seed = 1)
  sized <- sample_size(enrich, c(0.2, 0.1), 0.8, seed = 1)
  settings <- enrich_settings(scenarios = "0.2 0.1", nsim = "300")
  shiny::testServer(plan_server, args = local_visit(settings), {
    session$flushReact()
    expect_null(simulation$result())
    session$setInputs(simulate = 1L, find_size = 1L)
    expect_match(html_of(output$simulate_work), "Simulating.*Cancel")
    finish_jobs(session, visit)
    expect_null(output$simulate_work)
    expect_identical(tidy(simulation$result()$value$simulation), tidy(direct))
    expect_match(html_of(output$simulation), "worst case")
    expect_null(output$state)
    expect_named(session$returned$steps(), c("simulation", "worst", "sized"))

    session$setInputs(nsim = "1000001")
    expect_match(html_of(output$nsim_problem), "to 1,000,000")
    expect_match(html_of(output$state), "Out of date")
    session$setInputs(simulate = 2L)
    expect_identical(simulation$result()$value$simulation$nsim, 300)
    session$setInputs(nsim = "300")
    expect_null(output$state)

    session$setInputs(use_size = 1L)
    expect_identical(design$outcome()$value$design$stage_sizes, sized$stage_sizes)
    expect_match(html_of(output$state), "Out of date")
    expect_length(session$returned$steps(), 0L)
  })
})

test_that("every scenario is shown, where the console would stop", {
  simulation <- simulate_trials(enrich_design(), cbind(1:8 / 10, 0), 10, seed = 1)
  result <- list(value = list(simulation = simulation))
  html <- as.character(simulation_html(result))
  in_order <- c("10 simulated", paste("Scenario", 1:8), "given every decision")
  expect_match(html, paste(in_order, collapse = ".*"))
  expect_no_match(html, "And 2 more")
})

test_that("scenarios are typed on the endpoint's own scale, and within the limit", {
  plan <- list(subgroups = c("a", "b"), endpoint = "log_hazard_ratio")
  expect_identical(eval(scenarios_call("0.7, 1\n\n1\t1", plan)), log(rbind(c(0.7, 1), 1)))
  expect_error(scenarios_call("0, 0", plan), "1 means no effect")
  expect_error(scenarios_call("1, 1\n1", plan), "Scenario 2 has 1 effect")
  expect_error(scenarios_call(strrep("1, 1\n", 21L), plan), "limit is 20")
})

test_that("a plan in months leads with one table, speaks in ratios, and can meet another truth", {
  settings <- replace(timed_settings, c("nsim", "true_rate"), list("300", "12"))
  direct <- simulate_trials(
    enrichment_design(
      c(high = 0.5, low = 0.5),
      rule_futility(log(0.9)),
      sizes = c(120, 300),
      endpoint = endpoint_time(13),
      recruitment = recruitment(18, patients = 520)
    ),
    log(rbind(c(0.7, 0.7), c(0.65, 1), 1)),
    300,
    seed = 1,
    truth = list(recruitment = recruitment(12, patients = 520))
  )
  shiny::testServer(plan_server, args = local_visit(settings), {
    session$flushReact()
    expect_match(html_of(output$rate_slot), "Patients a month")
    session$setInputs(simulate = 1L)
    finish_jobs(session, visit)
    expect_identical(simulation$result()$value$simulation$calendar, direct$calendar)
    overview <- html_of(output$overview)
    expect_match(overview, "Hazard ratios.*On target.*False claims.*Patients.*Months.*0.65, 1")
    expect_match(overview, "otherwise than planned. Recruitment: 12 patients")
    expect_no_match(overview, "Coverage|-0.43")
    session$setInputs(most_patients = "many")
    expect_match(html_of(output$most_patients_problem), "not a number")
  })
})

test_that("a design with an endpoint comes to the page as it is", {
  designs <- list(
    list(endpoint = endpoint_time(c(9, 12), shape = 1.2, dropout = 0.05), null = log(1.3)),
    list(endpoint = endpoint_time(NULL)),
    list(
      endpoint = endpoint_risk(0.3, measure = "log_odds_ratio", delay = 2),
      recruitment = recruitment(c(5, 20), from = c(0, 6))
    )
  )
  for (arguments in designs) {
    shared <- list(c(0.5, 0.5), rule_futility(log(0.9)), sizes = c(100, 200))
    design <- do.call(enrichment_design, c(shared, arguments))
    made <- make_design(design_form(complete_settings(design_settings(design))))
    expect_equal(made$value$design, design)
  }
})

test_that("an improved design can be adopted, and the report then says what it was tuned for", {
  skip_unless_validating()
  settings <- enrich_settings(
    subgroups = "all",
    shares = "1",
    rule = "none",
    boundary = "pocock",
    scenarios = "0.12\n0",
    max_size = "20"
  )
  shiny::testServer(plan_server, args = local_visit(settings), {
    session$flushReact()
    session$setInputs(cost = "months", improve = 1L)
    finish_jobs(session, visit)
    expect_match(html_of(output$cost_problem), "needs .Patients a month")
    session$setInputs(cost = "patients", max_size = "400", vary = c("size", "futility"))
    session$setInputs(improve = 2L)
    finish_jobs(session, visit)
    tuned <- tuning$result()$value$tuned
    expect_identical(tuned$tuned$max_size, 400)
    expect_match(html_of(output$improved), "Before and after.*What changed.*Use this design")
    expect_named(session$returned$steps(), "tuned")
    expect_null(form()$value$tuned_for[[3L]])

    session$setInputs(adopt = 1L)
    adopted <- design$outcome()$value$design
    fields <- c("sizes", "efficacy", "futility", "alpha")
    expect_equal(adopted[fields], tuned[fields], tolerance = 1e-3)
    expect_match(html_of(output$improved), "Adopted")
    expect_match(form()$value$tuned_for[[3L]], "fewest expected patients.*at most 400.*all = 0.12")
    use_settings(visit, list(futility = "0"))
    session$flushReact()
    expect_null(form()$value$tuned_for[[3L]])
  })
})
