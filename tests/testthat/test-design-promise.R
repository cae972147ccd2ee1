test_that("a calibrated design says that its rule binds, and that futility does not", {
  expect_match(printed(bounded_design()), "rule binds, its stop included.*futility do not bind")
  expect_identical(bounded_design()$cautions, character())
  plain <- enrichment_design(1, sizes = 1:2, efficacy = "pocock")
  expect_no_match(printed(plain), "bind|disagree|floor")
})

test_that("a boundary below a plain trial's is cautioned, as far as the fit", {
  skip_unless_validating()
  strict <- function(sign) {
    enrichment_design(
      c(0.5, 0.5),
      rule_futility(sign * 0.3),
      sizes = c(400, 800),
      sigma = 1,
      benefit = benefit_of(sign),
      efficacy = "obrien_fleming"
    )
  }
  # O'Brien and Fleming's constant for two looks is 1.977.
  expect_warning(design <- strict(1), "at 1.636, below the 1.98 of a plain group sequential")
  expect_warning(strict(-1), "at -1.63., nearer to 0 than the -1.98")
  expect_match(printed(design), "planned sizes and SD.*Cautions: .*SD is larger")
  expect_caution(quietly(cumau_ci(design, c(0.31, 0), 0.3)), "below the 1.98")
})

test_that("a design says that its interval and verdict can disagree, just if they can", {
  expect_no_match(printed(bounded_design()), "disagree")
  expect_match(printed(strict_design()), "can disagree after a narrow success")
  expect_match(printed(three_subgroup_design()), "can disagree")
})

test_that("a design gives the sequential interval's highest floor", {
  design <- three_subgroup_design()
  floor <- highest_floor(design)
  members <- from_bits(floor$selected, 3L)
  z <- withr::with_seed(1, matrix(qnorm(stats::runif(1e5 * length(members), pnorm(0.7962))), 1e5))
  share <- mean(z %*% sqrt(prop.table(design$prevalence[members])) > design$efficacy[[1L]])
  expect_identical(members, 1:3)
  expect_share(floor$share, share, 1e5 * pnorm(-0.7962)^3)
  expect_match(printed(design), "has a floor.* settle on the full population.* C-UMAU has no")
  late <- enrichment_design(c(0.5, 0.5), rule_each(0), sizes = 1:2, efficacy = c(4, 2.2))
  expect_no_match(printed(late), "floor")
})
