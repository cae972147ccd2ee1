# The inputs that describe a design and plan it: see `page_fields()`.

design_fields <- function() {
  list(
    subgroups = new_field("lines", "Names", "One a line. Each patient is in exactly one."),
    shares = new_field("lines", "Shares of patients", "One a line, such as 40%, 0.4 or 2/5."),
    endpoint = choice_field(
      "Outcome, and how the arms are compared",
      c(
        mean_difference = "A measurement: difference in means",
        risk_difference = "Yes or no: difference in risks",
        log_risk_ratio = "Yes or no: risk ratio",
        log_odds_ratio = "Yes or no: odds ratio",
        log_hazard_ratio = "Time to an event: hazard ratio"
      ),
      place = "wide"
    ),
    benefit = choice_field(
      "The treatment should",
      c(higher = "Raise it", lower = "Lower it"),
      "For a death or a relapse, it should lower the risk or the hazard."
    ),
    sd = new_field(
      "text",
      "Standard deviation",
      "Between patients. One value, or one for each subgroup."
    ),
    control_risk = new_field(
      "text",
      "Risk on control",
      "The share with the outcome, such as 30%. One value, or one for each subgroup."
    ),
    treated_risk = new_field(
      "text",
      "Risk hoped for on treatment",
      paste(
        "From older settings. While it is filled in, no patients are simulated, and a ratio is",
        "shown as its logarithm. Empty it unless a running trial's boundaries rest on it."
      )
    ),
    median = new_field(
      "text",
      "Median on control, in months",
      "Needed to plan in months. One value, or one for each subgroup."
    ),
    shape = new_field(
      "text",
      "How the hazard changes",
      "Optional. Weibull's shape: 1 if it stays the same, and more if it rises with time."
    ),
    sizes = new_field(
      "text",
      "Patients by each analysis",
      "Totals so far over both arms, with the final analysis last: 200, 300."
    ),
    allocation = new_field("text", "Treated per control", "2 for a 2:1 allocation.", "1"),
    rule = choice_field(
      "Who continues after a look",
      c(
        futility = "Everyone if promising, else the best subgroup, else stop",
        each = "Every subgroup whose z passes the threshold, else stop",
        best_z = "Everyone if their z passes the threshold, else the best subgroup",
        contrast = "The first subgroup if it leads by the threshold, else everyone",
        nested = "As many of the first subgroups as are promising, else stop",
        cases = "My own cases",
        none = "Everyone: nothing is selected"
      ),
      place = "wide"
    ),
    threshold = new_field("text", "Threshold"),
    cases = new_field(
      "lines",
      "Cases",
      paste(
        "One a line, as condition ~ decision: z(full) > 1 & positive > 0 ~ full. The first that",
        "holds decides, and if none does the trial stops. Decide on full, a subgroup, c(a, b),",
        "success(full), resize(full, 400) or stop. Put a name with spaces between `backticks`.",
        "A ratio is its logarithm here: full < log(0.8). A line \u201cLook 2:\u201d starts the",
        "cases of that look."
      ),
      rows = 5L,
      place = "wide"
    ),
    select_at = new_field(
      "text",
      "Looks at which to select",
      "Such as 1. Leave empty to select at every interim look."
    ),
    boundary = choice_field(
      "Test for success",
      c(
        none = "None",
        obrien_fleming = "O'Brien-Fleming boundaries: strict early",
        pocock = "Pocock boundaries: the same at every look",
        spend_obrien_fleming = "Lan-DeMets spending, like O'Brien-Fleming",
        spend_pocock = "Lan-DeMets spending, like Pocock",
        typed = "My own boundaries"
      ),
      "The trial succeeds, early or at its end, once the selected patients' z passes a boundary.",
      place = "wide"
    ),
    closed = choice_field(
      "How false claims are kept rare",
      c(
        none = "Boundaries that rest on the rule and the planned sizes",
        simes = "A closed test, by Simes",
        dunnett = "A closed test, by Dunnett (for two claims)",
        bonferroni = "A closed test, by Bonferroni",
        sidak = "A closed test, by Sidak"
      ),
      "A closed test keeps its promise whatever the committee does, as a confirmatory trial needs.",
      place = "wide"
    ),
    claims = new_field(
      "lines",
      "Populations to claim",
      paste(
        "Optional. One a line: full, a subgroup, or a + b. If empty, only the selected one is",
        "tested, or by a closed test all that the rule can select."
      ),
      rows = 2L,
      place = "wide"
    ),
    design_null = new_field(
      "text",
      "Effect to beat",
      "Leave empty for no effect, or give a non-inferiority margin. Every z is measured from it."
    ),
    statistic = choice_field(
      "Test statistic",
      c(guarded = "Guarded for small samples", wald = "Wald's z"),
      "Take Wald's only if the protocol prescribes it."
    ),
    efficacy = new_field(
      "text",
      "Boundaries for success",
      "A z for each analysis, or one for all; negative if lower is better. Write none for no test."
    ),
    alpha = new_field(
      "text",
      "Chance of a false claim",
      paste(
        "One-sided, whatever the true effects. The boundaries are scaled to it. If empty, it is",
        "2.5% for named boundaries, and your own stay as typed."
      )
    ),
    futility = new_field(
      "text",
      "Boundaries for futility",
      "Optional. The trial stops unless z passes this: one for each interim look, or one for all."
    )
  )
}

plan_fields <- function() {
  list(
    scenarios = new_field("lines", "Scenarios", rows = 4L, place = "wide"),
    rate = new_field(
      "text",
      "Patients a month",
      "From all subgroups together. Leave empty to plan without months."
    ),
    rate_from = new_field(
      "text",
      "From month",
      "Only if the rate changes: for 5, 20 patients a month, such as 0, 6."
    ),
    most_patients = new_field(
      "text",
      "Most patients to enrol",
      "Leave empty to enrol until the trial ends."
    ),
    delay = new_field(
      "text",
      "Months until the outcome is known",
      "Optional. From a patient's entry."
    ),
    dropout = new_field("text", "Dropout", "The share who never have an outcome, such as 10%."),
    true_shares = new_field("text", "Shares of patients", "Such as 30%, 70% for a rarer marker."),
    true_level = new_field("text", "Under control", "One value, or one for each subgroup."),
    true_rate = new_field("text", "Patients a month", "Fewer than planned, for slower sites."),
    nsim = new_field(
      "text",
      "Trials for each scenario",
      paste0("At most ", format_count(max_page_trials), "."),
      "10000"
    ),
    seed = new_field("text", "Seed", "The same seed gives the same results.", "1"),
    power = new_field("text", "Power wanted", "For the size, in the first scenario.", "80%"),
    claim = choice_field(
      "Claims that count",
      c(any = "Any that is true on average", target = "Only in those who benefit"),
      "The second is the largest population whose subgroups all benefit."
    ),
    vary = new_field(
      "checkboxes",
      "What may change",
      paste(
        "Each scenario with a benefit gets the power wanted, in just those who benefit. Include",
        "one without any effect."
      ),
      choices = c(
        size = "The size",
        rule = "The rule's thresholds",
        timing = "When the looks come",
        efficacy = "The boundaries for success",
        futility = "The boundaries for futility"
      ),
      place = "wide"
    ),
    cost = choice_field("What to save", c(patients = "Patients", months = "Months")),
    max_size = new_field("text", "Largest trial allowed", "Optional. As the looks' sizes count."),
    # No input shows it: see `tuned_settings()`.
    tuned = new_field("checkboxes", "What the design was tuned for")
  )
}
