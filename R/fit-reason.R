# Why a rule decided as it did: the conditions that were tried, and the values that they saw.

format_reason <- function(interim, design) {
  cases <- interim$cases
  open <- open_cases(cases, as_bits(interim$enrolled))
  tried <- if (interim$case == 0L) open else open[open <= interim$case]
  shown <- tried[cases$condition[tried] != "TRUE"]
  dropped <- subgroup_names(design)[-interim$enrolled]
  note <- if (length(dropped) > 0L) paste0(" Dropped earlier: ", toString(dropped), ".")
  if (length(shown) == 0L) {
    return(paste0("The rule always decides so.", note))
  }
  verdicts <- paste(cases$condition[shown], ifelse(shown == interim$case, "holds", "does not hold"))
  if (length(verdicts) > 6L) {
    verdicts <- c(
      paste("the first", length(verdicts) - 1L, "cases do not hold"),
      verdicts[[length(verdicts)]]
    )
  }
  values <- c(rule_inputs(interim, design, tried), cases$values)
  paste0(
    "Reason: ",
    paste(verdicts, collapse = "; "),
    if (length(values) > 0L) paste(". Here", format_values(values, format_statistic)),
    ".",
    note
  )
}

# The estimates, z statistics and standard errors that appear in some of the cases.
rule_inputs <- function(interim, design, case_numbers) {
  operation <- interim$cases$operation
  bits <- interim$cases$value
  is_input <- operation %in% c(estimate_operations, "se", "stratified_se")
  used <- which(is_input & cumsum(operation %in% case_operations) %in% case_numbers)
  used <- used[!duplicated(paste(operation, bits)[used])]
  unlist(Map(
    rule_input,
    operation[used],
    bits[used],
    list(interim),
    list(design),
    USE.NAMES = FALSE
  ))
}

rule_input <- function(operation, bits, interim, design) {
  subgroups <- subgroup_names(design)
  members <- from_bits(bits, length(subgroups))
  node <- population_node(members, subgroups)
  shares <- design$prevalence
  if (startsWith(operation, "stratified")) {
    node <- call_node("stratified", lapply(subgroups[members], name_node))
    shares <- (min(interim$se) / interim$se)^2
  }
  mean <- weighted_sum(mean_weights(members, shares), interim$estimate, interim$se)
  # What the rule takes for zero should not print as 5.55e-17.
  if (abs(mean[["estimate"]]) < 1e-15 * max(abs(interim$estimate[members]))) {
    mean[["estimate"]] <- 0
  }
  statistic <- sub("^stratified_", "", operation)
  stats::setNames(
    c(mean, z = mean[["estimate"]] / mean[["se"]])[[statistic]],
    format_node(if (statistic == "estimate") node else call_node(statistic, list(node)))
  )
}
