patients <- make_patients()
estimate <- function(data, formula = score ~ arm + age + site, control = "placebo") {
  stage_estimates(formula, data, "group", control = control)
}
clean <- estimate(patients)

test_that("order, extra columns, empty rows and unused levels make no difference", {
  expect_equal(estimate(patients[rev(seq_len(nrow(patients))), ]), clean)
  padded <- rbind(patients, NA, NA)
  padded[nrow(padded), c("group", "arm")] <- c("", " ")
  padded$notes <- I(as.list(seq_len(nrow(padded))))
  expect_silent(expect_equal(estimate(padded), clean))
  factors <- transform(
    patients,
    group = factor(group, c("none", "ganglia", "lobar")),
    arm = factor(arm, c("drug", "sham", "placebo")),
    site = factor(site, c("east", unique(site)))
  )
  expect_equal(estimate(factors), clean)
  skip_if_not_installed("tibble")
  expect_equal(estimate(tibble::as_tibble(patients)), clean)
})

test_that("case and surrounding spaces make no difference", {
  messy <- patients
  for (name in c("group", "arm", "site")) {
    messy[[name]][1:20] <- paste0(" ", toupper(messy[[name]][1:20]), "\u00a0")
  }
  names(messy) <- paste0(toupper(names(messy)), " ")
  expect_message(
    expect_equal(unremarked(estimate(messy, control = "Placebo")), unremarked(clean)),
    "\"NORTH\"",
    class = "cumau_message"
  )
  expect_refusal(estimate(cbind(messy, Age = 1)), "several columns named age")
})

test_that("accents match in any encoding or composition", {
  spellings <- c(
    "s\u00e9v\u00e8re",
    iconv("s\u00e9v\u00e8re", "UTF-8", "latin1"),
    "SE\u0301VE\u0300RE"
  )
  is_lobar <- patients$group == "lobar"
  patients$group[is_lobar] <- rep_len(spellings, sum(is_lobar))
  renamed <- transform(clean, subgroup = c("ganglia", spellings[[1L]]))
  expect_equal(columns_of(estimate(patients)), renamed)
  skip_if_not(l10n_info()[["UTF-8"]])
  patients$group[is_lobar] <- rawToChar(as.raw(c(0x73, 0xe9, 0x76)))
  expect_refusal(estimate(patients), "`group` holds text in an unknown encoding")
})

test_that("integer codes name subgroups", {
  patients$group <- ifelse(patients$group == "lobar", 100000, 2)
  expect_equal(columns_of(estimate(patients)), transform(clean, subgroup = c("2", "100000")))
})

test_that("labelled columns use their labels and their declared missing values", {
  skip_if_not_installed("haven")
  label <- function(text) {
    values <- sort(unique(text))
    haven::labelled(match(text, values), stats::setNames(seq_along(values), values))
  }
  labelled <- patients
  labelled[c("group", "arm", "site")] <- lapply(patients[c("group", "arm", "site")], label)
  labelled$age <- haven::labelled_spss(patients$age, c(unknown = 999), na_values = 999)
  labelled$score <- haven::labelled(patients$score, label = "Score")
  expect_equal(estimate(labelled), clean)
  expect_equal(estimate(labelled, control = 2), clean)
  labelled$age[[1L]] <- 999
  expect_warning(result <- estimate(labelled), "1 in age")
  expect_equal(unremarked(result), unremarked(estimate(patients[-1L, ])))
})

test_that("numbers read as text are refused, in an outcome or a covariate", {
  as_text <- function(column, convert) replace(patients, column, list(convert(patients[[column]])))
  comma <- function(x) chartr(".", ",", x)
  expect_refusal(estimate(as_text("score", comma)), "score holds text")
  expect_refusal(estimate(as_text("score", comma), score > 3 ~ arm), "score holds text")
  expect_refusal(estimate(as_text("age", comma)), "age holds text")
  expect_refusal(estimate(as_text("age", function(x) factor(comma(x)))), "age holds text")
  expect_refusal(estimate(as_text("age", function(x) replace(round(x), 1L, "n/a"))), "\"n/a\"")
  site_codes <- function(prefix) as_text("site", function(x) paste0(prefix, as.integer(factor(x))))
  expect_equal(estimate(site_codes("00")), clean)
  expect_equal(estimate(site_codes(""), score ~ arm + age + factor(site)), clean)
})

test_that("a column that holds lists, or nothing, is named", {
  expect_refusal(
    estimate(transform(patients, age = I(as.list(age)))),
    "age must hold one value a row"
  )
  expect_refusal(
    suppressWarnings(estimate(transform(patients, group = ""))),
    "group names no subgroup"
  )
  expect_refusal(
    estimate(patients, control = c("placebo", "drug")),
    "`control` must be one of the arms"
  )
})

test_that("64-bit integers are numbers, and identifiers too long for a double stay apart", {
  skip_if_not_installed("bit64")
  whole <- transform(patients, score = round(10 * score), age = round(age))
  wide <- transform(whole, score = bit64::as.integer64(score), age = bit64::as.integer64(age))
  wide$site <- bit64::as.integer64("9007199254740992") + as.integer(factor(whole$site))
  expect_equal(estimate(wide, score ~ arm + age + factor(site)), estimate(whole))
  expect_identical(as_numbers(bit64::as.integer64(c(3, NA)), "n"), c(3, NA))
})

test_that("an array of one dimension is a plain column, wherever it stands", {
  trial <- transform(make_trial(), age = replace(age, 1L, NA))
  arrays <- trial
  for (name in c("group", "arm", "score", "years", "look")) {
    arrays[[name]] <- tapply(trial[[name]], seq_len(nrow(trial)), identity)
  }
  trial$relatives <- tabulate(trial$family)[trial$family]
  arrays$relatives <- table(trial$family)[as.character(trial$family)]
  looks <- function(formula, data) quietly(look_estimates(formula, data, "group", "look"))
  for (formula in c(score ~ arm + years + age, relatives ~ arm + log(years) + age)) {
    expect_identical(looks(formula, arrays), looks(formula, trial))
  }
})
