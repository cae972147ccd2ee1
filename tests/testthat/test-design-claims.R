test_that("a closed design reads as a protocol, and needs no search", {
  expect_snapshot(closed_design(sizes = c(200, 350, 500), futility = 0))
  nested <- enrichment_design(
    rep(0.125, 8L),
    rule_nested(0),
    100,
    100,
    efficacy = "pocock",
    closed = "sidak"
  )
  expect_identical(names(nested$claims)[c(1L, 8L)], c("full", "S1"))
  expect_close(nested$efficacy, 2.178272, 1e-6)
  expect_match(
    printed(enrichment_design(1, sizes = 1:2, efficacy = 1.96, closed = "simes")),
    "at most 4.16%"
  )
})

test_that("its shapes are rpact's boundaries", {
  skip_if_not_installed("rpact")
  types <- c(
    obrien_fleming = "OF",
    pocock = "P",
    spend_obrien_fleming = "asOF",
    spend_pocock = "asP"
  )
  for (shape in names(types)) {
    for (sizes in list(c(0.3, 0.55, 0.9, 1), 1:2 / 2)) {
      theirs <- rpact::getDesignInverseNormal(
        informationRates = sizes,
        typeOfDesign = types[[shape]],
        alpha = 0.05
      )
      ours <- function(...) enrichment_design(1, sizes = sizes, efficacy = shape, alpha = 0.05, ...)
      expect_close(ours(closed = "simes", benefit = "lower")$efficacy, -theirs$criticalValues, 2e-5)
      expect_close(ours()$efficacy, theirs$criticalValues, 0.01)
    }
  }
})

test_that("the chance of a crossing is that of plain quadrature, far into the tail", {
  withr::local_seed(2)
  for (looks in c(2L, 3L, 5L, 21L)) {
    efficacy <- replace(stats::runif(looks, 1.5, 4), 1L, if (looks == 5L) Inf else 3)
    design <- enrichment_design(
      1,
      sizes = cumsum(stats::runif(looks, 0.1, 1)),
      efficacy = efficacy,
      closed = "simes"
    )
    reach <- c(0.01, 0.5, 1, 3, if (looks < 21L) 9)
    expect_close(level_at(reach, design) / level_in_r(reach, design), 1, 1e-7)
    expect_close(level_at(scale_for(1e-4, design), design) / 1e-4, 1, 1e-9)
  }
})

test_that("claims in everyone and in one half are calibrated to Dunnett's boundary", {
  design <- function(efficacy, ...) {
    claims <- list("S1", "full")
    enrichment_design(c(0.5, 0.5), sizes = 1:2, efficacy = efficacy, claims = claims, ...)
  }
  expect_close(design(c(Inf, 2), alpha = 0.025)$efficacy[[2L]], 2.178, 0.004)
  own <- design(list(full = c(Inf, 2), S1 = c(Inf, 2.4)), alpha = 0.025)
  boundaries <- vapply(own$efficacy, `[[`, 0, 2L)
  expect_close(boundaries[["S1"]] / boundaries[["full"]], 1.2)
  below <- function(x) dnorm(x) * pnorm(sqrt(2) * boundaries[["full"]] - x)
  expect_close(1 - integrate(below, -Inf, boundaries[["S1"]])$value, 0.025, 2e-4)
  expect_match(printed(own), "S1: z > full: z >.*make any claim")
  # A false claim counts even where the selected population benefits, or the trial stops.
  stops <- enrichment_design(
    c(0.5, 0.5),
    rule_cases(z(S2) > 3 ~ S2),
    sizes = 1:2,
    efficacy = list(S1 = c(1, Inf), S2 = c(Inf, 4)),
    claims = list("S1", "S2")
  )
  expect_close(worst_case(stops)$probability[[1L]], pnorm(-1), 0.002)
})

test_that("bad claims and closed tests are refused by name", {
  refuse <- function(pattern, ..., rule = rule_contrast(0), efficacy = 2, sizes = 1:2) {
    design <- function() {
      enrichment_design(c(a = 0.5, b = 0.5), rule, sizes = sizes, efficacy = efficacy, ...)
    }
    expect_refusal(design(), pattern)
  }
  refuse("lacks \"a\", which the rule can select", claims = list("full"))
  refuse("holds a contrast", claims = list("full", "a", c(a = 1, b = -1)))
  refuse("repeats \"full\"", claims = list("full", "a", c("b", "a")))
  refuse("ambiguous", claims = c("full", "a"))
  refuse("`claims`", claims = list("full", "a", "z"))
  refuse("a list of populations", claims = list())
  refuse("is for two claims, but there are 3", closed = "dunnett", rule = rule_each(0))
  refuse("`closed` must be", closed = TRUE)
  refuse("`closed` needs `efficacy`", closed = "simes", efficacy = NULL)
  refuse("`claims` needs `efficacy`", claims = list("full", "a"), efficacy = NULL)
  refuse("`closed` needs the design's `sizes`", closed = "simes", sizes = NULL)
  own <- rule_cases(z(full) > 2 ~ success(full), TRUE ~ full)
  refuse("its own `success()` cannot have `closed`", closed = "simes", rule = own, efficacy = NULL)
  refuse(
    "only with `claims`, and without `closed`",
    closed = "simes",
    efficacy = list(full = 2, a = 2)
  )
  refuse("must be named by the claims", claims = list("full", "a"), efficacy = list(full = 2))
  refuse("stops every trial", closed = "simes", rule = rule_cases(TRUE ~ stop))
  expect_refusal(
    enrichment_design(rep(0.25, 4L), rule_each(0), sizes = 1:2, efficacy = 2, closed = "simes"),
    "at most 8 `claims`"
  )
})
