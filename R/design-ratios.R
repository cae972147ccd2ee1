# Effects and rules as a clinician says them, where the design's measure is a ratio, and ratios that
# were given without their logarithm.

as_spoken <- function(effect, endpoint) {
  if (is_ratio(endpoint)) exp(effect) else effect
}

format_spoken <- function(effect, endpoint) {
  if (is_ratio(endpoint)) format_rounded(exp(effect)) else format_statistic(effect)
}

# Such as "a hazard ratio of 0.9".
name_effect <- function(effect, endpoint) {
  paste(an_effect(endpoint), "of", format_spoken(effect, endpoint))
}

# One row of a matrix of effects.
format_effects <- function(effect, scenario, endpoint = NULL) {
  values <- stats::setNames(effect[scenario, ], colnames(effect))
  format_values(values, function(values) format_spoken(values, endpoint))
}

# The same, with what they are.
name_effects <- function(effect, scenario, endpoint) {
  name <- if (!is.null(endpoint)) paste0(effect_name(endpoint), if (ncol(effect) > 1L) "s", " ")
  paste0(name, format_effects(effect, scenario, endpoint))
}

# The conditions of a look's cases, with every estimate named as a ratio.
ratio_conditions <- function(design, look, enrolled = seq_along(design$prevalence)) {
  subgroups <- subgroup_names(design)
  speak <- function(case) {
    format_node(ratio_node(case$condition, case_scope(case, subgroups), design$endpoint))
  }
  vapply(expand_rule(look_rule(design, look), subgroups, design$benefit, enrolled), speak, "")
}

# Where the logarithm cannot be taken off both sides of a comparison, it is named.
ratio_node <- function(node, scope, endpoint, is_logged = TRUE) {
  own <- compile_tree(node, scope)
  if (!is.null(own$constant)) {
    return(text_node(format_spoken(own$constant, if (!is_logged) endpoint)))
  }
  if (length(own$operation) == 1L && own$operation %in% plain_estimates) {
    name <- if (is_logged) estimate_label(endpoint$measure) else effect_name(endpoint)
    return(text_node(paste(name, "in", format_node(node))))
  }
  if (length(own$operation) > 1L) {
    is_logged <- is_logged && is.null(compared_ratios(node, scope))
    node$args <- lapply(node$args, ratio_node, scope, endpoint, is_logged)
  }
  node
}

plain_estimates <- c("estimate", "stratified_estimate")

# For a comparison that holds of the ratios as of their logarithms, the numbers in it.
compared_ratios <- function(node, scope) {
  if (node$type != "infix" || infix_families[[node$operators[[1L]]]] != "comparison") {
    return(NULL)
  }
  sides <- lapply(node$args, compile_tree, scope)
  constants <- constants_of(sides)
  operations <- unlist(lapply(sides[is.na(constants)], `[[`, "operation"))
  if (length(operations) > 0L && all(operations %in% c(plain_estimates, "min", "max", "number"))) {
    constants[!is.na(constants)]
  }
}

# The numbers that a design's rules compare with estimates.
ratio_thresholds <- function(design) {
  of_case <- function(case) {
    scope <- case_scope(case, subgroup_names(design))
    fold_node(case$condition, function(node, parts) c(compared_ratios(node, scope), unlist(parts)))
  }
  of_rule <- function(rule) {
    c(if (!rule$kind %in% z_rules) rule$threshold, lapply(rule$cases, of_case))
  }
  unlist(lapply(unique(lapply(selecting_looks(design), look_rule, design = design)), of_rule))
}

advice_on_logarithm <- "A ratio is given as its logarithm: {.code log(0.8)} for 0.8, and 0 for no
                        effect."

# A logarithm of at least `least` is suspect, unless it is that of a round number.
check_logged <- function(values, what, endpoint, least = 0.5) {
  if (!is_ratio(endpoint)) {
    return()
  }
  values <- as.double(values)
  is_round <- abs(signif(exp(values), 4L) / exp(values) - 1) < 1e-10
  suspect <- values[is.finite(values) & values >= least & !is_round %in% TRUE]
  if (length(suspect) > 0L) {
    warn_cumau(
      "{what} {format_rounded(suspect[[1L]])} means {name_effect(suspect[[1L]], endpoint)}, as a
       ratio is given as its logarithm.",
      i = "For {name_effect(log(suspect[[1L]]), endpoint)}, write
           {.code log({format_rounded(suspect[[1L]])})}."
    )
  }
}

check_logged_design <- function(design) {
  if (is_ratio(design$endpoint)) {
    check_logged(design$null, "The `null` of", design$endpoint)
    check_logged(ratio_thresholds(design), "The rule's threshold", design$endpoint)
  }
}

# That of an analysis. The design's own was checked with it.
check_logged_null <- function(null, design) {
  check_logged(setdiff(null, design$null), "The `null` of", design$endpoint)
}

# No ratio is 0 or less, so a scenario with a benefit in its logarithms shows that they are meant.
check_logged_effects <- function(effect, design) {
  is_lower <- design$benefit == "lower"
  if (all(effect > 0) || is_lower && all(effect >= 0)) {
    check_logged(t(effect), "The `effect`", design$endpoint, if (is_lower) 0.3 else 1)
  }
}
