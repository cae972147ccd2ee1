# `Inf` and `-Inf`, which stand for a boundary that is never crossed. They are worked out here, so
# that the core sees only finite numbers.

# A node with an infinite part.
compile_infinite <- function(node, parts, scope) {
  family <- if (node$type == "infix") infix_families[[node$operators[[1L]]]] else node$name
  is_logical <- family %in% c("all", "any", "!")
  check_kind(if (is_logical) "condition" else "quantity", parts, scope)
  constants <- constants_of(parts)
  # What never leads in `max()` or `min()` can be left out.
  is_idle <- constants %in% switch(family, max = -Inf, min = Inf)
  if (any(is_idle) && !all(is_idle)) {
    return(compile_node(node, parts[!is_idle], scope))
  }
  # Beside an infinity, any finite value will do. Only a product needs its sign.
  is_se <- vapply(parts, function(part) all(grepl("^(stratified_)?se$", part$operation)), NA)
  stand_ins <- ifelse(is_se | !family %in% c("product", "power"), 1, NaN)
  value <- fold_numbers(node, as.list(ifelse(is.na(constants), stand_ins, constants)))
  if (family != "comparison") {
    return(number_tokens(value))
  }
  tokens(if (value) "all" else "any", kind = "condition")
}

fold_numbers <- function(node, numbers) {
  if (node$type == "infix") {
    step <- function(left, i) get(node$operators[[i]], baseenv())(left, numbers[[i + 1L]])
    return(Reduce(step, seq_along(node$operators), numbers[[1L]]))
  }
  known <- c(rule_functions, mget(c("(", "+", "-", "abs", "max", "min"), baseenv()))
  # The caller refuses a value that is not a number.
  suppressWarnings(do.call(known[[node$name]] %||% function(...) NaN, numbers))
}
