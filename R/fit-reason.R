# Why a rule decided as it did: the conditions that were tried, and the values that they saw.

# With the standard errors of a report's tables as `scale`, numbers have those tables' digits.
format_reason <- function(interim, design, scale = NULL) {
  is_tested <- has_boundary(design, interim$look) || !is.null(design$claims)
  selection <- selection_at(interim, design)
  sentences <- c(
    if (!is.null(interim$planned)) {
      paste0(
        "This departs from the rule, which said to ",
        format_actions(interim$planned, design),
        "."
      )
    },
    if (look_rule(design, interim$look)$kind != "keep" || !is_tested) {
      selection_reason(selection, design, scale)
    },
    if (is_tested && goes_on(selection)) {
      if (is.null(design$claims)) {
        boundary_reason(selection, design)
      } else {
        claim_reason(selection, design)
      }
    }
  )
  paste(sentences, collapse = " ")
}

# What the rule selected at a look, before any boundary was applied.
selection_at <- function(interim, design) {
  selection <- case_decisions(interim$cases, interim$case)
  selection$members <- from_bits(selection$selected, length(design$prevalence))
  replace(interim, names(selection), selection)
}

boundary_reason <- function(selection, design) {
  boundaries <- look_boundaries(design, selection$look)
  seen <- list(efficacy = selection, futility = unguarded(selection))
  passes <- function(name) {
    z <- tested_z(seen[[name]], selection$members, design)
    isTRUE(benefit_sign(design) * (z - boundaries[[name]]) > 0)
  }
  tested <- intersect(c("efficacy", if (!passes("efficacy")) "futility"), names(boundaries))
  z <- vapply(seen[tested], format_tested_z, "", selection$members, design)
  against <- paste0(
    ifelse(duplicated(z), "", paste0(z, " ")),
    ifelse(vapply(tested, passes, NA), "passes", "does not pass"),
    paste0(" the ", tested, " boundary (", format_z(unlist(boundaries[tested])), ")")
  )
  paste0(
    if (look_rule(design, selection$look)$kind == "keep") "Reason: in " else "In ",
    population_in_words(selection, design),
    ", ",
    paste(against, collapse = " and "),
    "."
  )
}

claim_reason <- function(selection, design) {
  is_claimed <- selection$selected %in% design$claims[are_among(design, selection$claims)]
  futility_alone <- without(design, "efficacy")
  c(
    if (!is_claimed && has_boundary(futility_alone, selection$look)) {
      boundary_reason(selection, futility_alone)
    },
    paste0("The selected population is ", if (!is_claimed) "not ", "claimed.")
  )
}

selection_reason <- function(interim, design, scale) {
  cases <- interim$cases
  open <- open_cases(cases, as_bits(interim$enrolled))
  tried <- if (interim$case == 0L) open else open[open <= interim$case]
  shown <- tried[cases$condition[tried] != "TRUE"]
  dropped <- subgroup_names(design)[-interim$enrolled]
  note <- if (length(dropped) > 0L) paste0(" Dropped earlier: ", toString(dropped), ".")
  if (length(shown) == 0L) {
    return(paste0("The rule always decides so.", note))
  }
  inputs <- rule_inputs(interim, design, tried)
  said <- if (is_ratio(design$endpoint)) {
    said_in_ratios(interim, design, inputs)
  } else {
    said_as_written(cases, inputs, scale)
  }
  conditions <- said$conditions[shown]
  values <- said$values
  verdicts <- paste(conditions, ifelse(shown == interim$case, "holds", "does not hold"))
  if (length(verdicts) > 6L) {
    verdicts <- c(
      paste("the first", length(verdicts) - 1L, "cases do not hold"),
      verdicts[[length(verdicts)]]
    )
  }
  paste0(
    "Reason: ",
    paste(verdicts, collapse = "; "),
    if (length(values) > 0L) paste(". Here", format_values(values, identity)),
    ".",
    note
  )
}

# Every case's `conditions`, and the named `values` of the `inputs`, as text.
said_as_written <- function(cases, inputs, scale) {
  rounded <- round_inputs(inputs, cases, scale)
  values <- rounded %||% format_compared(inputs$value, compared_numbers(cases))
  values <- c(with_specks(values, inputs), format_rounded(as.double(cases$values)))
  list(
    conditions = if (is.null(rounded)) cases$condition else round_constants(cases$condition),
    values = stats::setNames(values, c(inputs$name, names(cases$values)))
  )
}

