# The syntax tree of a rule's condition: plain lists, parsed from R code and never evaluated.

max_rule_size <- 20000L
max_rule_depth <- 100L

number_node <- function(value) list(type = "number", value = value)
name_node <- function(name) list(type = "name", name = name)
call_node <- function(name, args) list(type = "call", name = name, args = args)
# A chain such as `a + b - c`, with one operator fewer than arguments.
infix_node <- function(operators, args) list(type = "infix", operators = operators, args = args)
# Words, which can only be printed.
text_node <- function(text) list(type = "text", text = text)
true_node <- list(type = "true")

# Operators of one family chain without nesting.
infix_families <- c(
  "+" = "sum",
  "-" = "sum",
  "*" = "product",
  "/" = "product",
  "^" = "power",
  "&" = "all",
  "|" = "any",
  "<" = "comparison",
  "<=" = "comparison",
  ">" = "comparison",
  ">=" = "comparison"
)
# These take only what is known at a look: numbers and standard errors.
rule_functions <- list(
  log = log,
  exp = exp,
  sqrt = sqrt,
  qnorm = stats::qnorm,
  pnorm = stats::pnorm,
  qlogis = stats::qlogis
)
one_argument_calls <- c("(", "+", "-", "!", "abs", "z", "se", "dropped", names(rule_functions))
many_argument_calls <- c("max", "min", "pooled", "stratified")

# A function to call on each node of a rule, which refuses the rule once it is too large.
node_counter <- function() {
  size <- 0L
  function(depth) {
    size <<- size + 1L
    if (size > max_rule_size || depth > max_rule_depth) {
      abort_cumau(
        "The rule is too {if (depth > max_rule_depth) 'deeply nested' else 'large'}.",
        i = "The limit is {format_count(max_rule_size)} names, numbers and operations, to a depth
             of {max_rule_depth}."
      )
    }
  }
}

is_rule_number <- function(x) {
  is.numeric(x) && length(x) == 1L && !is.na(x)
}

parse_node <- function(expression, count_node, depth = 1L) {
  count_node(depth)
  if (is.symbol(expression)) {
    return(name_node(trim_text(as.character(expression))))
  }
  if (is_rule_number(expression)) {
    return(number_node(as.double(expression)))
  }
  if (isTRUE(expression)) {
    return(true_node)
  }
  node <- if (is.na(infix_family(expression))) {
    check_known_call(expression)
    call_node(call_name(expression), as.list(expression)[-1L])
  } else {
    unchain(expression, function() count_node(depth))
  }
  for (i in seq_along(node$args)) {
    node$args[[i]] <- parse_node(node$args[[i]], count_node, depth + 1L)
  }
  node
}

# Calls `combine(node, parts)` from the leaves up, with the results for the node's arguments.
# Loops here and in `parse_node()` spend one of R's large stack frames a level, where `lapply()`
# and lazy arguments would overflow the stack within the limit on depth.
fold_node <- function(node, combine) {
  parts <- node$args
  for (i in seq_along(parts)) {
    parts[i] <- list(fold_node(parts[[i]], combine))
  }
  combine(node, parts)
}

call_name <- function(expression) {
  if (is.call(expression) && is.symbol(expression[[1L]])) as.character(expression[[1L]]) else ""
}

infix_family <- function(expression) {
  if (length(expression) == 3L) unname(infix_families[call_name(expression)]) else NA_character_
}

# R nests a chain to the left. Walking it in a loop lets it be far longer than R's stack is deep.
unchain <- function(expression, count_link) {
  family <- infix_family(expression)
  operators <- character()
  args <- list()
  repeat {
    count_link()
    operators[[length(operators) + 1L]] <- call_name(expression)
    args[length(args) + 1L] <- as.list(expression)[3L]
    expression <- expression[[2L]]
    if (family %in% c("comparison", "power") || !identical(infix_family(expression), family)) {
      return(infix_node(rev(operators), c(list(expression), rev(args))))
    }
  }
}

check_known_call <- function(expression) {
  name <- call_name(expression)
  count <- length(expression) - 1L
  is_known <- (name %in% one_argument_calls && count == 1L) ||
    (name %in% many_argument_calls && count >= 1L)
  if (!is_known || !is.null(names(expression))) {
    abort_cumau(
      "A rule cannot use {.code {quote_expression(expression)}}.",
      i = "Conditions are made of names, numbers, {.code + - * / ^},
           {.code < <= > >=}, {.code & | !}, {.code TRUE} and these functions, without named
           arguments: {.fn {c(many_argument_calls, one_argument_calls[-(1:4)])}}.",
      i = "Compute any other constant into a variable first, and put odd names in backticks."
    )
  }
}

quote_expression <- function(expression) {
  shorten(paste(trimws(deparse(expression, width.cutoff = 200L, nlines = 2L)), collapse = " "))
}

node_names <- function(node) {
  fold_node(node, function(node, parts) {
    if (node$type == "name") node$name else unique(unlist(parts))
  })
}

quote_names <- function(names) {
  ifelse(names == make.names(names), names, paste0("`", names, "`"))
}

format_node <- function(node) {
  fold_node(node, function(node, parts) {
    switch(
      node$type,
      number = format_constant(node$value),
      name = quote_names(node$name),
      true = "TRUE",
      text = node$text,
      infix = paste(c(parts[[1L]], paste(node$operators, parts[-1L])), collapse = " "),
      call = if (node$name %in% c("+", "-", "!")) {
        paste0(node$name, parts)
      } else {
        paste0(setdiff(node$name, "("), "(", toString(parts), ")")
      }
    )
  })
}
