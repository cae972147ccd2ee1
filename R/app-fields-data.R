# The inputs that say how a trial's data are read: see `page_fields()`.

data_fields <- function() {
  column <- function(...) new_field("select", ...)
  filters <- lapply(filter_ids, function(id) {
    stats::setNames(
      list(
        column("Keep only rows with", "Such as one PARAMCD, or one visit.", place = "first"),
        new_field("select", "equal to", about = id)
      ),
      c(id, paste0(id, "_value"))
    )
  })
  c(
    list(
      source = choice_field(
        "The data are",
        c(typed = "Estimates, typed or pasted", file = "In a file"),
        type = "radios"
      ),
      estimates = new_field(
        "lines",
        "Estimates",
        paste(
          "Paste from a spreadsheet, or type a row for each look and subgroup under the names",
          "look, subgroup, estimate and se. Without a standard error, se, the design's is used.",
          "With several interim looks, each estimate is from all patients so far."
        ),
        rows = 7L,
        place = "wide"
      ),
      sheet = column("Sheet or table"),
      hidden = new_field("radios", "Hidden rows"),
      encoding = column("Which spelling is right?", place = "wide"),
      decimal_mark = new_field(
        "radios",
        "Decimals are marked by",
        choices = c("." = "A point, as in 0.5", "," = "A comma, as in 0,5")
      ),
      date_order = new_field("radios", "Dates"),
      missing_codes = new_field(
        "lines",
        "Codes for missing values",
        paste(
          "Optional. Blanks, NA and a lone point are missing anyway. Write -99, ND for all",
          "columns, or a line such as score: -99, 999 for one."
        ),
        rows = 2L,
        place = "wide"
      ),
      day_origin = new_field("radios", "Day numbers"),
      rows = new_field(
        "radios",
        "Each row is",
        choices = c(patients = "A patient", estimates = "A subgroup's estimate at a look")
      ),
      # No input shows it: see `as_confirmed()`.
      confirmed = new_field("checkboxes", "What will be analysed"),
      subgroup_column = column("Subgroup", place = "first"),
      look_column = column("Look", "The number of the analysis: 1, 2, and so on."),
      estimate_column = column("Estimate", "Treatment against control."),
      se_column = column("Standard error"),
      ratio_scale = new_field(
        "radios",
        "The estimates are",
        "Either way, the standard errors must be those of the logarithms.",
        choices = c(ratio = "Ratios", log = "Logarithms of ratios")
      ),
      scope = new_field(
        "radios",
        "The estimates at look 2 are from",
        choices = c(cumulative = "All patients so far", stage = "The second stage's patients alone")
      )
    ),
    patient_fields(),
    unlist(filters, recursive = FALSE),
    lapply(stats::setNames(nm = code_ids), function(id) {
      new_field("select", "Code", about = "subgroup_column")
    })
  )
}

filter_ids <- paste0("filter_", 1:3)
# The value that stands for each of the design's subgroups, in a table that names them otherwise.
code_ids <- paste0("subgroup_", 1:20)

patient_fields <- function() {
  list(
    arm_column = new_field("select", "Arm", place = "first"),
    control = new_field("select", "Control arm", about = "arm_column"),
    treated = new_field("select", "Treated arm", about = "arm_column"),
    outcome_column = new_field("select", "Outcome", place = "first"),
    time_column = new_field("select", "Time", "From entry to the event or censoring, or its date."),
    event = new_field("checkboxes", "Values that mean the event", about = "outcome_column"),
    no_event = new_field("checkboxes", "Values that mean no event", about = "outcome_column"),
    no_outcome = new_field(
      "checkboxes",
      "Values that mean a missing outcome",
      "These patients are left out.",
      about = "outcome_column"
    ),
    entry_column = new_field("select", "Entry", "Each patient's date, or time, of randomisation."),
    cuts = new_field(
      "lines",
      "Data cuts",
      "One a line, for each analysis so far: a date such as 2024-03-31, or a time as for entry."
    ),
    unit = choice_field(
      "Unit of time",
      c(
        read = "As in the table",
        days = "Days",
        weeks = "Weeks",
        months = "Months",
        years = "Years"
      ),
      "Days, if the table has neither end dates nor AVALU."
    ),
    covariates = new_field("checkboxes", "Adjust for numbers", "Optional: baseline values only."),
    strata = new_field("checkboxes", "Stratify by categories", "Optional."),
    variance = choice_field(
      "The arms' variances",
      c(pooled = "Are the same", robust = "May differ")
    )
  )
}
