# Objects that were saved in format 1, which had one interim look and no `looks`.

from_format_1 <- function(x, class) {
  switch(
    class,
    cumau_rule = replace(x, "format_version", list(format_version)),
    cumau_design = design_from_format_1(x),
    cumau_decision = decision_from_format_1(x),
    cumau_fit = fit_from_format_1(x),
    cumau_fit_summary = summary(fit_from_format_1(x$fit)),
    cumau_simulation = simulation_from_format_1(x)
  )
}

design_from_format_1 <- function(x) {
  enrichment_design(
    x$prevalence,
    x$rule,
    x$n1,
    x$n2,
    x$sigma,
    allocation = x$allocation,
    benefit = x$benefit
  )
}

# A reader for a stage that format 1 stored, with only the `kept` subgroups.
stored_reader <- function(stage, arg, kept = TRUE, ...) {
  stage$estimate[!kept] <- NA
  function(enrolled) c(stage, list(source = paste0("`", arg, "`"), ...))
}

decision_from_format_1 <- function(x) {
  readers <- list(stored_reader(x$stage1, "stage1"))
  decide_so_far(design_from_format_1(x$design), readers, overrun = FALSE, tables = list())
}

fit_from_format_1 <- function(x) {
  design <- design_from_format_1(x$decision$design)
  readers <- list(
    stored_reader(x$decision$stage1, "stage1"),
    if (is.null(x$final)) {
      stored_reader(x$stage2, "stage2", is_increment = TRUE)
    } else {
      stored_reader(x$final, "final", subgroup_names(design) %in% x$selected)
    }
  )
  fit <- new_fit(
    read_trial(design, readers, read_endpoint(), overrun = FALSE),
    read_populations(as.list(x$targets$population), design),
    c(x$analysis, conditioning = "stagewise"),
    x$named_populations,
    x$engine
  )
  fit$results <- x$results
  fit
}

simulation_from_format_1 <- function(x) {
  design <- design_from_format_1(x$design)
  overall <- x$results[x$results$decision == "overall", ]
  tally <- function(continued) {
    list(
      last_looks = c(x$nsim - continued, continued),
      patients = sum(design$stage_sizes * c(x$nsim, continued))
    )
  }
  tallies <- lapply(overall$n[!duplicated(overall$scenario)], tally)
  analysis <- c(x$analysis, conditioning = "stagewise")
  new_simulation(design, x$effect, x$nsim, analysis, x$results, tallies)
}
