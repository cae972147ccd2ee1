# From a rule's syntax trees to the tokens that the Rust core reads (see `Rule::new` there).

compile_rule <- function(rule, subgroups, benefit) {
  cases <- expand_rule(rule, subgroups, benefit)
  selected <- lapply(cases, function(case) compile_selection(case, subgroups))
  compile_case <- function(case, members) {
    scope <- list(subgroups = subgroups, values = case$values, case = case)
    tokens("case", as_bits(members), list(compile_as("condition", case$condition, scope)))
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

compile_as <- function(kind, node, scope) {
  compiled <- compile_node(node, scope)
  if (compiled$kind != kind) {
    abort_rule(scope, "The rule has {.code {shorten(format_node(node))}} where it needs a {kind}.")
  }
  if (!all(is.finite(c(compiled$value[[1L]], compiled$constant)))) {
    abort_rule(scope, "{.code {shorten(format_node(node))}} divides by zero or overflows.")
  }
  compiled
}

compile_args <- function(kind, node, scope) {
  lapply(node$args, compile_as, kind = kind, scope = scope)
}

compile_node <- function(node, scope) {
  switch(node$type,
    number = tokens("number", node$value, constant = node$value),
    true = tokens("all", kind = "condition"),
    name = compile_name(node, scope),
    infix = compile_infix(node, scope),
    call = compile_call(node, scope)
  )
}

compile_name <- function(node, scope) {
  if (!node$name %in% c(scope$subgroups, "full") && node$name %in% names(scope$values)) {
    return(compile_node(number_node(scope$values[[node$name]]), scope))
  }
  tokens("estimate", as_bits(members_of(node$name, scope)))
}

compile_infix <- function(node, scope) {
  family <- infix_families[[node$operators[[1L]]]]
  if (family %in% c("all", "any")) {
    return(tokens(family, length(node$args), compile_args("condition", node, scope), "condition"))
  }
  args <- compile_args("quantity", node, scope)
  switch(family,
    comparison = compare(node$operators, args),
    sum = combine("sum", sum, Map(scale_by, args, ifelse(c("+", node$operators) == "-", -1, 1))),
    product = multiply(node, args, scope)
  )
}

compile_call <- function(node, scope) {
  quantities <- function() compile_args("quantity", node, scope)
  switch(node$name,
    "(" = compile_node(node$args[[1L]], scope),
    "!" = tokens("not", 0, compile_args("condition", node, scope), "condition"),
    "+" = quantities()[[1L]],
    "-" = scale_by(quantities()[[1L]], -1),
    abs = combine("abs", abs, quantities()),
    max = combine("max", max, quantities()),
    min = combine("min", min, quantities()),
    pooled = tokens("estimate", as_bits(members_of(pooled_names(node, scope), scope))),
    z = tokens("z", as_bits(members_of(pooled_names(node, scope), scope)))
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
  tokens("scale", factor, list(quantity),
         constant = if (!is.null(quantity$constant)) quantity$constant * factor)
}

multiply <- function(node, args, scope) {
  constants <- constants_of(args)
  divides <- c("*", node$operators) == "/"
  if (sum(is.na(constants)) > 1L || anyNA(constants[divides])) {
    abort_rule(
      scope, "{.code {shorten(format_node(node))}} is not linear in the estimates.",
      i = "An estimate may be multiplied or divided only by a number."
    )
  }
  scaled <- which.max(is.na(constants))
  scale_by(args[[scaled]], prod(ifelse(divides, 1 / constants, constants)[-scaled]))
}

# The names inside `pooled()` or `z()`.
pooled_names <- function(node, scope) {
  unlist(lapply(node$args, function(arg) {
    if (arg$type == "name") {
      return(arg$name)
    }
    if (arg$type != "call" || !arg$name %in% c("pooled", "(")) {
      abort_rule(
        scope, "{.code {shorten(format_node(node))}} is not about a population.",
        i = "{.fn pooled} and {.fn z} take subgroups, {.code full} or {.code pooled(...)}."
      )
    }
    pooled_names(arg, scope)
  }))
}

members_of <- function(names, scope) {
  if (identical(names, "full")) {
    return(seq_along(scope$subgroups))
  }
  members <- match(names, scope$subgroups)
  if (anyNA(members)) {
    abort_rule(
      scope, "The rule uses an unknown name: {.code {names[is.na(members)]}}.",
      i = "The subgroups are {.val {scope$subgroups}}. Any other name must hold one finite number
           when {.fn rule_cases} is called."
    )
  }
  if (anyDuplicated(members) > 0L) {
    abort_rule(scope, "The rule repeats the subgroup {.code {names[anyDuplicated(members)]}}.")
  }
  sort(members)
}
