# Names as people type them: in any encoding or case, and with stray spaces.

# Plain ASCII without padding is the usual case, and needs none of Unicode's slow care.
is_plain_text <- function(text) {
  is.character(text) && !any(grepl("[^ -~]|^ | $", text, perl = TRUE, useBytes = TRUE))
}

trim_text <- function(text) {
  if (is_plain_text(text)) {
    return(text)
  }
  # Files are read without a declared encoding; valid UTF-8 is UTF-8 whatever the locale.
  undeclared <- Encoding(text) == "unknown" & validUTF8(text)
  if (any(undeclared)) {
    Encoding(text[undeclared]) <- "UTF-8"
  }
  trimws(enc2utf8(text), whitespace = "[\\h\\v\ufeff]")
}

# Names with the same key are the same name.
name_key <- function(text) {
  if (is_plain_text(text)) {
    return(chartr("A-Z", "a-z", text))
  }
  utf8::utf8_normalize(trim_text(text), map_case = TRUE)
}

check_encoding <- function(text, arg) {
  unreadable <- text[!validEnc(text)]
  if (length(unreadable) > 0L) {
    abort_cumau(
      "{.arg {arg}} holds text in an unknown encoding: {describe(unreadable)}.",
      i = "Read the file again with its encoding, such as {.code fileEncoding = \"latin1\"}."
    )
  }
  text
}

reserved_names <- c("full", "stop", "overall", "selected")

default_subgroup_names <- function(count) {
  paste0("S", seq_len(count))
}

check_subgroup_names <- function(names, count) {
  names <- trim_text(check_encoding(names %||% character(count), "prevalence"))
  unnamed <- is.na(names) | !nzchar(names)
  names[unnamed] <- default_subgroup_names(count)[unnamed]
  keys <- name_key(names)
  refused <- keys %in% reserved_names | grepl(" \\+ |[[:cntrl:]]", names)
  if (any(refused)) {
    abort_cumau(
      "{.arg prevalence} cannot name a subgroup {describe(names[refused])}.",
      i = "The names {describe(reserved_names)} are reserved, and no name may hold \" + \" or a
           control character."
    )
  }
  check_no_repeats(names, keys, "prevalence")
  names
}

check_no_repeats <- function(names, keys, arg) {
  if (anyDuplicated(keys) > 0L) {
    abort_cumau(
      "{.arg {arg}} repeats {describe(unique(names[keys %in% keys[duplicated(keys)]]))}.",
      i = "Give each only once. Case and surrounding spaces do not tell names apart."
    )
  }
}

# The positions of `names` among `subgroups`, each of which they may name once.
match_subgroups <- function(names, subgroups, arg) {
  index <- match(names, subgroups)
  if (anyNA(index)) {
    keys <- name_key(check_encoding(names, arg))
    index <- match(keys, name_key(subgroups))
    if (identical(subgroups, default_subgroup_names(length(subgroups)))) {
      index <- ifelse(is.na(index), match(keys, seq_along(subgroups)), index)
    }
  }
  if (anyNA(index)) {
    abort_cumau(
      "{.arg {arg}} names an unknown subgroup: {describe(names[is.na(index)])}.",
      i = "The subgroups are {.val {subgroups}}."
    )
  }
  check_no_repeats(names, index, arg)
  index
}

# The order that puts `count` values, one for every subgroup, in the subgroups' order.
subgroup_order <- function(names, count, subgroups, arg) {
  index <- if (is.null(names)) seq_len(count) else match_subgroups(names, subgroups, arg)
  if (count != length(subgroups)) {
    abort_cumau(
      "{.arg {arg}} must have a value for each of {length(subgroups)} subgroup{?s}, not {count}.",
      i = "The subgroups are {.val {subgroups}}."
    )
  }
  order(index)
}

# Outcome standard deviations: one for all subgroups, or one for each.
check_sigma <- function(sigma, subgroups) {
  if (!is.numeric(sigma) || !all(is.finite(sigma) & sigma > 0)) {
    abort_argument("sigma", "positive and finite", sigma)
  }
  by_subgroup(sigma, subgroups, "sigma")
}

# One value for all subgroups, or one for each, in their order.
by_subgroup <- function(values, subgroups, arg) {
  if (length(values) == 1L) {
    return(rep(as.double(values), length(subgroups)))
  }
  as.double(values)[subgroup_order(names(values), length(values), subgroups, arg)]
}
