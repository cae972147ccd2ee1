quoted_percent <- function(x) {
  as.double(sub(".*false claim is about ([0-9.]+)%.*", "\\1", paste(x$cautions, collapse = " ")))
}

# The same boundaries, in a design that plans what really happened.
searched_percent <- function(design, sizes = design$sizes, sigma = design$sigma) {
  real <- enrichment_design(
    design$prevalence,
    design$rule,
    sizes = sizes,
    sigma = sigma,
    select_at = design$select_at,
    efficacy = design$efficacy
  )
  100 * worst_case(real)$probability[[1L]]
}

test_that("a larger SD than planned gives its false claims, at the look and at the end", {
  looks <- looks_of(c(0.45, 0, 0.3, NA), 2.8 / sqrt(c(200, 200, 600, NA)), c("A", "B"))
  expect_warning(decision <- interim_decision(strict_design(), looks = looks[1:2, ]), "To restore")
  fit <- quietly(cumau_ci(strict_design(), looks = looks))
  expect_caution(fit, "not the 2.5% that was promised")
  expect_close(searched_percent(strict_design(), sigma = 1.4), 4.9, 0.1)
  expect_close(c(quoted_percent(decision), quoted_percent(fit)), 4.9, 0.15)
  expect_no_match(fit$cautions, "To restore")
  expect_no_match(c(quietly(cumau_ci(strict_design(), c(0.31, 0), 0.3))$cautions, ""), "is about")
})

test_that("so does a late look, told from a smaller SD by the patients where they are counted", {
  design <- bounded_design()
  subgroups <- names(design$prevalence)
  late <- looks_of(c(0.3, 0), 2 / sqrt(140), subgroups)
  expect_warning(decision <- interim_decision(design, looks = late), "false claim is about")
  expect_close(quoted_percent(decision), searched_percent(design, c(280, 350, 500)), 0.11)
  patients <- function(count, sd) {
    data <- expand.grid(y = scale(seq_len(count / 4)) * sd, arm = 0:1, g = subgroups, look = 1)
    data$y <- data$y + 0.25 * data$arm * (data$g == "positive")
    look_estimates(y ~ arm, data, "g", "look")
  }
  expect_close(
    quoted_percent(quietly(interim_decision(design, looks = patients(280, 1)))),
    2.9,
    0.11
  )
  expect_silent(interim_decision(design, looks = patients(200, 0.85)))
})

test_that("the figure is that of a new search, for random departures from the plan", {
  skip_unless_validating()
  withr::local_seed(4)
  for (i in 1:6) {
    design <- if (i %% 2L == 0L) bounded_design() else strict_design()
    real <- design
    real$sizes <- cumsum(design$stage_sizes * exp(stats::rnorm(length(design$sizes), 0, 0.4)))
    real$sigma <- design$sigma * exp(stats::rnorm(2L, 0.2, 0.15))
    real["alpha"] <- list(NULL)
    looks <- list()
    while (length(looks) < length(design$sizes)) {
      looks <- draw_looks(real, c(0.25, 0.25))
    }
    decision <- quietly(cumau_ci(design, looks = looks, method = "naive"))$decision
    expected <- searched_percent(design, real$sizes, real$sigma)
    expect_close(100 * real_false_claims(decision) / expected, 1, 0.04)
  }
})
