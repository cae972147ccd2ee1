library(cumau)

design <- enrichment_design(
  prevalence = c(lobar = 0.5, basal_ganglia = 0.5),
  rule = rule_futility(threshold = 0.025),
  n1 = 200,
  n2 = 100,
  sigma = 0.36
)
fit <- cumau_ci(design, stage1 = c(0.113, 0.013), stage2 = c(0.155, -0.064))
fit
