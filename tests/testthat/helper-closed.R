# Trials with a closed test.

closed_design <- function(closed = "dunnett", sizes = c(330, 660), sign = 1, ...) {
  enrichment_design(
    c(positive = 0.5, negative = 0.5),
    rule_cases(
      sign * z(negative) > 0.5 & sign * z(full) > 0.5 ~ full,
      sign * z(positive) > 0.5 ~ positive
    ),
    sizes = sizes,
    sigma = 1,
    benefit = benefit_of(sign),
    efficacy = "obrien_fleming",
    claims = list("full", "positive"),
    closed = closed,
    ...
  )
}

closed_cases <- function(folder = testthat::test_path("reference")) {
  cases <- utils::read.csv(file.path(folder, "closed_cases.csv"))
  split(cases, cases$trial)
}

# The fit for the rows of one such trial. With `sign` and `null`, that of its mirror image, shifted.
fit_closed_case <- function(rows, ..., sign = 1, null = 0) {
  row <- rows[1L, ]
  prevalence <- numbers(row$prevalence)
  subgroups <- paste0("S", seq_along(prevalence))
  claims <- lapply(seq_along(subgroups), function(count) subgroups[seq_len(count)])
  case <- function(members) {
    last <- members[[length(members)]]
    condition <- if (last == "S1") "TRUE" else sprintf("%d * z(%s) > %s", sign, last, row$threshold)
    stats::as.formula(sprintf("%s ~ c(%s)", condition, toString(members)))
  }
  design <- enrichment_design(
    prevalence,
    do.call(rule_cases, lapply(rev(claims), case)),
    sizes = numbers(row$sizes),
    select_at = 1,
    benefit = benefit_of(sign),
    efficacy = sign * numbers(row$efficacy),
    claims = claims,
    closed = row$intersection,
    null = null
  )
  looks <- looks_of(null + sign * numbers(row$looks), numbers(row$ses), length(subgroups))
  quietly(cumau_ci(design, looks = looks, ...))
}

# Each stage's own `estimate` and `se`, with a column a stage, as cumulative looks.
cumulative_looks <- function(estimate, se, subgroups) {
  total <- function(x) matrix(t(apply(x, 1L, cumsum)), nrow(x))
  information <- total(se^-2)
  looks_of(total(estimate / se^2) / information, information^-0.5, subgroups)
}
