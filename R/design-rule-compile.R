# From a rule's syntax trees to the tokens that the Rust core reads (see `Rule::new` there).

compile_rule <- function(rule, subgroups, benefit) {
  cases <- expand_rule(rule, subgroups, benefit)
  selected <- lapply(cases, function(case) compile_selection(case, subgroups))
  compile_case <- function(case, members) {
    scope <- list(subgroups = subgroups, values = case$values, case = case)
    condition <- fold_node(case$condition, function(node, parts) compile_node(node, parts, scope))
    tokens("case", as_bits(members), check_kind("condition", list(condition), scope))
  }
  program <- tokens(NULL, NULL, Map(compile_case, cases, selected))
  values <- unlist(lapply(cases, `[[`, "values"))
  is_used <- !names(values) %in% c(subgroups, "full") & !duplicated(paste(names(values), values))
  list(
    condition = vapply(cases, function(case) format_node(case$condition), ""),
    selected = selected,
    values = values[is_used],
    operation = program$operation,
    value = program$value
  )
}

compile_selection <- function(case, subgroups) {
  if (identical(case$select, "stop")) {
    return(integer())
  }
  members_of(case$select, list(subgroups = subgroups, case = case))
}

# A token followed by its operands. `constant` is the value of a quantity free of estimates.
tokens <- function(operation, value = 0, operands = list(), kind = "quantity", constant = NULL) {
  list(
    operation = c(operation, unlist(lapply(operands, `[[`, "operation"))),
    value = c(value, unlist(lapply(operands, `[[`, "value"))),
    kind = kind,
    constant = constant
  )
}

abort_rule <- function(scope, ..., envir = parent.frame()) {
  envir <- rlang::env(envir, whole_case = shorten(format_case(scope$case)))
  abort_cumau(..., i = "In the case {.code {whole_case}}.", envir = envir)
}

check_kind <- function(kind, parts, scope) {
  for (part in parts) {
    if (part$kind != kind) {
      abort_rule(scope, "The rule has {.code {quote_node(part$node)}} where it needs a {kind}.")
    }
  }
  parts
}

quote_node <- function(node) {
  shorten(format_node(node))
}

# `parts` are the node's arguments, already compiled.
compile_node <- function(node, parts, scope) {
  compiled <- switch(
    node$type,
    number = number_tokens(node$value),
    true = tokens("all", kind = "condition"),
    name = compile_name(node$name, scope),
    infix = compile_infix(node, parts, scope),
    call = compile_call(node, parts, scope)
  )
  if (!all(is.finite(c(compiled$value[[1L]], compiled$constant)))) {
    abort_rule(scope, "{.code {quote_node(node)}} divides by zero or overflows.")
  }
  compiled$node <- node
  compiled
}

number_tokens <- function(value) {
  tokens("number", value, constant = value)
}

compile_name <- function(name, scope) {
  if (!name %in% c(scope$subgroups, "full") && name %in% names(scope$values)) {
    return(number_tokens(scope$values[[name]]))
  }
  tokens("estimate", as_bits(members_of(name, scope)))
}

compile_infix <- function(node, parts, scope) {
  family <- infix_families[[node$operators[[1L]]]]
  check_kind(if (family %in% c("all", "any")) "condition" else "quantity", parts, scope)
  switch(
    family,
    comparison = compare(node$operators, parts),
    sum = combine("sum", sum, Map(scale_by, parts, ifelse(c("+", node$operators) == "-", -1, 1))),
    product = multiply(node, parts, scope),
    tokens(family, length(parts), parts, "condition")
  )
}

compile_call <- function(node, parts, scope) {
  if (node$name == "(") {
    return(parts[[1L]])
  }
  check_kind(if (node$name == "!") "condition" else "quantity", parts, scope)
  switch(
    node$name,
    "!" = tokens("not", 0, parts, "condition"),
    "+" = parts[[1L]],
    "-" = scale_by(parts[[1L]], -1),
    abs = combine("abs", abs, parts),
    max = combine("max", max, parts),
    min = combine("min", min, parts),
    pooled = tokens("estimate", pooled_bits(node, parts, scope)),
    z = tokens("z", pooled_bits(node, parts, scope))
  )
}

compare <- function(operator, args) {
  above <- tokens("above", 0, if (operator %in% c(">", "<=")) args else rev(args), "condition")
  if (operator %in% c(">", "<")) above else tokens("not", 0, list(above), "condition")
}

constants_of <- function(args) {
  vapply(args, function(arg) arg$constant %||% NA_real_, 0)
}

combine <- function(operation, fold, args) {
  constants <- constants_of(args)
  tokens(operation, length(args), args, constant = if (!anyNA(constants)) fold(constants))
}

scale_by <- function(quantity, factor) {
  if (identical(factor, 1)) {
    return(quantity)
  }
  tokens(
    "scale",
    factor,
    list(quantity),
    constant = if (!is.null(quantity$constant)) quantity$constant * factor
  )
}

multiply <- function(node, args, scope) {
  constants <- constants_of(args)
  divides <- c("*", node$operators) == "/"
  if (sum(is.na(constants)) > 1L || anyNA(constants[divides])) {
    abort_rule(
      scope,
      "{.code {quote_node(node)}} is not linear in the estimates.",
      i = "An estimate may be multiplied or divided only by a number."
    )
  }
  scaled <- which.max(is.na(constants))
  scale_by(args[[scaled]], prod(ifelse(divides, 1 / constants, constants)[-scaled]))
}

# The union of the populations inside `pooled()` or `z()`.
pooled_bits <- function(node, parts, scope) {
  names_in <- function(part) {
    if (!identical(part$operation, "estimate")) {
      abort_rule(
        scope,
        "{.code {quote_node(node)}} is not about a population.",
        i = "{.fn pooled} and {.fn z} take subgroups, {.code full} or {.code pooled(...)}."
      )
    }
    scope$subgroups[from_bits(part$value, length(scope$subgroups))]
  }
  as_bits(members_of(unlist(lapply(parts, names_in)), scope))
}

members_of <- function(names, scope) {
  if (identical(names, "full")) {
    return(seq_along(scope$subgroups))
  }
  members <- match(names, scope$subgroups)
  if (anyNA(members)) {
    abort_rule(
      scope,
      "The rule uses an unknown name: {.code {names[is.na(members)]}}.",
      i = "The subgroups are {.val {scope$subgroups}}. Any other name must hold one finite number
           when {.fn rule_cases} is called."
    )
  }
  if (anyDuplicated(members) > 0L) {
    abort_rule(scope, "The rule repeats the subgroup {.code {names[anyDuplicated(members)]}}.")
  }
  sort(members)
}
