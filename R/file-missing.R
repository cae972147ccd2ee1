# The values that a user names as missing.

# A list of codes, each named by its column or else for all columns.
check_missing_codes <- function(missing) {
  codes <- if (is.list(missing) || !is.null(names(missing))) as.list(missing) else list(missing)
  is_plain <- function(x) is.null(x) || is.character(x) || is.numeric(x) || is.logical(x)
  if (!all(vapply(codes, function(x) is_plain(x) || inherits(x, "Date"), NA))) {
    abort_argument("missing", "numbers, text or dates, or a list of them named by column", missing)
  }
  codes
}

# For each of the `columns`, its `codes` as text, and whether it `has_usual` ones too.
codes_by_column <- function(missing, columns) {
  named <- rlang::names2(missing)
  position <- match(trim_text(named), columns)
  position[is.na(position)] <- match(name_key(named), name_key(columns))[is.na(position)]
  if (anyNA(position[nzchar(named)])) {
    abort_cumau(
      "{.arg missing} names a column that the table lacks:
       {describe(named[nzchar(named) & is.na(position)])}.",
      i = "Its columns are {describe(columns)}."
    )
  }
  as_text <- function(x) if (is.numeric(x)) sprintf("%.15g", x) else as.character(x)
  lapply(seq_along(columns), function(column) {
    own <- missing[position %in% column]
    shared <- missing[!nzchar(named)]
    is_whole_list <- function(codes) any(vapply(codes, inherits, NA, "AsIs"))
    used <- c(own, if (!is_whole_list(own)) shared)
    codes <- as.character(unlist(lapply(used, as_text)))
    list(codes = trim_text(codes[!is.na(codes)]), has_usual = !is_whole_list(used))
  })
}

# A code that is a number or a date stands for every spelling of it, as -99 does for -99.0.
is_coded <- function(values, codes) {
  if (length(codes) == 0L) {
    return(logical(length(values)))
  }
  is_among <- function(values, known) !is.na(values) & values %in% known
  numbers <- parse_numbers(codes)
  if (inherits(values, "Date")) {
    is_among(as.double(values), parse_dates(codes))
  } else if (is.numeric(values)) {
    is_among(values, numbers)
  } else {
    name_key(values) %in% name_key(codes) |
      (is_among(parse_numbers(values), numbers) & !grepl(",", values, fixed = TRUE))
  }
}
