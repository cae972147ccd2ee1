# A doubt is a caution that the numbers themselves may be wrong. Tables keep cautions as plain text,
# so a doubt is known by its last sentence.

doubt_mark <- "Settle this before you trust any result."

warn_doubt <- function(..., envir = parent.frame()) {
  warn_cumau(..., `!` = doubt_mark, envir = envir)
}

# A refusal of `code` also shows the cautions of the `tables` that it was given, and its own. With a
# doubt among them, the data are likelier at fault than the trial's conduct.
explained <- function(tables, code) {
  raised <- character()
  keep <- function(signal) raised <<- c(raised, signal[["text"]])
  amend <- function(refusal) {
    # An argument that cannot be evaluated may be the very cause.
    given <- tryCatch(silently(table_cautions(tables)), error = function(unusable) NULL)
    cautions <- unique(c(given, raised))
    if (length(cautions) == 0L || !is.null(refusal[["footer"]])) {
      return()
    }
    is_on_conduct <- grepl("`(departed|overrun) = |^Otherwise ", cli::ansi_strip(refusal$body))
    if (any(endsWith(cautions, doubt_mark)) && any(is_on_conduct)) {
      refusal$body <- c(refusal$body[!is_on_conduct], i = "The cautions may explain this.")
    }
    refusal$footer <- stats::setNames(paste("Caution:", cautions), rep("!", length(cautions)))
    stop(refusal)
  }
  withCallingHandlers(code, cumau_warning = keep, cumau_message = keep, cumau_error = amend)
}

table_cautions <- function(x) {
  if (is.data.frame(x)) {
    as.character(attr(x, "cautions"))
  } else if (is.list(x)) {
    unlist(lapply(unname(x), table_cautions))
  }
}
