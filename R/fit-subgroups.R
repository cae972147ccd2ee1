# The subgroups under a success in several. It shows benefit on average, which each need not share.

# For a fit or a decision: their naive `targets`, with its `endpoint` and `design`. It is `NULL`
# without such a success.
claimed_subgroups <- function(x) {
  claimed <- claimed_members(x)
  members <- unique(unlist(claimed[lengths(claimed) > 1L]))
  if (length(members) == 0L || anyNA(last_look(x$looks)$model_se)) {
    return(NULL)
  }
  design <- (x[["decision"]] %||% x)$design
  weights <- population_weights(as.list(sort(members)), design)
  targets <- derive_targets(weights, x$looks, x[["analysis"]] %||% list(conditioning = "stagewise"))
  list(targets = targets, endpoint = x$endpoint, design = design)
}

subgroup_blocks <- function(claimed) {
  if (is.null(claimed)) {
    return(NULL)
  }
  targets <- claimed$targets
  margin <- stats::qt(0.975, targets$df) * targets$se
  reported <- function(x) format_reported(x, claimed)
  c(
    blank_line(),
    paragraphs("The success is of an average over these subgroups, here unadjusted:"),
    table_block(stats::setNames(
      list(
        targets$population,
        reported(targets$estimate),
        format_interval(targets$estimate - margin, targets$estimate + margin, reported)
      ),
      c("Subgroup", capitalise(effect_name(claimed$endpoint)), "Naive 95% interval")
    ))
  )
}

# In standard errors. A small subgroup's estimate is often just on the harmful side by chance.
looks_harmed <- 1

check_subgroups <- function(claimed) {
  if (is.null(claimed)) {
    return()
  }
  targets <- claimed$targets
  design <- claimed$design
  sign <- benefit_sign(design)
  is_harmed <- sign * targets$estimate < min(0, sign * design$null) - looks_harmed * targets$se
  p <- interaction_p_values(targets, design)
  # Of two subgroups that differ, the one that fares worse needs the caution.
  is_unlike <- p < 0.05 & (length(p) > 2L | seq_along(p) == which.min(sign * targets$estimate))
  if (!any(is_harmed | is_unlike)) {
    return()
  }
  warn_cumau(
    "The success may not hold for every subgroup.
     {format_findings(claimed, is_harmed, is_unlike, p)}",
    i = "The test shows a benefit on average, and no more."
  )
}

format_findings <- function(claimed, is_harmed, is_unlike, p) {
  findings <- paste0(
    encodeString(claimed$targets$population, quote = "\""),
    ", at ",
    format_reported(claimed$targets$estimate, claimed),
    ",",
    ifelse(is_harmed, " looks harmed", ""),
    ifelse(is_harmed & is_unlike, " and", ""),
    ifelse(is_unlike, paste0(" is unlike the others (interaction p ", as_relation(p), ")"), ""),
    "."
  )
  paste(findings[is_harmed | is_unlike], collapse = " ")
}

# Each subgroup against the mean of the others, unadjusted but for their number.
interaction_p_values <- function(targets, design) {
  shares <- design$prevalence[targets$population]
  count <- length(shares)
  against_others <- function(i) {
    weights <- replace(-mean_weights(seq_len(count)[-i], shares), i, 1)
    contrast <- weighted_sum(weights, targets$estimate, targets$se)
    df <- satterthwaite_df(weights, targets$se, targets$df)
    2 * stats::pt(-abs(contrast[["estimate"]]) / contrast[["se"]], df)
  }
  pmin(vapply(seq_len(count), against_others, 0) * if (count > 2L) count else 1, 1)
}

as_relation <- function(p) {
  ifelse(p < 1e-4, "< 0.0001", paste("=", format_p_value(p)))
}
