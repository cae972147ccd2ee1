# The order of an ordinal outcome's levels, which ordered() makes alphabetical unless it is told.

# Scales that run in the order of the alphabet, wholly or in part.
alphabetical_scales <- list(
  c("absent", "mild", "moderate", "severe", "very severe"),
  c("absent", "minimal", "moderate", "severe", "very severe"),
  c("better", "improved", "no change", "same", "stable", "unchanged", "worse", "worsened"),
  c("bad", "fair", "good", "very good"),
  c("low", "medium", "moderate", "very high"),
  c("never", "occasionally", "often", "usually"),
  c("never", "rarely", "sometimes", "usually"),
  c("0", "i", "ii", "iii", "iv", "v", "vi", "vii")
)

warn_alphabetical_levels <- function(outcome, expression) {
  levels <- levels(outcome)
  keys <- name_key(levels)
  is_alphabetical <- !is.unsorted(levels) ||
    !is.unsorted(order(levels, method = "radix")) ||
    !is.unsorted(order(keys, method = "radix"))
  if (length(levels) > 2L && is_alphabetical && !names_levels(expression) && !shows_order(keys)) {
    warn_cumau(
      "The levels of {.field {deparse1(expression)}} are in alphabetical order:
       {format_levels(outcome)}.",
      i = "The odds ratio depends on the order. Give it in {.arg formula}, from lowest to highest,
           as in {.code ordered(x, levels = c(...))}."
    )
  }
}

names_levels <- function(expression) {
  gives_levels <- function(call) !is.null(match.call(factor, call)$levels)
  any(vapply(calls_to(expression, c("factor", "ordered")), gives_levels, NA))
}

# Whether the names themselves bear the order out: by numbers, letters or a known scale.
shows_order <- function(keys) {
  rises <- function(pattern) {
    numbers <- as.double(regmatches(keys, regexpr(pattern, keys)))
    length(numbers) == length(keys) && !is.unsorted(numbers)
  }
  words <- strsplit(keys, "[ _]+")
  # "Stage II" differs from "Stage I" only after their shared word.
  rest <- if (length(unique(lapply(words, `[`, 1L))) == 1L) sub("^[^ _]+[ _]+", "", keys) else keys
  follows <- function(scale, names = rest) isFALSE(is.unsorted(match(names, scale)))
  rises("[0-9]*[.]?[0-9]+") ||
    rises("-?[0-9]*[.]?[0-9]+") ||
    follows(letters, sub("[^a-z].*", "", rest)) ||
    any(vapply(alphabetical_scales, follows, NA))
}

format_levels <- function(outcome) {
  paste(levels(outcome), collapse = " < ")
}
