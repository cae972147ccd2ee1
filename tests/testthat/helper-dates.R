# An event-driven trial as ADaM holds it. The first cut is the day of an event, and the data end at
# the second.
make_adam <- function(seed = 11L, n = 120L, first_day = 1) {
  withr::local_seed(seed)
  start <- as.Date("2021-01-04") + sample(0:540, n, TRUE)
  arm <- rep_len(0:1, n)
  end <- start + ceiling(stats::rexp(n, ifelse(arm == 1L, 1 / 420, 1 / 300)))
  cuts <- c(sort(end)[[n %/% 3L]], as.Date("2023-06-30"))
  adam <- data.frame(group = "all", arm, STARTDT = start, ADT = pmin(end, cuts[[2L]]))
  adam$CNSR <- as.integer(end > cuts[[2L]])
  adam$AVAL <- as.double(adam$ADT - start) + first_day
  structure(adam, cuts = cuts)
}

adam_looks <- function(data, cuts, formula = Surv(AVAL, CNSR == 0) ~ arm, ...) {
  look_estimates(formula, data, "group", entry = "STARTDT", cuts = cuts, ...)
}

# Each look's estimate, standard error and events, from the dates alone.
cut_by_dates <- function(adam, cuts = attr(adam, "cuts")) {
  at_cut <- function(cut) {
    seen <- adam[adam$STARTDT <= cut, ]
    seen$days <- as.double(pmin(seen$ADT, cut) - seen$STARTDT)
    model <- survival::coxph(survival::Surv(days, CNSR == 0 & ADT <= cut) ~ arm, seen)
    c(model$coefficients[["arm"]], sqrt(model$var[[1L]]), model$nevent)
  }
  t(vapply(as.list(cuts), at_cut, double(3L)))
}

look_numbers <- function(table) {
  cbind(table$estimate, table$se, colSums(matrix(attr(table, "counts")$events, 2L)))
}

# Expects `data`, which is the default trial in another form, to give the fit by its dates, and to
# be silent unless a `caution` is named.
expect_right <- function(data, ..., caution = NULL) {
  adam <- make_adam()
  looks <- function() adam_looks(data, attr(adam, "cuts"), ...)
  if (is.null(caution)) {
    table <- testthat::expect_silent(looks())
  } else {
    testthat::expect_warning(table <- looks(), caution, class = "cumau_warning")
  }
  testthat::expect_lte(max(abs(look_numbers(table) - cut_by_dates(adam))), 1e-9)
}

# Ways to write the same dates. Half an hour from midnight, another zone has another date.
date_forms <- list(
  date = identity,
  utc = function(x) as.POSIXct(format(x), tz = "UTC"),
  east = function(x) as.POSIXct(paste(x, "00:30"), tz = "Asia/Tokyo"),
  west = function(x) as.POSIXct(paste(x, "23:30"), tz = "America/Los_Angeles"),
  iso = format,
  iso_factor = function(x) factor(paste0(" ", x)),
  iso_time = function(x) paste0(x, "T23:30"),
  iso_zone = function(x) paste0(x, " 00:30:15.5+09:00"),
  date9 = function(x) {
    paste0(format(x, "%d"), toupper(month.abb)[as.integer(format(x, "%m"))], format(x, "%Y"))
  },
  datetime = function(x) paste0(date_forms$date9(x), ":09:30:00"),
  sas = function(x) as.double(x - as.Date("1960-01-01")),
  excel = function(x) as.double(x - as.Date("1899-12-30"))
)
