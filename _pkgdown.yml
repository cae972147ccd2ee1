template:
  bootstrap: 5

reference:
  - title: Design a trial
    contents: [enrichment_design, rules, rule_cases, endpoints, recruitment, plot.cumau_design]
  - title: Plan it
    contents: [tune_design, sample_size, simulate_trials, plot.cumau_simulation, worst_case,
               rosenblum_factor]
  - title: Prepare the data
    contents: [read_trial_data, look_estimates, stage_estimates, summary_estimates, rpact_estimates]
  - title: Analyse it
    contents: [interim_decision, conditional_power, cumau_ci, tidy.cumau_fit, summary.cumau_fit,
               plot.cumau_fit, point_estimates, cross_check]
  - title: Do all that on a web page
    contents: [cumau_app]
  - title: Theorem 1 by itself
    contents: [conditional_ci, conditional_estimate, umpu_region, dpooled]

articles:
  - title: Guides
    navbar: ~
    contents: [enrich, planning, choosing, closed-test, several-looks, real-trials, populations]
  - title: Evidence
    contents: [methods, validation, simulation]
