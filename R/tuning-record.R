# What tuning did, as a design keeps it.

# `found` and `given` each have a `design` and its `figures`.
with_tuning <- function(found, given, goal) {
  design <- found$design
  smaller <- goal
  smaller$effect <- design$null + smaller_effect * (goal$effect - design$null)
  targets <- vapply(goal$populations, paste, "", collapse = " or ")
  design$tuning <- new_table(list(
    scenario = seq_along(goal$weights),
    weight = goal$weights,
    target = replace(targets, !has_power(goal), NA),
    power_before = given$figures$power,
    power_after = found$figures$power,
    cost_before = given$figures$cost,
    cost_after = found$figures$cost,
    false_claim = found$figures$false_claim,
    power_smaller = measure_design(design, smaller, goal$nsim / 2)$power
  ))
  design$tuned <- c(
    goal[c("effect", "target", "test", "cost", "max_size", "nsim")],
    list(
      has_several_targets = any(lengths(goal$populations) > 1L),
      changes = change_table(list(before = given, after = found), goal),
      widths = typical_widths(design, goal) / typical_widths(given$design, goal)
    )
  )
  review_tuning(design, found, given, goal)
  design
}

# A row of text for each number that may change.
change_table <- function(both, goal) {
  columns <- lapply(both, function(own) {
    design <- if ("rule" %in% goal$vary) with_rule_by_look(own$design) else own$design
    c(planned_numbers(design), rule_numbers(design), expected_numbers(own, goal))
  })
  is_set <- columns$before != "none" | columns$after != "none"
  new_table(lapply(c(list(what = names(columns$after)), lapply(columns, unname)), `[`, is_set))
}

planned_numbers <- function(design) {
  listed <- function(x, format) if (is.null(x)) "none" else paste(format(x), collapse = " / ")
  efficacy <- if (is.list(design$efficacy)) design$efficacy else list(design$efficacy)
  whose <- if (is.list(design$efficacy)) paste(" in", names(efficacy))
  numbers <- c(
    listed(planned_totals(design), format_count),
    listed(design$recruitment$patients, format_count),
    vapply(efficacy, listed, "", format_z),
    listed(design$futility, format_z)
  )
  unit <- capitalise(size_unit(design))
  stats::setNames(
    numbers,
    c(unit, "Most to enrol", paste0("Success", whose), "Futility")
  )
}

rule_numbers <- function(design) {
  sites <- rule_sites(design)
  number <- function(site) {
    if (is_ratio_site(site, design)) format_rounded(exp(site$value)) else format_rounded(site$value)
  }
  stats::setNames(vapply(sites, number, ""), capitalise(vapply(sites, `[[`, "", "label")))
}

expected_numbers <- function(own, goal) {
  mean_of <- function(field) mean_cost(own$figures, goal, field)
  sizes <- format_whole(c(largest_size(own$design), mean_of("size")))
  c(
    stats::setNames(sizes, paste(c("Most", "Expected"), size_unit(own$design))),
    if (!is.null(own$design$recruitment)) {
      c(
        `Expected enrolment` = format_whole(mean_of("enrolled")),
        `Expected months` = format_tenths(mean_of("months"))
      )
    }
  )
}

# The mean widths of the usual 95% intervals for the selected population, in trials that do not
# stop. One trial's can be huge, so each is the median over some batches.
typical_widths <- function(design, goal) {
  methods <- silently(simulated_by_default(design))
  analysis <- check_analysis(0.95, methods, "two.sided", design$null, "none", "stagewise")
  plan <- simulation_plan(design, analysis, claims_only = TRUE)
  cells <- plan_cells(plan, design)
  of_batch <- function(batch) {
    run <- function(effect, seed) {
      tally <- run_scenario(list(effect = effect, seed = seed), plan, 32, 1, goal$report)
      rowsum(cbind(tally$width, tally$count[cells$ending]), cells$method)[methods, , drop = FALSE]
    }
    sums <- Reduce(`+`, Map(run, asplit(goal$effect, 1L), goal$seeds + batch))
    sums[, 1L] / sums[, 2L]
  }
  widths <- matrix(vapply(seq_len(25L), of_batch, double(length(methods))), length(methods))
  stats::setNames(apply(widths, 1L, stats::median, na.rm = TRUE), methods)
}
