seen_looks <- function() summary(seven_look_fit())$looks

test_that("looks read alike in any order or form, and however absent data are written", {
  expected <- tidy(seven_look_fit())
  table <- seen_looks()
  repeated <- merge(expand.grid(look = 1:7, subgroup = unique(table$subgroup)), table, all = TRUE)
  blank <- repeated
  repeated[is.na(repeated$se), 3:4] <- table[4L, 3:4]
  untidy <- stats::setNames(table[9:1, ], c("Look", "SUBGROUP ", "Estimate", "std.error"))
  untidy$Look <- factor(untidy$Look)
  forms <- list(table, blank, repeated, repeated[1:3], untidy, split(table[-1L], table$look))
  for (looks in forms) {
    expect_equal(tidy(expect_silent(seven_look_fit(looks))), expected)
  }
})

test_that("a table may have rows for looks that never took place", {
  looks <- looks_of(c(0.2, 0.3, rep(NA, 12L)), subgroups = c("lobar", "basal_ganglia"))
  expect_identical(tidy(seven_look_fit(looks)), tidy(seven_look_fit(looks[1:2, ])))
  looks$estimate[1:2] <- 0.05
  expect_identical(interim_decision(seven_look_design(), looks = looks)$decisions$look, 1L)
})

test_that("an enrolled subgroup may miss a look, but not vanish", {
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0), sizes = 1:3)
  fit <- function(estimate, se) {
    cumau_ci(design, looks = looks_of(estimate, se, 2L), population = "S1")
  }
  expect_message(missed <- fit(c(1, 1, 2, NA, 1, 2), c(1, 1, 0.7, NA, 0.5, 0.5)), "at look 2")
  expect_identical(tidy(missed), tidy(quietly(fit(c(1, 1, 2, 1, 1, 2), c(1, 1, 0.7, 1, 0.5, 0.5)))))
  expect_refusal(fit(c(1, 1, 2, 1, 1, NA), c(1, 1, 0.7, 0.7, 0.5, NA)), "repeat its cumulative")
  expect_warning(
    suppressMessages(fit(c(1, 1, 2, 1, 1, 1), c(1, 1, 0.7, 0.7, 0.5, 0.7))),
    "continued with \"S2\" at look 2",
    class = "cumau_warning"
  )
})

test_that("rows that are only repeated contradict a decision to continue", {
  design <- enrichment_design(c(0.5, 0.5), rule_futility(0), sizes = 1:3)
  looks <- looks_of(c(1, 1, 2, 1, 1, 1), c(1, 1, 0.7, 1, 0.5, 1), 2L)
  expect_refusal(quietly(cumau_ci(design, looks = looks)), "only repeats \"S2\" from look 2 on")
  expect_length(coef(quietly(cumau_ci(design, looks = looks, population = list("full", "S1")))), 2L)
})

test_that("a look without any new data may be blank or repeated", {
  blank <- repeated <- seen_looks()
  blank[6L, 3:4] <- NA
  repeated[6L, 3:4] <- repeated[5L, 3:4]
  expect_message(fit <- seven_look_fit(blank), "did not grow at look 4")
  expect_identical(tidy(fit), tidy(quietly(seven_look_fit(repeated))))
  expect_warning(
    interim_decision(seven_look_design(), looks = seen_looks()[1:3, ]),
    "continued with \"basal_ganglia\" at look 1"
  )
})

test_that("looks that contradict the rules are refused, with the look", {
  table <- seen_looks()
  add <- function(look, subgroup, estimate) {
    rbind(table, data.frame(look, subgroup, estimate, se = 0.04))
  }
  refuse <- function(looks, pattern, ...) expect_refusal(seven_look_fit(looks, ...), pattern)
  refuse(add(4L, "basal_ganglia", 0.1), "at look 4 has data for \"basal_ganglia\"")
  refuse(add(4L, "basal_ganglia", 0.1), "Decision at look 2: continue with lobar")
  refuse(add(8L, "lobar", 0.1), "none after look 7", overrun = TRUE)
  refuse(table[table$look < 6L, ], "look 6 has no estimate for \"lobar\"")
  refuse(table[-4L, ][1:4, ], "at look 2 has no estimate for \"basal_ganglia\"")
  for (ending in c(-0.1, 0.5)) {
    table$estimate[table$look == 3L] <- ending
    refuse(table, "at look 4 has data for \"lobar\", after the trial ended")
    refuse(table, "at look 5 has data, but", overrun = TRUE)
  }
})

test_that("a bad table of looks names its cause", {
  table <- seen_looks()
  change <- function(column, value) {
    replace(table, column, list(replace(table[[column]], 5L, value)))
  }
  refuse <- function(looks, pattern, ...) expect_refusal(seven_look_fit(looks, ...), pattern)
  refuse(table[table$look != 3L, ], "no rows for look 3")
  refuse(table[c(1:9, 5L), ], "repeats \"lobar\" at look 3")
  refuse(change("look", 2.5), "not \"2.5\"")
  refuse(change("look", 1e9), "no rows for look 3")
  refuse(change("look", NA), "empty in row 5")
  refuse(change("se", 0), "not 0 for \"lobar\" at look 3")
  refuse(change("estimate", Inf), "not Inf for \"lobar\" at look 3")
  refuse(change("subgroup", "lobe"), "unknown subgroup: \"lobe\"")
  refuse(cbind(table, df = -1), "df in `looks` must be positive")
  refuse(cbind(table, model_se = NA), "model_se in `looks` must be positive")
  refuse(stats::setNames(table, c(names(table)[1:3], "std_err")), "rename it to se")
  refuse(table[-1L, ], "at look 1 has no estimate for \"lobar\"")
  refuse(table[-1L], "no column look")
  refuse(table[0L, ], "must number the looks")
  refuse(1:2, "`looks` must be a data frame")
  refuse(list(c(1, 1), "a"), "`looks[[2]]` must be")
  refuse(table, "not both", stage1 = 1:2)
  refuse(table, "`overrun` must be TRUE or FALSE", overrun = NA)
  refuse(NULL, "`stage1` is missing")
  refuse(NULL, "as `looks`", stage1 = c(0.1, 0.1), final = c(0.1, 0.1))
})
