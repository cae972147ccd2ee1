# A caution is anything that a reader of a result must know. It is signalled once, as a warning or
# a message, and the result keeps its text.

warn_cumau <- function(..., envir = parent.frame()) {
  cli::cli_warn(c(...), class = "cumau_warning", text = plain_text(c(...), envir), .envir = envir)
}

inform_cumau <- function(..., envir = parent.frame()) {
  cli::cli_inform(c(...), class = "cumau_message", text = plain_text(c(...), envir), .envir = envir)
}

# One paragraph, whatever the console's width and colours.
plain_text <- function(templates, envir) {
  on_one_line(vapply(templates, cli::format_inline, "", .envir = envir))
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

silently <- function(code) {
  suppressWarnings(suppressMessages(code, "cumau_message"), classes = "cumau_warning")
}

caution_blocks <- function(cautions) {
  if (length(cautions) > 0L) c(blank_line(), paragraphs("Cautions:"), bullets(cautions))
}
