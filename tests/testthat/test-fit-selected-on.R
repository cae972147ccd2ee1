test_that("correlation 1 with the same data changes nothing, and 0 gives the naive results", {
  looks <- summary(seven_look_fit())$looks
  other <- transform(looks, estimate = rev(estimate) - 1, se = 3 * se)
  for (conditioning in c("stagewise", "cumulative")) {
    fit <- function(...) tidy(quietly(seven_look_fit(..., conditioning = conditioning)))
    expect_equal(fit(looks, selected_on = looks[looks$look < 7L, ], correlation = 1), fit(looks))
    unrelated <- fit(other, selected_on = looks, correlation = 0)
    expect_close(unrelated[1:2, 3:6], unrelated[c(3L, 3L), 3:6])
    expect_message(
      same <- enrich_fit(
        selected_on = c(0.113, 0.013),
        correlation = 1,
        conditioning = conditioning
      ),
      "Both endpoints take"
    )
    expect_equal(tidy(same), tidy(enrich_fit(conditioning = conditioning)))
  }
})

test_that("the decision comes from what the rule saw, and the report says so", {
  fit <- cumau_ci(
    enrich_design(),
    estimates_of(c(-5, 9), 2, c("lobar", "basal_ganglia")),
    estimates_of(-4, 2, "lobar"),
    selected_on = c(0.11, -0.16),
    correlation = c(basal_ganglia = 0.1, lobar = -0.5)
  )
  expect_identical(fit$selected, "lobar")
  # The rule's estimate had to be from 0.025 to 0.21, and moves by -0.5 * 0.072 / 2 a unit.
  windows <- -5 + (c(0.21, 0.025) - 0.11) / (-0.5 * 0.072 / 2)
  expect_close(confint(fit), conditional_ci(-4.5, 2, 2, windows[[1L]], windows[[2L]]))
  expect_output(print(summary(fit)), "The rule saw.*another endpoint")
})

test_that("bad input names its cause", {
  seen <- c(0.113, 0.013)
  expect_refusal(enrich_fit(correlation = 0.5), "`correlation` needs `selected_on`")
  expect_refusal(enrich_fit(selected_on = seen), "`selected_on` needs `correlation`")
  refuse <- function(correlation, pattern) {
    expect_refusal(enrich_fit(selected_on = seen, correlation = correlation), pattern)
  }
  refuse(1.01, "from -1 to 1, not 1.01")
  refuse(NA_real_, "from -1 to 1")
  refuse(1:3 / 4, "each of 2 subgroups, not 3")
  refuse(c(Lobar = 0.5), "each of 2 subgroups, not 1")
  expect_refusal(enrich_fit(selected_on = c(0.11, -0.16), correlation = 0), "did not select")
  expect_refusal(seven_look_fit(selected_on = c(0.1, 0.1), correlation = 0), "for look 2")
  looks <- summary(seven_look_fit())$looks
  expect_refusal(
    quietly(seven_look_fit(
      looks,
      selected_on = replace(looks, 3:4, looks[c(1:5, 5L, 7:9), 3:4]),
      correlation = 0
    )),
    "At look 4, only one"
  )
})
