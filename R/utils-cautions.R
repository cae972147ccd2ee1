# A caution is anything that a reader of a result must know. It is signalled once, as a warning or
# a message, and the result keeps its text.

warn_cumau <- function(..., envir = parent.frame()) {
  signal_caution(raise_warning, "cumau_warning", c(...), envir)
}

inform_cumau <- function(..., envir = parent.frame()) {
  signal_caution(rlang::inform, "cumau_message", c(...), envir)
}

# rlang takes longer over a warning's bullets than a small fit does over its results.
raise_warning <- function(lines, class, text) {
  is_advice <- rlang::names2(lines) == "i"
  lines[is_advice] <- paste(cli::symbol$info, lines[is_advice])
  warning(warningCondition(paste(lines, collapse = "\n"), text = text, class = class))
}

# Not cli's own signals, whose layout takes ten times as long as a fit. The `text` is one
# paragraph, whatever the console's width.
signal_caution <- function(signal, class, templates, envir) {
  lines <- templates
  has_slots <- grepl("{", templates, fixed = TRUE)
  lines[has_slots] <- vapply(templates[has_slots], fill_template, "", envir)
  lines[] <- squished(lines)
  signal(folded(lines), class = class, text = paste(lines, collapse = " "))
}

# To the console's width, with room for a bullet. `strwrap()` takes a step in R for every word.
folded <- function(lines) {
  width <- getOption("cli.condition_width") %||% cli::console_width()
  line <- sprintf("(.{1,%d}|[^ ]+)( |$)", as.integer(min(max(width - 3, 1), 1e4)))
  lines[] <- sub("\n  $", "", gsub(line, "\\1\n  ", lines, perl = TRUE), perl = TRUE)
  lines
}

# One that only names a string needs no layout.
fill_template <- function(template, envir) {
  text <- if (grepl("^[{][a-z_]+[}]$", template)) get(gsub("[{}]", "", template), envir)
  if (rlang::is_string(text)) text else cli::format_inline(template, .envir = envir)
}

on_one_line <- function(lines) {
  squished(paste(lines, collapse = " "))
}

squished <- function(text) {
  plain <- if (any(grepl("\033", text, fixed = TRUE))) cli::ansi_strip(text) else text
  gsub("^ | $", "", gsub("\\s+", " ", plain))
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
