# From the Design step's inputs to the code that makes `design`.

design_slots <- list(
  subgroups = c("subgroups", "shares"),
  endpoint = c(
    c("endpoint", "benefit", "sd", "control_risk", "treated_risk", "median", "shape"),
    "design_null"
  ),
  sizes = c("sizes", "allocation"),
  rule = c("rule", "threshold", "select_at", "cases"),
  boundaries = c("boundary", "closed", "claims", "efficacy", "alpha", "statistic", "futility")
)

design_form <- function(settings) {
  is_by_sigma <- !is_unfilled(settings$treated_risk)
  fill_form(settings, function(ask) design_code(ask_design(ask, is_by_sigma)))
}

# Its value has the `design`, its `code`, and the `plan`: all that other steps' inputs depend on.
make_design <- function(form) {
  made <- attempt({
    design <- run_code(value_of(form))$design
    plan <- list(
      subgroups = subgroup_names(design),
      endpoint = form$fields$endpoint$value,
      interims = interim_count(design),
      methods = possible_methods(design),
      default_methods = default_methods(design),
      advised = advised_methods(design)
    )
    list(design = design, code = form$value, plan = plan)
  })
  if (identical(made$problem$field, "null")) {
    made$problem$field <- "design_null"
  }
  # Named boundaries have no input of their own.
  if (identical(made$problem$field, "efficacy") && is.null(form$fields$efficacy)) {
    made$problem$field <- "boundary"
  }
  made
}

# Every input is asked for before any is read, so that a fault in one hides no other.
ask_design <- function(ask, is_by_sigma) {
  endpoint <- ask("endpoint")
  rule <- ask("rule")
  boundary <- ask("boundary")
  ids <- c(
    c("subgroups", "shares", "benefit", "allocation", "futility", "design_null"),
    if (boundary != "none") c("closed", "claims", "statistic"),
    switch(rule, none = NULL, cases = c("cases", "select_at"), "select_at"),
    switch(boundary, none = NULL, typed = c("efficacy", "alpha"), "alpha")
  )
  answers <- c(lapply(stats::setNames(nm = ids), ask), ask_endpoint(ask, endpoint, is_by_sigma))
  answers$sizes <- if (endpoint == "log_hazard_ratio") {
    help <- "Totals so far over both arms, with the final analysis last: 120, 240."
    ask("sizes", label = "Events by each analysis", help = help)
  } else {
    ask("sizes")
  }
  if (!rule %in% c("none", "cases")) {
    answers$threshold <- ask("threshold", help = threshold_help(rule, endpoint))
  }
  c(answers, endpoint = endpoint, rule = rule, boundary = boundary)
}

threshold_help <- function(rule, endpoint) {
  scale <- if (rule %in% z_rules) {
    "A z statistic, negative if lower is better."
  } else {
    paste0("On the scale of the ", measures[[endpoint]]$label, ".")
  }
  paste(scale, "One value, or one for each interim look.")
}

design_code <- function(answers) {
  given <- function(...) if_answered(answers, ...)
  subgroups <- typed_subgroups(answers$subgroups)
  shares <- prevalence_of(answers$shares, subgroups)
  # An untested look has a boundary that cannot be passed, or failed.
  sign <- if (answers$benefit == "lower") -1 else 1
  design <- make_call(
    "enrichment_design",
    prevalence = make_call("stats::setNames", shares, quote(subgroups)),
    rule = rule_call(answers, subgroups),
    sizes = given("sizes", typed_sizes),
    sigma = sigma_call(answers, length(subgroups)),
    endpoint = endpoint_call(answers, length(subgroups)),
    recruitment = recruitment_call(answers),
    allocation = typed_allocation(answers$allocation),
    benefit = answers$benefit,
    select_at = given("select_at", typed_numbers),
    efficacy = switch(
      answers$boundary,
      none = NULL,
      typed = typed_numbers(answers$efficacy, "efficacy", none = sign * Inf),
      answers$boundary
    ),
    futility = given("futility", typed_numbers, none = -sign * Inf),
    alpha = given("alpha", typed_shares, is_one = TRUE),
    statistic = if (identical(answers$statistic, "wald")) "wald",
    null = given("design_null", function(text, id) {
      effect_call(typed_number(text, id), answers$endpoint, id)
    }),
    claims = given("claims", function(text, id) splice_call("list", as.list(typed_lines(text)))),
    closed = if (!identical(answers$closed, "none")) answers$closed
  )
  if (is.null(design$rule) && is.null(design$efficacy) && is.null(design$futility)) {
    abort_field("rule", "With nothing selected, give a boundary for success or futility.")
  }
  assignments(list(subgroups = subgroups, design = design))
}

if_answered <- function(answers, id, read, ...) {
  if (!is_unfilled(answers[[id]] %||% "")) read(answers[[id]], id, ...)
}

typed_subgroups <- function(text) {
  subgroups <- typed_lines(text)
  if (!length(subgroups) %in% 1:20) {
    abort_field("subgroups", "Name 1 to 20 subgroups, one a line, not {length(subgroups)}.")
  }
  tryCatch(check_subgroup_names(subgroups, length(subgroups)), cumau_error = function(problem) {
    restate("subgroups", sub("`prevalence`", "The list", condition_lines(problem), fixed = TRUE))
  })
}

prevalence_of <- function(text, subgroups, field = "shares") {
  shares <- typed_numbers(text, field)
  if (length(shares) != length(subgroups)) {
    abort_field(field, "Give one for each of {length(subgroups)} subgroup{?s}.")
  }
  if (abs(sum(shares) - 100) < 1e-8) {
    shares <- shares / 100
  }
  if (any(shares <= 0) || abs(sum(shares) - 1) > 1e-8) {
    abort_field(
      field,
      "The shares must be above 0 and add up to 100%. These add up to
       {format_constant(100 * sum(shares))}%.",
      i = "Write thirds as 1/3."
    )
  }
  shares
}

typed_sizes <- function(text, field) {
  sizes <- typed_numbers(text, field)
  if (length(sizes) < 2L || is.unsorted(c(0, sizes), strictly = TRUE)) {
    abort_field(
      field,
      "Give the total so far at each interim look and at the final analysis, each above the one
       before. For 200 and then 100 more, that is 200, 300."
    )
  }
  sizes
}

typed_allocation <- function(text) {
  typed_number(gsub(" *: *", "/", text), "allocation")
}

rule_call <- function(answers, subgroups) {
  if (answers$rule == "none") {
    return(NULL)
  }
  rules <- if (answers$rule == "cases") {
    lapply(cases_by_look(answers$cases), cases_call, subgroups)
  } else {
    scale <- if (answers$rule %in% z_rules) "mean_difference" else answers$endpoint
    lapply(typed_numbers(answers$threshold, "threshold"), function(threshold) {
      call(paste0("rule_", answers$rule), effect_call(threshold, scale, "threshold"))
    })
  }
  if (length(rules) == 1L) rules[[1L]] else splice_call("list", rules)
}
