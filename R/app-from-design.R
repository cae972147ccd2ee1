# The settings that describe a design made in R.

design_settings <- function(design) {
  design <- check_design(design)
  if (is.list(design$efficacy)) {
    abort_cumau("The page's inputs cannot describe a {.arg design} with boundaries for each claim.")
  }
  null <- typed_effects(design$null, design)
  settings <- c(
    list(
      subgroups = paste(subgroup_names(design), collapse = "\n"),
      shares = as_typed(design$prevalence, "\n"),
      benefit = design$benefit,
      allocation = as_typed(design$allocation),
      statistic = design$statistic,
      design_null = if (design$null != 0) null else "",
      claims = paste(names(design$claims), collapse = "\n"),
      closed = design$closed %||% "none",
      scenarios = toString(rep(null, length(design$prevalence)))
    ),
    size_settings(design),
    endpoint_settings(design),
    decision_settings(design)
  )
  check_describable(complete_settings(settings), design)
  settings
}

decision_settings <- function(design) {
  settings <- list(
    select_at = as_typed(design$select_at),
    boundary = design$shape %||% if (is.null(design$efficacy)) "none" else "typed",
    # Boundaries of one's own come as they were calibrated, and calibrating again would move them.
    alpha = as_typed(if (!is.null(design$shape)) design$alpha),
    efficacy = as_typed(design$efficacy),
    futility = as_typed(design$futility)
  )
  c(settings, rule_settings(design))
}

# The `settings` with what tuning changed. They say what it was for, and of which design that is
# true.
tuned_settings <- function(design, settings) {
  changed <- c(size_settings(design), decision_settings(design))
  # No trial has rested on these boundaries yet, and their promise must stay with them.
  if (is_calibrated(design)) {
    changed$alpha <- as_typed(design$alpha)
  }
  effect <- design$tuned$effect
  scenarios <- vapply(seq_len(nrow(effect)), name_effects, "", effect = effect, design$endpoint)
  changed$tuned <- c(
    deparse_exactly(design_form(replace(settings, names(changed), changed))$value$design[[3L]]),
    paste0(
      format_tuned_for(design),
      " The scenarios were: ",
      paste(scenarios, collapse = "; "),
      "."
    )
  )
  changed
}

typed_effects <- function(effects, design) {
  as_typed(if (is_ratio(design$endpoint)) signif(exp(effects), 15L) else effects)
}

size_settings <- function(design) {
  sizes <- planned_totals(design)
  list(
    sizes = as_typed(if (!anyNA(sizes)) sizes),
    most_patients = as_typed(design$recruitment$patients)
  )
}

endpoint_settings <- function(design) {
  endpoint <- design$endpoint
  shared <- function(values) as_typed(if (length(unique(values)) == 1L) values[[1L]] else values)
  list(
    endpoint = endpoint$measure %||% "mean_difference",
    sd = shared(if (is.null(endpoint)) design$sigma else endpoint$sd),
    control_risk = shared(endpoint$control),
    median = shared(endpoint$median),
    shape = as_typed(setdiff(endpoint$shape, 1)),
    delay = as_typed(setdiff(endpoint$delay, 0)),
    dropout = as_typed(setdiff(endpoint$dropout, 0)),
    rate = as_typed(design$recruitment$rate),
    rate_from = as_typed(if (!identical(design$recruitment$from, 0)) design$recruitment$from)
  )
}

rule_settings <- function(design) {
  if (is.null(design$rule)) {
    return(list(rule = "none"))
  }
  rules <- rule_list(design$rule)
  kind <- unique(vapply(rules, `[[`, "", "kind"))
  if (length(kind) == 1L && kind != "cases") {
    thresholds <- vapply(rules, `[[`, 0, "threshold")
    typed <- if (kind %in% z_rules) as_typed(thresholds) else typed_effects(thresholds, design)
    return(list(rule = kind, threshold = typed))
  }
  lines <- function(look) {
    rule <- rules[[look]]
    c(
      if (length(rules) > 1L) paste0("Look ", look, ":"),
      if (rule$kind != "cases") paste0("rule_", rule$kind, "(", as_typed(rule$threshold), ")"),
      vapply(rule$cases, typed_case, "", subgroup_names(design))
    )
  }
  list(rule = "cases", cases = paste(unlist(lapply(seq_along(rules), lines)), collapse = "\n"))
}

# The page has no variables, so their values stand in their place.
typed_case <- function(case, subgroups) {
  values <- case$values[!names(case$values) %in% c(subgroups, "full")]
  with_value <- function(node, parts) {
    if (node$type == "name" && node$name %in% names(values)) {
      number <- number_node(values[[node$name]])
      return(if (number$value < 0) call_node("(", list(number)) else number)
    }
    node$args <- parts
    node
  }
  case$condition <- fold_node(case$condition, with_value)
  case$size <- if (!is.null(case$size)) fold_node(case$size, with_value)
  format_case(case)
}

check_describable <- function(settings, design) {
  made <- make_design(design_form(settings))
  if (!isTRUE(all.equal(made$value$design$stage_sizes, design$stage_sizes))) {
    abort_cumau(
      "The page's inputs cannot describe this {.arg design}.",
      i = "{made$problem$text %||% 'Give it the size of every stage.'}"
    )
  }
}
