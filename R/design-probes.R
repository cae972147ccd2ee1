# What can be learnt of a design's rules by trying them on estimates of every size and direction.

# A column for each try, in standard errors. Each has its mirror image among them.
probe_estimates <- function(count) {
  steps <- sqrt(c(2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73))
  spread <- outer(steps[seq_len(count + 1L)], 1:400) %% 1
  directions <- cbind(2 * spread[-1L, , drop = FALSE] - 1, matrix(1, count, 50L))
  sizes <- 10^c(6 * spread[1L, ] - 3, seq(-3, 3, length.out = 50L))
  probes <- directions * rep(sizes, each = count)
  cbind(probes, -probes)
}

# The cases that decide at these estimates, or `NULL` if the rule cannot take such numbers.
probe_cases <- function(design, look, enrolled, estimate, se) {
  cases <- look_cases(design, look, enrolled)
  interim <- list(look = look, enrolled = enrolled, estimate = estimate, se = se, cases = cases)
  tryCatch(ask_core(interim, design)$case, cumau_error = function(refusal) NULL)
}

# Boundaries from other software are positive whichever direction is better, and rules are literal.
check_success_sides <- function(design) {
  has_success <- vapply(design$cases, function(cases) "success" %in% cases$action, NA)
  looks <- which(has_success & !duplicated(design$cases))
  harmful <- unique(unlist(lapply(looks, harmful_successes, design)))
  if (length(harmful) > 0L) {
    warn_cumau(
      "The rule declares success in {.val {harmful}} only when the estimate shows harm, as
       {design$benefit} estimates are better in this design.",
      i = "Conditions are literal. Turn the comparison round, as in
           {.code {if (design$benefit == 'lower') '-'}z(full) > 2.5}, or correct {.arg benefit}."
    )
  }
}

harmful_successes <- function(look, design) {
  everyone <- seq_along(design$prevalence)
  se <- if (has_planned_se(design, 1L)) planned_se(design, 1L) else 0 * everyone + 1
  estimates <- probe_estimates(length(everyone)) * se
  decisions <- case_decisions(
    design$cases[[look]],
    probe_cases(design, look, everyone, design$null + estimates, se)
  )
  is_success <- decisions$action == "success"
  only_harms <- function(bits) {
    weights <- mean_weights(from_bits(bits, length(everyone)), design$prevalence)
    seen <- weights %*% estimates[, is_success & decisions$selected == bits, drop = FALSE]
    all(benefit_sign(design) * seen < 0)
  }
  selected_labels(
    list(selected = Filter(only_harms, unique(decisions$selected[is_success]))),
    design
  )
}
