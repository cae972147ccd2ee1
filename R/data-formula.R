# A formula as its outcome, arm and covariates. Terms that R's models would misread are refused.

# Functions that give a term a role other than that of a plain covariate.
special_roles <- c(
  offset = "offset",
  strata = "strata",
  cluster = "cluster",
  pspline = "penalty",
  ridge = "penalty",
  frailty = "penalty",
  frailty.gamma = "penalty",
  frailty.gaussian = "penalty",
  frailty.t = "penalty",
  tt = "unsupported"
)

own_model_advice <- "Or fit the model yourself in each subgroup, and give {.fn cumau_ci} a table of
  {.field subgroup}, {.field estimate} and {.field se}."

# `covariates` are the expressions to evaluate. Each of `terms` holds the positions of those that it
# multiplies. `everything` is one call that holds all the expressions.
split_formula <- function(formula) {
  advice <- "Write it as {.code outcome ~ arm + covariates}, with the arm first and only once."
  if (!rlang::is_formula(formula, scoped = TRUE, lhs = TRUE)) {
    abort_cumau("{.arg formula} must be a formula with two sides.", i = advice)
  }
  formula[[3L]] <- without_prefixes(formula[[3L]])
  lapply(summands(formula[[3L]]), check_summand)
  terms <- tryCatch(stats::terms(formula, keep.order = TRUE), error = function(invalid) NULL)
  variables <- as.list(attr(terms, "variables"))[-1L]
  lapply(variables[-1L], check_fixed_effect)
  members <- lapply(seq_along(attr(terms, "term.labels")), function(term) {
    unname(which(attr(terms, "factors")[, term] > 0L))
  })
  used <- unique(c(unlist(members[-1L]), attr(terms, "offset")))
  is_valid <- length(members) > 0L &&
    attr(terms, "intercept") == 1L &&
    !attr(terms, "response") %in% unlist(members) &&
    is_lone_arm(variables[members[[1L]]], variables[used])
  if (!is_valid) {
    abort_cumau(
      "{.arg formula} must have an intercept and one treatment effect, unlike
       {.code {quote_expression(formula)}}.",
      i = advice
    )
  }
  list(
    outcome = variables[[1L]],
    arm = variables[[members[[1L]]]],
    covariates = variables[used],
    terms = lapply(members[-1L], match, used),
    everything = as.call(c(quote(list), variables[c(1L, members[[1L]], used)]))
  )
}

is_lone_arm <- function(first_term, covariates) {
  length(first_term) == 1L &&
    term_role(first_term[[1L]]) == "plain" &&
    !any(all.vars(first_term[[1L]]) %in% unlist(lapply(covariates, all.vars)))
}

term_role <- function(expression) {
  is_special <- rlang::is_call(expression, names(special_roles), ns = "")
  if (is_special) special_roles[[rlang::call_name(expression)]] else "plain"
}

# R and older versions of survival know a special term only by its bare name.
without_prefixes <- function(expression) {
  if (!is.call(expression)) {
    return(expression)
  }
  head <- expression[[1L]]
  if (rlang::is_call(head, c("::", ":::")) && as.character(head[[3L]]) %in% names(special_roles)) {
    expression[[1L]] <- as.symbol(head[[3L]])
  }
  for (i in which(vapply(as.list(expression), is.call, NA))) {
    expression[[i]] <- without_prefixes(expression[[i]])
  }
  expression
}

summands <- function(expression) {
  if (rlang::is_call(expression, c("+", "("))) {
    unlist(lapply(as.list(expression)[-1L], summands))
  } else if (rlang::is_call(expression, "-", n = 2L)) {
    c(summands(expression[[2L]]), call("-", expression[[3L]]))
  } else {
    list(expression)
  }
}

# Every call and constant in an expression, itself first.
parts_of <- function(expression) {
  if (is.call(expression)) {
    c(list(expression), unlist(lapply(as.list(expression)[-1L], parts_of), recursive = FALSE))
  } else if (is.atomic(expression)) {
    list(expression)
  }
}

check_summand <- function(summand) {
  for (part in parts_of(summand)) {
    role <- term_role(part)
    if (role == "unsupported") {
      abort_cumau(
        "{.arg formula} cannot take the time transform {.code {quote_expression(part)}}.",
        i = "Remove it.",
        i = own_model_advice
      )
    }
    if (!role %in% c("plain", "strata") && !identical(part, summand)) {
      abort_cumau(
        "{.code {quote_expression(part)}} must be added to {.arg formula} as a term of its own, not
         as a part of {.code {quote_expression(summand)}}."
      )
    }
  }
}

check_fixed_effect <- function(variable) {
  if (rlang::is_call(variable, c("|", "||"))) {
    abort_cumau(
      "{.arg formula} cannot take the random effect {.code ({quote_expression(variable)})}.",
      i = "Give one row for each patient, and only fixed effects. Write a logical \"or\" inside
           {.fn I}.",
      i = own_model_advice
    )
  }
}

calls_to <- function(expression, functions) {
  Filter(function(part) rlang::is_call(part, functions), parts_of(expression))
}

# Where `expression` is evaluated: special terms mean the same whichever packages are attached.
formula_scope <- function(expression, parent) {
  scope <- rlang::env(parent)
  supplied <- c(
    names(special_roles)[special_roles != "unsupported"],
    if (!exists("Surv", parent, mode = "function")) "Surv"
  )
  for (name in vapply(calls_to(expression, supplied), rlang::call_name, "")) {
    package <- if (name == "offset") "stats" else "survival"
    require_package(package, paste0("for ", name, "()"))
    scope[[name]] <- getExportedValue(package, name)
  }
  scope
}
