# Messages are cli templates. Users' text enters only through `{}`, never by pasting, so that
# braces in it stay text.

abort_cumau <- function(..., parent = NULL, class = NULL, envir = parent.frame()) {
  cli::cli_abort(
    c(...),
    class = c(class, "cumau_error"),
    call = public_call(),
    parent = parent,
    .envir = envir
  )
}

# The innermost call to an exported function: the one whose input is at fault.
public_call <- function() {
  namespace <- topenv()
  exports <- mget(getNamespaceExports(namespace), namespace, inherits = TRUE)
  for (frame in rev(seq_len(sys.nframe()))) {
    name <- names(Filter(function(export) identical(export, sys.function(frame)), exports))
    if (length(name) > 0L) {
      return(call(name[[1L]]))
    }
  }
  NULL
}

# A value as an error shows it.
describe <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (any(!is.atomic(x), is.object(x), length(x) == 0L, length(dim(x)) > 1L)) {
    return(paste0(if (length(x) == 0L) "an empty <" else "a <", class(x)[[1L]], ">"))
  }
  first <- x[seq_len(min(length(x), 6L))]
  shown <- if (is.character(x)) encodeString(first, quote = "\"") else as.character(first)
  toString(c(shown, if (length(x) > 6L) "..."))
}

# Raises what the Rust core refused.
from_rust <- function(reply, what = "a result") {
  if (!is.null(reply[["failure"]])) {
    abort_failure(reply[["failure"]], what, failure_advice[[reply[["code"]]]])
  }
  reply
}

abort_failure <- function(failure, what, advice) {
  abort_cumau("Cannot compute {what}: {failure}.", i = advice)
}

advice_on_scale <- "Check that estimates, standard errors and bounds are all on one scale."

# By the failure's code: see `Error::code` in the core.
failure_advice <- list(
  input = advice_on_scale,
  solver = advice_on_scale,
  search = "Simplify the rule. Or give {.arg efficacy} as numbers without {.arg alpha}, check them
            with {.fn simulate_trials}, and use {.code method = \"sequential\"}.",
  patients = "Check that the median is in months, and the rate in patients a month. Or give
              {.fn recruitment} the most {.arg patients} to enrol.",
  region = "This limits only {.code conditioning = \"cumulative\"}. The default,
            {.code conditioning = \"stagewise\"}, gives every population whose subgroups have data
            at the same looks."
)

require_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort_cumau(
      "The {.pkg {package}} package is needed {purpose}.",
      i = "Install it with {.code install.packages(\"{package}\")}."
    )
  }
}
