# A report is what the user says of one look: `estimate` for every subgroup in the design's order,
# missing where there is none, and likewise the other `column_domains`, or `NULL` if not given. A
# table that this package made also gives each row's `origin`, and any table may count patients in
# `n`.

# An unnamed vector holds all subgroups, or just the `expected` ones.
read_report <- function(x, arg, subgroups, expected, is_look = FALSE) {
  if (is.data.frame(x)) {
    return(table_report(read_estimate_columns(x, arg, subgroups, is_look), arg, subgroups))
  }
  if (!is.null(x) && (!is_numeric_or_na(x) || length(dim(x)) > 1L)) {
    abort_argument(arg, "a numeric vector, or a data frame of subgroup, estimate and se", x)
  }
  index <- if (!is.null(names(x))) {
    match_subgroups(names(x), subgroups, arg)
  } else if (length(x) == length(expected)) {
    expected
  } else if (length(x) > 0L) {
    subgroup_order(NULL, length(x), subgroups, arg)
  }
  estimate <- rep(NA_real_, length(subgroups))
  estimate[index] <- check_finite(as.double(x), arg)
  list(estimate = estimate)
}

# The columns of a table of estimates, with each row's `subgroup` as its position. Only a look's
# table may lack `se`, or have the optional columns.
read_estimate_columns <- function(table, arg, subgroups, is_look, more = NULL) {
  keys <- name_key(names(table)[validEnc(names(table))])
  has <- function(name) name %in% keys
  se <- se_column(table, arg, has)
  numbers <- c(estimate = "estimate", se = se %||% if (!is_look) "se")
  if (is_look) {
    numbers <- c(numbers, Filter(has, stats::setNames(nm = c("model_se", "df", guard_fields))))
  }
  columns <- read_columns(table, arg, c("subgroup", more), unname(numbers))
  names(columns) <- c("subgroup", more, names(numbers))
  positions <- match_subgroups(levels(columns$subgroup), subgroups, arg)
  columns$subgroup <- positions[as.integer(columns$subgroup)]
  columns$origin <- row_origins(table)
  columns$n <- if (is.numeric(table[["n"]]) && is.null(dim(table[["n"]]))) as.double(table[["n"]])
  columns
}

se_column <- function(table, arg, has) {
  # The second is broom's name; emmeans' SE differs from the first only in case.
  name <- Find(has, c("se", "std.error"))
  if (is.null(name)) {
    pattern <- "^(robust[._ ]*)?(s|std|standard)[._ ]*(e|err|error)s?[.]?$"
    near <- grep(pattern, names(table), ignore.case = TRUE, value = TRUE, useBytes = TRUE)
    if (length(near) > 0L) {
      abort_cumau(
        "{.arg {arg}} has no column {.field se}.",
        i = "If {.field {near[[1L]]}} holds the standard errors, rename it to {.field se}."
      )
    }
  }
  name
}

table_report <- function(columns, arg, subgroups, look = NULL) {
  index <- columns$subgroup
  if (anyDuplicated(index) > 0L) {
    abort_cumau(
      "{.arg {arg}} repeats {.val {subgroups[index[anyDuplicated(index)]]}}{look_suffix(look)}.",
      i = "Give each subgroup one row a look. A table of several looks goes in {.arg looks}."
    )
  }
  is_given <- !is.na(columns$estimate)
  read <- function(name) {
    values <- columns[[name]]
    is_valid <- switch(
      name,
      estimate = is.finite(values),
      df = ,
      look_df = is.na(values) | values > 0,
      null_se = is.na(values) | is.finite(values) & values > 0,
      is.finite(values) & values > 0
    )
    if (!all(is_valid[is_given])) {
      abort_cumau(
        "Column {.field {name}} in {.arg {arg}} must be {column_domains[[name]]}, not
         {describe(values[is_given & !is_valid])} for
         {.val {subgroups[index[is_given & !is_valid]]}}{look_suffix(look)}."
      )
    }
    replace(rep(NA_real_, length(subgroups)), index[is_given], values[is_given])
  }
  report <- list()
  for (name in names(column_domains)[names(column_domains) %in% names(columns)]) {
    report[[name]] <- read(name)
  }
  rows <- match(seq_along(subgroups), index)
  report$origin <- columns$origin[rows]
  report$n <- columns[["n"]][rows]
  report
}

column_domains <- c(
  estimate = "finite",
  se = "positive and finite",
  model_se = "positive and finite",
  df = "positive",
  look_df = "positive",
  null_se = "positive and finite"
)
