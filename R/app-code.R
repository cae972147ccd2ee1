# The page computes nothing itself: it builds R calls, runs them, and writes the same calls into the
# script and the reports. Users' text enters a call only as a string or a column's name.

# Arguments that are `NULL` are left out.
splice_call <- function(name, arguments) {
  as.call(c(str2lang(name), Filter(Negate(is.null), arguments)))
}

make_call <- function(.name, ...) {
  splice_call(.name, list(...))
}

assignment <- function(target, value) {
  call("<-", if (is.character(target)) as.symbol(target) else target, value)
}

assignments <- function(values) {
  Map(assignment, names(values), values)
}

# Adds a sentence to what the report says was analysed.
record_code <- function(sentence) {
  bquote(attr(data, "analysed") <- c(attr(data, "analysed"), .(sentence)))
}

# In any other locale, a call cannot hold every column's name. Returns the locale before.
use_utf8_locale <- function() {
  before <- Sys.getlocale("LC_CTYPE")
  for (locale in c("C.UTF-8", "en_US.UTF-8", "UTF-8", "English.utf8")) {
    if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", locale))
  }
  before
}

# Runs a list of calls among the variables in `...`, and returns all the variables.
run_code <- function(code, ...) {
  scope <- rlang::env(topenv(), ...)
  for (step in code) {
    eval(step, scope)
  }
  as.list(scope)
}

# A report runs these lines, so they must parse to the very calls, whatever text those hold.
code_lines <- function(code) {
  lines <- unlist(lapply(code, format_call), use.names = FALSE)
  as_text <- function(calls) vapply(calls, deparse_exactly, "", USE.NAMES = FALSE)
  if (!identical(as_text(str2expression(as.character(lines))), as_text(code))) {
    abort_cumau("A name cannot be written as R code. Use plainer names for subgroups and columns.")
  }
  lines
}

# On one line, and with 17 digits only where 15 would change a number.
deparse_exactly <- function(x) {
  numbers <- as.double(unlist(Filter(is.double, parts_of(x))))
  digits <- if (any(as.double(sprintf("%.15g", numbers)) != numbers)) "digits17"
  lines <- deparse(x, 500L, backtick = TRUE, control = c("keepNA", "niceNames", digits))
  paste(trimws(lines), collapse = " ")
}

# A call that does not fit in `room` has a line for each argument.
format_call <- function(x, room = 90L) {
  text <- deparse_exactly(x)
  if (rlang::is_call(x, "<-")) {
    target <- paste(deparse_exactly(x[[2L]]), "<- ")
    return(prefix_first(target, format_call(x[[3L]], room - nchar(target))))
  }
  if (nchar(text) <= room || !is.call(x) || !grepl("^[a-z][[:alnum:]_.:]*$", deparse(x[[1L]]))) {
    return(text)
  }
  argument <- function(value, name, end) {
    label <- if (nzchar(name)) paste(deparse_exactly(as.symbol(name)), "= ")
    lines <- prefix_first(label, format_call(value, 76L))
    paste0("  ", lines, c(character(length(lines) - 1L), end))
  }
  arguments <- as.list(x)[-1L]
  ends <- c(rep(",", length(arguments) - 1L), "")
  lines <- Map(argument, arguments, rlang::names2(arguments), ends)
  c(paste0(deparse(x[[1L]]), "("), unlist(lines, use.names = FALSE), ")")
}

prefix_first <- function(prefix, lines) {
  c(paste0(prefix, lines[[1L]]), lines[-1L])
}
