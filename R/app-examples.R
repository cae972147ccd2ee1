# The examples that the page offers. Their patients are simulated. All but ENRICH were tuned for
# their scenarios, with 80% power.

page_examples <- list(
  enrich = list(
    label = "ENRICH",
    settings = list(
      subgroups = "lobar\nbasal_ganglia",
      shares = "50%\n50%",
      sd = "0.36",
      sizes = "200, 300",
      threshold = "0.025",
      scenarios = "0.12, 0.12\n0.15, 0\n0, 0",
      estimates = paste(
        sep = "\n",
        "look, subgroup, stagewise estimate",
        "1, lobar, 0.113",
        "1, basal_ganglia, 0.013",
        "2, lobar, 0.155",
        "2, basal_ganglia, -0.064"
      )
    )
  ),
  success = list(
    label = "Early success",
    patients = "responding_patients",
    seed = 16L,
    settings = list(
      subgroups = "positive\nnegative",
      shares = "50%\n50%",
      endpoint = "risk_difference",
      control_risk = "30%",
      rate = "25",
      delay = "2",
      sizes = "223, 389, 685",
      rule = "cases",
      cases = "z(negative) > 0.61 & z(full) > 0.96 ~ full\nz(positive) > 0.06 ~ positive",
      select_at = "1",
      boundary = "typed",
      efficacy = "2.408, 2.295, 2.21",
      futility = "none, 0.89",
      closed = "dunnett",
      claim = "target",
      scenarios = "0.15, 0\n0.15, 0.15\n0, 0",
      source = "file"
    )
  ),
  closed = list(
    label = "Closed test, at its look",
    settings = list(
      subgroups = "positive\nnegative",
      shares = "50%\n50%",
      sd = "1",
      sizes = "306, 683",
      rule = "cases",
      cases = "z(negative) > 0.89 & z(full) > 1.37 ~ full\nz(positive) > 0.4 ~ positive",
      boundary = "typed",
      efficacy = "2.249, 2.134",
      closed = "dunnett",
      claims = "full\npositive",
      claim = "target",
      scenarios = "0.3, 0\n0.3, 0.3\n0, 0",
      estimates = "look, subgroup, estimate, se\n1, positive, 0.31, 0.162\n1, negative, 0.16, 0.164"
    )
  ),
  survival = list(
    label = "Time to an event",
    patients = "surviving_patients",
    seed = 2L,
    settings = list(
      subgroups = "high\nlow",
      shares = "50%\n50%",
      endpoint = "log_hazard_ratio",
      benefit = "lower",
      median = "13",
      rate = "18",
      most_patients = "544",
      sizes = "153, 314",
      rule = "cases",
      cases = "z(low) < 0.76 & z(full) < -0.38 ~ full\nz(high) < -0.71 ~ high",
      boundary = "typed",
      efficacy = "-2.637, -1.995",
      closed = "dunnett",
      claim = "target",
      scenarios = "0.7, 0.7\n0.6, 1\n1, 1",
      source = "file",
      cuts = "2023-01-09\n2024-02-11"
    )
  )
)

# A trial that kept the positive patients at its first look, and succeeded at its second.
responding_patients <- function() {
  marker <- c(rep(c("positive", "negative"), c(112L, 111L)), rep("positive", 166L))
  arm <- rep_len(c("Placebo", "Drug"), length(marker))
  risk <- 0.3 + 0.15 * (arm == "Drug" & marker == "positive")
  data.frame(
    patient = sprintf("P%03d", seq_along(arm)),
    marker = marker,
    arm = arm,
    look = rep(1:2, c(223L, 166L)),
    response = ifelse(stats::runif(length(risk)) < risk, "Yes", "No")
  )
}

# In the layout of ADaM, where the day of entry is day 1.
surviving_patients <- function() {
  count <- 544L
  arm <- rep(c("Placebo", "Drug"), count / 2L)
  marker <- rep(c("high", "high", "low", "low"), count / 4L)
  start <- as.Date("2021-01-04") + sort(sample.int(920L, count, replace = TRUE))
  hazard <- ifelse(arm == "Placebo", 1, ifelse(marker == "high", 0.6, 0.85)) / 570
  event <- start + floor(stats::rexp(count, hazard))
  end <- pmin(event, as.Date("2024-03-31"))
  data.frame(
    USUBJID = sprintf("P%03d", seq_len(count)),
    PARAMCD = "PFS",
    MARKER = marker,
    TRTP = arm,
    STARTDT = start,
    ADT = end,
    AVAL = as.double(end - start) + 1,
    AVALU = "DAYS",
    CNSR = as.integer(event > end)
  )
}

example_patients <- function(name) {
  withr::with_seed(
    page_examples[[name]]$seed,
    get(page_examples[[name]]$patients)(),
    .rng_kind = "Mersenne-Twister",
    .rng_sample_kind = "Rejection"
  )
}

use_example <- function(visit, name) {
  use_settings(visit, complete_settings(page_examples[[name]]$settings))
  use_file(visit, example_file(visit, name))
}

example_file <- function(visit, name) {
  if (!is.null(page_examples[[name]]$patients)) {
    file <- list(name = paste0("example-", name, ".csv"), example = name)
    file$path <- file.path(visit$folder, file$name)
    utils::write.csv(example_patients(name), file$path, row.names = FALSE)
    file
  }
}
