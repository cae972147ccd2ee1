# A caution is anything that a reader of a result must know. It is signalled once, as a warning or
# a message, and the result keeps its text.

warn_cumau <- function(..., envir = parent.frame()) {
  signal_caution(rlang::warn, "cumau_warning", c(...), envir)
}

inform_cumau <- function(..., envir = parent.frame()) {
  signal_caution(rlang::inform, "cumau_message", c(...), envir)
}

# Not cli's own signals, whose layout takes ten times as long as a fit. The `text` is one
# paragraph, whatever the console's width.
signal_caution <- function(signal, class, templates, envir) {
  lines <- templates
  has_slots <- grepl("{", templates, fixed = TRUE)
  lines[has_slots] <- vapply(templates[has_slots], cli::format_inline, "", .envir = envir)
  lines[] <- vapply(lines, on_one_line, "")
  width <- getOption("cli.condition_width") %||% cli::console_width()
  fold <- function(line) paste(strwrap(line, width, exdent = 2L, indent = 2L), collapse = "\n")
  shown <- stats::setNames(trimws(vapply(lines, fold, "")), names(lines))
  signal(shown, class = class, text = paste(lines, collapse = " "))
}

on_one_line <- function(lines) {
  gsub("\\s+", " ", trimws(cli::ansi_strip(paste(lines, collapse = " "))))
}

# The `value` of `code`, and the `cautions` that it signalled: any warning, and our own messages.
collect_cautions <- function(code) {
  cautions <- character()
  keep <- function(signal) {
    cautions <<- union(cautions, signal[["text"]] %||% on_one_line(conditionMessage(signal)))
  }
  value <- withCallingHandlers(code, warning = keep, cumau_message = keep)
  list(value = value, cautions = cautions)
}

# The object that `code` makes, with the `cautions` of its making after those that it `inherits`.
with_cautions <- function(code, inherits = function(object) NULL) {
  made <- collect_cautions(code)
  made$value$cautions <- union(as.character(inherits(made$value)), made$cautions)
  made$value
}

own_cautions <- function(object) {
  object$cautions
}

silently <- function(code) {
  suppressWarnings(suppressMessages(code, "cumau_message"), classes = "cumau_warning")
}

caution_blocks <- function(cautions) {
  if (length(cautions) > 0L) c(blank_line(), paragraphs("Cautions:"), bullets(cautions))
}
