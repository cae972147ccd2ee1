# From a rule's syntax trees to the tokens that the Rust core reads (see `Rule::new` there).

# A rule's cases as vectors, with the tokens of all of them in `operation` and `value`.
compile_rule <- function(rule, subgroups, benefit, enrolled = seq_along(subgroups)) {
  cases <- expand_rule(rule, subgroups, benefit, enrolled)
  compiled <- lapply(cases, compile_case, subgroups)
  program <- tokens(NULL, NULL, compiled)
  values <- unlist(lapply(cases, `[[`, "values"))
  is_used <- !names(values) %in% c(subgroups, "full") & !duplicated(paste(names(values), values))
  list(
    condition = vapply(cases, function(case) format_node(case$condition), ""),
    selected = vapply(compiled, `[[`, 0, "selected"),
    action = vapply(compiled, `[[`, "", "action"),
    size = vapply(compiled, `[[`, 0, "size"),
    values = values[is_used],
    operation = program$operation,
    value = program$value
  )
}

case_operations <- c(continue = "case", stop = "case", success = "success", resize = "resize")

case_scope <- function(case, subgroups) {
  list(subgroups = subgroups, values = case$values, case = case)
}

compile_tree <- function(tree, scope) {
  fold_node(tree, function(node, parts) compile_node(node, parts, scope))
}

compile_case <- function(case, subgroups) {
  scope <- case_scope(case, subgroups)
  action <- case$action %||% if (identical(case$select, "stop")) "stop" else "continue"
  selected <- if (action == "stop") 0 else as_bits(members_of(case$select, scope))
  operands <- check_kind("condition", list(compile_tree(case$condition, scope)), scope)
  size <- NA_real_
  if (action == "resize") {
    size <- compile_tree(case$size, scope)$constant
    if (!isTRUE(size > 0 & size < Inf)) {
      abort_rule(
        scope,
        "{.fn resize} needs a positive number of patients, not {.code {quote_node(case$size)}}.",
        i = "For sizes that depend on the estimates, write a case for each size."
      )
    }
    operands <- c(list(number_tokens(size)), operands)
  }
  compiled <- tokens(case_operations[[action]], selected, operands)
  c(compiled, list(selected = selected, action = action, size = size))
}

estimate_operations <- c("estimate", "z", "stratified_estimate", "stratified_z")

# A token followed by its operands. A quantity `is_known` if it is free of estimates, and has a
# `constant` value if it is free of standard errors too.
tokens <- function(operation, value = 0, operands = list(), kind = "quantity", constant = NULL) {
  list(
    operation = c(operation, unlist(lapply(operands, `[[`, "operation"))),
    value = c(value, unlist(lapply(operands, `[[`, "value"))),
    kind = kind,
    constant = constant
  )
}

is_known <- function(quantity) {
  !any(quantity$operation %in% estimate_operations)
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

members_of <- function(names, scope) {
  if (identical(names, "full")) {
    return(seq_along(scope$subgroups))
  }
  members <- match(names, scope$subgroups)
  if (anyNA(members)) {
    abort_rule(
      scope,
      "The rule uses an unknown name: {.code {names[is.na(members)]}}.",
      i = "The subgroups are {.val {scope$subgroups}}. Any other name must hold one number
           when {.fn rule_cases} is called."
    )
  }
  if (anyDuplicated(members) > 0L) {
    abort_rule(scope, "The rule repeats the subgroup {.code {names[anyDuplicated(members)]}}.")
  }
  sort(members)
}