said_in_ratios <- function(interim, design, inputs) {
  value <- ifelse(inputs$is_estimate, exp(inputs$value), inputs$value)
  thresholds <- compared_numbers(interim$cases)
  values <- with_specks(format_compared(value, c(thresholds, exp(thresholds))), inputs, value)
  ratio_in <- ifelse(inputs$is_estimate, paste(effect_name(design$endpoint), "in "), "")
  names(values) <- paste0(ratio_in, inputs$name)
  list(conditions = ratio_conditions(design, interim$look, interim$enrolled), values = values)
}

compared_numbers <- function(cases) {
  cases$value[cases$operation == "number"]
}

# To three digits, or to as many as tell each value from the others and from the thresholds.
format_compared <- function(values, thresholds) {
  others <- abs(c(values, thresholds))
  one <- function(value) {
    unequal <- others[signif(others, 12L) != signif(abs(value), 12L)]
    is_told <- function(digits) !signif(abs(value), digits) %in% signif(unequal, digits)
    signif(value, Find(is_told, 3:9, nomatch = 10L))
  }
  format_constant(vapply(values, one, 0))
}

# A number such as 1e-16 can decide a comparison with 0, so it is not shown as 0.
with_specks <- function(text, inputs, value = inputs$value) {
  side <- ifelse(inputs$value > 0, "just above", "just below")
  replace(text, inputs$is_speck, paste(side, round(value) + 0)[inputs$is_speck])
}

# `NULL` without a `scale`, or if rounding could put a value on its threshold or beyond it.
round_inputs <- function(inputs, cases, scale) {
  if (is.null(scale)) {
    return(NULL)
  }
  value <- inputs$value
  text <- replace(format_effect(value, scale), inputs$is_z, format_z(value[inputs$is_z]))
  thresholds <- abs(compared_numbers(cases))
  blur <- outer(2 * abs(as.double(text) - value), 1e-3 * thresholds, `+`)
  if (!any(abs(outer(abs(value), thresholds, `-`)) < blur)) text
}

# Such as the logarithm of a ratio. Names between backticks stay as they are.
round_constants <- function(conditions) {
  long <- gregexpr("`[^`]*`(*SKIP)(*FAIL)|(?<![\\w.])\\d+[.]\\d{6,}", conditions, perl = TRUE)
  rounded <- function(found) sprintf("%.4g", as.double(found))
  regmatches(conditions, long) <- lapply(regmatches(conditions, long), rounded)
  conditions
}

# The estimates, z statistics and standard errors that appear in some of the cases: each one's
# `name`, its `value`, and whether it `is_z`, `is_estimate`, or `is_speck`: all but 0.
rule_inputs <- function(interim, design, case_numbers) {
  operation <- interim$cases$operation
  bits <- interim$cases$value
  is_input <- operation %in% c(estimate_operations, "se", "stratified_se")
  used <- which(is_input & cumsum(operation %in% case_operations) %in% case_numbers)
  used <- used[!duplicated(paste(operation, bits)[used])]
  none <- list(name = character(), value = double())
  none[c("is_z", "is_estimate", "is_speck")] <- list(logical())
  inputs <- Map(rule_input, operation[used], bits[used], list(interim), list(design))
  bind_columns(c(list(none), inputs))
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
  statistic <- sub("^stratified_", "", operation)
  from <- if (statistic == "z") design$null else 0
  mean[["estimate"]] <- mean[["estimate"]] - from
  # What the rule takes for zero should not print as 5.55e-17.
  if (abs(mean[["estimate"]]) < 5e-15 * max(abs(c(interim$estimate[members], from)))) {
    mean[["estimate"]] <- 0
  }
  unit <- if (is.finite(mean[["se"]])) mean[["se"]] else 1e-3
  list(
    name = format_node(if (statistic == "estimate") node else call_node(statistic, list(node))),
    value = c(mean, z = mean[["estimate"]] / mean[["se"]])[[statistic]],
    is_z = statistic == "z",
    is_estimate = statistic == "estimate",
    is_speck = statistic != "se" && mean[["estimate"]] != 0 && abs(mean[["estimate"]]) < 1e-9 * unit
  )
}
