# The tokens for each kind of node in a condition.

# `parts` are the node's arguments, already compiled.
compile_node <- function(node, parts, scope) {
  has_infinity <- any(is.infinite(constants_of(parts)))
  compiled <- switch(
    if (has_infinity) "infinite" else node$type,
    number = number_tokens(node$value),
    true = tokens("all", kind = "condition"),
    name = compile_name(node$name, scope),
    infix = compile_infix(node, parts, scope),
    call = compile_call(node, parts, scope),
    infinite = compile_infinite(node, parts, scope)
  )
  # Only an infinity that the user wrote is meant.
  numbers <- c(compiled$value[[1L]], compiled$constant)
  if (anyNA(numbers) || length(parts) > 0L && !has_infinity && any(is.infinite(numbers))) {
    abort_rule(scope, "{.code {quote_node(node)}} divides by zero, overflows or is undefined.")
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
    power = apply_to_known("power", `^`, node, parts, scope),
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
    stratified = tokens("stratified_estimate", pooled_bits(node, parts, scope)),
    z = ,
    se = compile_statistic(node, parts, scope),
    dropped = compile_dropped(node, parts, scope),
    apply_to_known(node$name, rule_functions[[node$name]], node, parts, scope)
  )
}

compile_statistic <- function(node, parts, scope) {
  if (identical(parts[[1L]]$operation, "stratified_estimate")) {
    return(tokens(paste0("stratified_", node$name), parts[[1L]]$value))
  }
  tokens(node$name, pooled_bits(node, parts, scope))
}

compile_dropped <- function(node, parts, scope) {
  bits <- pooled_bits(node, parts, scope)
  if (length(from_bits(bits, length(scope$subgroups))) > 1L) {
    abort_rule(scope, "{.code {quote_node(node)}} must be about one subgroup.")
  }
  tokens("dropped", bits, kind = "condition")
}

apply_to_known <- function(operation, f, node, args, scope) {
  if (!all(vapply(args, is_known, NA))) {
    abort_not_linear(node, scope)
  }
  constants <- constants_of(args)
  if (anyNA(constants)) {
    return(tokens(operation, 0, args))
  }
  # The caller refuses a value that is not a number.
  number_tokens(suppressWarnings(do.call(f, as.list(constants))))
}

abort_not_linear <- function(node, scope) {
  abort_rule(
    scope,
    "{.code {quote_node(node)}} is not linear in the estimates.",
    i = "An estimate may be multiplied or divided only by numbers and standard errors. Move any
         other function to the other side: write {.code S1 < log(0.8)} for {.code exp(S1) < 0.8}."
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
  has_estimates <- !vapply(args, is_known, NA)
  if (sum(has_estimates) > 1L || any(has_estimates & divides)) {
    abort_not_linear(node, scope)
  }
  varies <- is.na(constants)
  invert <- function(arg) tokens("power", 0, list(arg, number_tokens(-1)))
  args[varies & divides] <- lapply(args[varies & divides], invert)
  scaled <- which.max(varies + has_estimates)
  product <- args[[scaled]]
  for (factor in args[setdiff(which(varies), scaled)]) {
    product <- tokens("times", 0, list(factor, product))
  }
  scale_by(product, prod(ifelse(divides, 1 / constants, constants)[-c(scaled, which(varies))]))
}

# The union of the populations inside `pooled()` and its like.
pooled_bits <- function(node, parts, scope) {
  names_in <- function(part) {
    if (!identical(part$operation, "estimate")) {
      abort_rule(
        scope,
        "{.code {quote_node(node)}} is not about a population.",
        i = "{.fn {node$name}} takes subgroups, {.code full} or {.code pooled(...)}."
      )
    }
    scope$subgroups[from_bits(part$value, length(scope$subgroups))]
  }
  as_bits(members_of(unlist(lapply(parts, names_in)), scope))
}
