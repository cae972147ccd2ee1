template:
  bootstrap: 5

reference:
  - title: Design a trial
    contents: [enrichment_design, rules, rule_cases, plot.cumau_design]
  - title: Prepare the data
    contents: [look_estimates, stage_estimates, summary_estimates, rpact_estimates]
  - title: Analyse a trial
    contents: [interim_decision, cumau_ci, tidy.cumau_fit, summary.cumau_fit, plot.cumau_fit,
               point_estimates, cross_check]
  - title: Plan by simulation
    contents: [simulate_trials, plot.cumau_simulation, rosenblum_factor]
  - title: Theorem 1 by itself
    contents: [conditional_ci, conditional_estimate, umpu_region, dpooled]

articles:
  - title: Guides
    navbar: ~
    contents: [enrich, several-looks, real-trials, populations, simulation, methods]
