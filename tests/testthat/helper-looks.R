# Trials with several looks.

seven_look_design <- function() {
  enrichment_design(
    prevalence = c(lobar = 0.7, basal_ganglia = 0.3),
    rule = rule_cases(
      z(full) > 2.7 ~ success(full),
      z(lobar) > 2.9 ~ success(lobar),
      lobar > 0 & basal_ganglia > 0 ~ full,
      lobar > 0 ~ lobar,
      basal_ganglia > 0 ~ basal_ganglia
    ),
    sizes = seq(150, 300, by = 25),
    sigma = 0.36
  )
}

# Enriched to lobar at the second look, and run to the end.
seven_looks <- function() {
  lobar <- c(0.09, 0.11, 0.10, 0.12, 0.125, 0.118, 0.127)
  data.frame(
    look = rep(1:7, each = 2L),
    subgroup = c("lobar", "basal_ganglia"),
    estimate = as.vector(rbind(lobar, c(0.02, -0.013)[1:7]))
  )
}

seven_look_fit <- function(looks = seven_looks(), ...) {
  cumau_ci(seven_look_design(), looks = looks, ...)
}

# The looks of one trial of a design, drawn in plain R. With `overrun`, a tenth as many patients
# again arrive after an early end.
draw_looks <- function(design, effect, errors = stats::rnorm(1000L), overrun = FALSE) {
  subgroups <- names(design$prevalence)
  count <- length(subgroups)
  planned <- diff(c(0, design$sizes))
  score <- information <- numeric(count)
  decision <- list(selected = subgroups, action = "continue")
  looks <- list()
  for (look in seq_along(planned)) {
    has_ended <- decision$action %in% c("success", "stop")
    if (has_ended && !overrun) {
      break
    }
    size <- switch(
      decision$action,
      continue = planned[[look]],
      resize = decision$decisions$size[[look - 1L]],
      design$sizes[[look - 1L]] / 10
    )
    is_in <- subgroups %in% decision$selected | decision$action == "stop"
    gain <- size * prop.table(design$prevalence * is_in) / (4 * design$sigma^2)
    score <- score + effect * gain + sqrt(gain) * errors[(look - 1L) * count + seq_len(count)]
    information <- information + gain
    looks[[look]] <- data.frame(
      subgroup = subgroups,
      estimate = score / information,
      se = information^-0.5
    )
    if (has_ended || look == length(planned)) {
      break
    }
    decision <- silently(interim_decision(design, looks = looks))
  }
  looks
}

# Selects once, and is calibrated. With `sign = -1`, its mirror image.
bounded_design <- function(sign = 1, futility = c(0, 0.5), ...) {
  enrichment_design(
    c(positive = 0.5, negative = 0.5),
    rule_each(sign * 0.5),
    sizes = c(200, 350, 500),
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    select_at = 1,
    efficacy = "obrien_fleming",
    futility = if (!is.null(futility)) sign * futility,
    ...
  )
}

# Magnusson and Turnbull's design, as the GSED package documents it.
three_subgroup_design <- function() {
  enrichment_design(
    c(0.6, 0.2, 0.2),
    rule_each(0.7962),
    sizes = c(100, 200),
    sigma = 1,
    efficacy = c(2.7625, 2.5204)
  )
}

# Its own stop is so strict that calibration puts the last boundary at 1.636.
strict_design <- function() {
  silently(enrichment_design(
    c(A = 0.5, B = 0.5),
    rule_futility(0.3),
    sizes = c(400, 800),
    sigma = 1,
    efficacy = "obrien_fleming",
    futility = 0
  ))
}

closed_design <- function(closed = "dunnett", sizes = c(330, 660), sign = 1, ...) {
  enrichment_design(
    c(positive = 0.5, negative = 0.5),
    rule_cases(
      sign * z(negative) > 0.5 & sign * z(full) > 0.5 ~ full,
      sign * z(positive) > 0.5 ~ positive
    ),
    sizes = sizes,
    sigma = 1,
    benefit = if (sign > 0) "higher" else "lower",
    efficacy = "obrien_fleming",
    claims = list("full", "positive"),
    closed = closed,
    ...
  )
}
