enrich_design <- function(...) {
  enrichment_design(
    c(lobar = 0.5, basal_ganglia = 0.5),
    rule_futility(0.025),
    n1 = 200,
    n2 = 100,
    sigma = 0.36,
    ...
  )
}

enrich_fit <- function(...) {
  cumau_ci(enrich_design(), c(0.113, 0.013), c(0.155, -0.064), ...)
}

paper_design <- function(rule = rule_futility(1), prevalence = c(0.5, 0.5), ...) {
  enrichment_design(prevalence, rule, n1 = 244, n2 = 244, sigma = 8, ...)
}

estimates_of <- function(estimate, se, subgroup = paste0("S", seq_along(estimate))) {
  data.frame(subgroup, estimate, se)
}
