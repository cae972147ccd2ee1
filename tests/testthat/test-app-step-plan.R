skip_without_page()

test_that("work starts on a button, gives a direct call's numbers, and goes out of date", {
  enrich <- enrichment_design(
    c(lobar = 0.5, basal_ganglia = 0.5),
    rule_futility(0.025),
    sizes = c(200, 300),
    sigma = 0.36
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
  result <- list(value = list(simulation = simulation), plan = list(endpoint = "log_hazard_ratio"))
  html <- as.character(simulation_html(result))
  in_order <- c("10 simulated", "count events", paste("Scenario", 1:8), "given every decision")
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
