skip_without_page()

load_json <- function(json, ...) attempt(read_settings(local_bytes(json, ...)))

test_that("settings come back as they were saved", {
  settings <- complete_settings(enrich_settings(
    subgroups = "\"a\" \\ <b>\n\u00e9",
    methods = "cumau",
    covariates = character(),
    strata = c("site", "sex"),
    seed = ""
  ))
  json <- settings_json(settings)
  expect_identical(load_json(json)$value, settings)
  expect_identical(load_json(paste0("\ufeff", json), "UTF-16LE")$value, settings)
})

test_that("settings that are not understood are refused whole", {
  refusal <- function(settings, version = 1) {
    form <- "{\"format\": \"cumau settings\", \"version\": %s, \"settings\": {%s}}"
    load_json(sprintf(form, version, settings))$problem$text
  }
  expect_null(refusal("\"sd\": 0.5"))
  expect_match(refusal("\"sd\": \"1\"", settings_version + 1L), "Update cumau")
  expect_match(refusal("\"margin\": \"1\""), "margin")
  expect_match(refusal("\"rule\": \"system\""), "rule")
  expect_match(refusal("\"sd\": [\"1\", \"2\"]"), "sd")
  for (json in c("", "[1]", "{\"format\": 3}", "a,b", "https://127.0.0.1/settings.json")) {
    expect_match(load_json(json)$problem$text, "no settings")
  }
})

test_that("settings of every version give the same analysis, and need no confirmation", {
  patients <- measured_patients()
  design <- enrichment_design(
    c(lobar = 0.6, basal_ganglia = 0.4),
    rule_cases(z(full) > 0 ~ full, lobar > 0.05 ~ lobar),
    sizes = c(200, 300),
    sigma = 0.4,
    futility = -1
  )
  looks <- look_estimates(score ~ arm + age, patients, "subgroup", "look", control = "Placebo")
  direct <- cumau_ci(design, looks = looks, level = 0.9, method = c("ctost", "naive"), null = -0.1)
  for (version in seq_len(settings_version)) {
    trial <- local_trial()
    saved <- test_path("saved", sprintf("settings-%d.json", version))
    load_settings(trial$visit, read_settings(saved))
    take_upload(trial$visit, uploaded(as_upload(local_csv(patients))))
    expect_equal(tidy(trial$result()$value$fit), tidy(direct))
  }
})

test_that("visitors share nothing, and a visit leaves no file", {
  sessions <- replicate(2L, shiny::MockShinySession$new())
  visits <- lapply(sessions, new_visit, enrich_settings())
  shiny::isolate({
    use_example(visits[[1L]], "survival")
    expect_identical(visits[[2L]]$settings$sizes, "200, 300")
    expect_null(visits[[2L]]$file())
    path <- visits[[1L]]$file()$path
  })
  sessions[[2L]]$close()
  expect_true(file.exists(path))
  sessions[[1L]]$close()
  expect_false(dir.exists(dirname(path)))
})

test_that("version 1 kept the origin of day numbers as their order", {
  json <- readLines(test_path("saved", "settings-1.json"))
  json <- sub("\"unit\"", "\"date_order\": \"1960-01-01\", \"unit\"", json, fixed = TRUE)
  settings <- load_json(json)$value
  expect_identical(c(settings$day_origin, settings$date_order), c("1960-01-01", ""))
})

test_that("version 1 had Wald's test", {
  json <- sub(
    "\"none\"",
    "\"pocock\"",
    readLines(test_path("saved", "settings-1.json")),
    fixed = TRUE
  )
  json <- sub("\"departed\": \"pocock\"", "\"departed\": \"none\"", json, fixed = TRUE)
  expect_identical(
    load_json(json)$value[c("boundary", "statistic")],
    list(boundary = "pocock", statistic = "wald")
  )
})
