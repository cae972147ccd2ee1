skip_without_page()

test_that("the step opens on ENRICH, and a fault loses nothing", {
  shiny::testServer(design_server, args = local_visit()["visit"], {
    session$flushReact()
    expect_identical(design()$cases, enrich_design()$cases)
    expect_match(html_of(output$words), "continue with lobar")
    expect_match(output$picture$src, "^data:image/png")

    session$setInputs(shares = "50%\n40%")
    expect_match(html_of(output$shares_problem), "add up to 90%")
    expect_null(output$sizes_problem)
    expect_identical(visit$settings$shares, "50%\n40%")
    session$setInputs(shares = "60\n40", subgroups = "<script>alert(1)</script>\nrest")
    expect_null(output$shares_problem)
    expect_identical(design()$prevalence, c(`<script>alert(1)</script>` = 0.6, rest = 0.4))
    expect_match(html_of(output$words), "&lt;script&gt;")
    expect_no_match(html_of(output$words), "<script>")
  })
})

test_that("each endpoint's terms give the planned standard error of its estimate", {
  se <- function(...) planned_se(typed_design(..., threshold = "1")$value, 1L)[[1L]]
  # 100 patients a subgroup.
  expect_equal(se(endpoint = "risk_difference", control_risk = "30%"), sqrt(2 * 0.21 / 50))
  expect_equal(se(endpoint = "log_odds_ratio", control_risk = "0.3"), sqrt(2 / 15 + 2 / 35))
  expect_equal(
    se(endpoint = "log_risk_ratio", control_risk = "0.2", treated_risk = "0.4", allocation = "3:1"),
    sqrt(1 / 5 - 1 / 25 + 1 / 30 - 1 / 75)
  )
  expect_equal(se(endpoint = "log_hazard_ratio"), sqrt(4 / 100))
  ratio <- typed_design(endpoint = "log_hazard_ratio", threshold = "0.8")$value
  expect_identical(ratio$rule$threshold, log(0.8))
})

test_that("typed cases are parsed, with no variable in reach and nothing run", {
  marker <- withr::local_tempfile()
  typed <- function(cases) typed_design(rule = "cases", cases = cases)
  expect_identical(
    typed("z(full) > 2 ~ success(full),\n\nlobar > 0 ~ lobar")$value$rule,
    rule_cases(z(full) > 2 ~ success(full), lobar > 0 ~ lobar)
  )
  create <- sprintf("file.create(%s)", deparse(marker))
  attempts <- c("%s", "%s ~ full", "full > 0 ~ %s", "{%s; full > 0 ~ full}", "!!!%s ~ full")
  for (cases in c(sprintf(attempts, create), "full > pi ~ full", "full > max_page_trials ~ full")) {
    expect_identical(typed(cases)$problem$field, "cases", info = cases)
  }
  expect_false(file.exists(marker))
})

test_that("an error stands beside its input, in the page's words", {
  faults <- list(
    subgroups = list(subgroups = "full\nrest"),
    sd = list(sd = "-1"),
    sizes = list(sizes = "200, 100"),
    allocation = list(allocation = "0"),
    threshold = list(endpoint = "log_hazard_ratio", threshold = "-0.2"),
    control_risk = list(endpoint = "risk_difference", control_risk = "30"),
    rule = list(threshold = "0, 1, 2"),
    select_at = list(select_at = "4"),
    efficacy = list(boundary = "typed", efficacy = "3, 2, 2"),
    subgroups = list(subgroups = ""),
    shares = list(shares = "1"),
    sd = list(sd = "1, 2, 3"),
    rule = list(rule = "none"),
    cases = list(rule = "cases", cases = ""),
    cases = list(rule = "cases", cases = "Look 2:\nfull > 0 ~ full"),
    boundary = list(boundary = "pocock", sd = ""),
    futility = list(boundary = "typed", efficacy = "2", futility = "3")
  )
  for (i in seq_along(faults)) {
    problem <- do.call(typed_design, faults[[i]])$problem
    expect_identical(problem$field, names(faults)[[i]])
    expect_no_match(problem$text, "`|\\(\\)")
  }
})

test_that("a design made in R opens as the same design", {
  margin <- 0.3
  cases <- rule_cases(`a b` - margin < 0 ~ `a b`, TRUE ~ resize(full, 300))
  designs <- list(
    enrich_design(),
    enrichment_design(c(1, 2) / 3, rule_each(0)),
    enrichment_design(
      c(`a b` = 0.2, c = 0.8),
      list(cases, rule_best_z(-1)),
      sizes = 1:3 * 100,
      sigma = 1:2,
      benefit = "lower"
    ),
    enrichment_design(1, sizes = 1:3 * 50, sigma = 1, efficacy = c(Inf, 3, 2), futility = 0),
    closed_design(null = -0.25, statistic = "wald")
  )
  for (design in designs) {
    opened <- do.call(typed_design, complete_settings(design_settings(design)))$value
    kept <- c(
      "prevalence",
      "stage_sizes",
      "sigma",
      "benefit",
      "efficacy",
      "claims",
      "closed",
      "null",
      "statistic"
    )
    expect_identical(unclass(opened)[kept], unclass(design)[kept])
    expect_identical(lapply(opened$cases, `[[`, "value"), lapply(design$cases, `[[`, "value"))
  }
  margin <- -2
  squared <- rule_cases(S1 > margin^2 ~ S1)$cases[[1L]]
  expect_identical(typed_case(squared, "S1"), "S1 > (-2) ^ 2 ~ S1")
  expect_error(cumau_app(enrichment_design(1:2 / 3, rule_each(0), n1 = 50)), "size of every stage")
  expect_s3_class(cumau_app(designs[[1L]], port = 1234), "shiny.appobj")
  expect_error(cumau_app(prot = 1234), "prot", class = "cumau_error")
  expect_error(cumau_app("design"), "design", class = "cumau_error")
})
