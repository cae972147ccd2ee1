# From an opened table and the picks among its columns to the code that makes `looks`.

# The `code` that follows the opening of the table, and the `picks` of columns that it uses. `plan`
# has the design's `subgroups`, `endpoint` and number of `interims`.
looks_code <- function(ask, opened, plan) {
  table <- opened$table
  is_typed <- is.null(opened$file)
  has <- function(...) !is.null(columns_like(names(table), c(...)))
  has_estimates <- has("estimate", usual_names$estimate_column, usual_names$se_column)
  guess <- if (has_estimates && !has(usual_names$arm_column)) "estimates" else "patients"
  rows <- if (is_typed) "estimates" else ask("rows", guess = guess)
  code <- c(if (!is_typed) filter_code(ask, table), lone_subgroup_code(table, plan$subgroups))
  table <- run_code(code, data = table)$data
  made <- list(estimates = estimates_code, patients = patients_code)[[rows]](ask, table, plan)
  made$code <- c(code, made$code)
  made
}

# A trial of one subgroup has no reason to keep a column for it.
lone_subgroup_code <- function(table, subgroups) {
  if (length(subgroups) == 1L && is.null(guess_subgroup_column(table, subgroups))) {
    assignment(column_call("Whole trial"), subgroups)
  }
}

# Looks may be written as "Stage 1", if all have the same word.
look_code <- function(table, column) {
  labels <- unique(name_key(as.character(unique(table[[column]]))))
  words <- unique(sub(" *[0-9]+$", "", labels[!is_missing_text(labels)]))
  if (length(words) != 1L || !grepl("^[[:alpha:]]+$", words) || words %in% labels) {
    return(number_code(table, column, "look_column"))
  }
  values <- column_call(column)
  list(assignment(values, bquote(as.numeric(sub("^[^0-9]+", "", .(values))))))
}

# Each filter that is used offers one more.
filter_code <- function(ask, table) {
  code <- list()
  for (id in filter_ids) {
    column <- ask_column(ask, id, few_valued(table), guess_filter(table), none = "No filter")
    if (is.null(column)) {
      break
    }
    value_id <- paste0(id, "_value")
    value <- ask(value_id, choices = category_choices(table, column, id))
    need_picks(stats::setNames(list(value), value_id))
    step <- bquote(data <- data[.(is_among_call(table, column, value)), ])
    kept <- run_code(list(step), data = table)$data
    said <- paste(
      "Filter: of",
      format_count(nrow(table)),
      "rows, only the",
      format_count(nrow(kept)),
      "in which",
      column,
      "is",
      value,
      "are used."
    )
    inform_cumau("{said}")
    table <- kept
    code <- c(code, step, record_code(said))
  }
  code
}

# Renames the table's subgroups where they are not the design's.
subgroup_code <- function(ask, table, column, subgroups) {
  keep <- subgroups[is_missing_text(subgroups)]
  choices <- category_choices(table, column, "subgroup_column", keep)
  code <- missing_code(table, column, keep)
  values <- names(choices)
  if (is.null(attempt(match_subgroups(values, subgroups, "data"))$problem)) {
    return(code)
  }
  if (length(values) != length(subgroups)) {
    abort_field(
      "subgroup_column",
      "Column {describe(column)} has {length(values)} subgroup{?s}, {describe(values)}, but the
       design has {describe(subgroups)}.",
      i = "Pick another column, correct the spellings, or change the subgroups in the Design step."
    )
  }
  ids <- code_ids[seq_along(subgroups)]
  ask_code <- function(id, subgroup) {
    guess <- values[name_key(values) == name_key(subgroup)]
    label <- paste0("Which value is \u201c", subgroup, "\u201d?")
    place <- if (id == ids[[1L]]) "first"
    ask(id, label = label, place = place, choices = choices, guess = if (length(guess) > 0L) guess)
  }
  codes <- mapply(ask_code, ids, subgroups, USE.NAMES = FALSE)
  if (!all(nzchar(codes))) {
    need_answer(
      ids[[which.min(nzchar(codes))]],
      "The table names the subgroups otherwise than the design. Match them here or, if this is
       another trial, describe it in the Design step first."
    )
  }
  if (anyDuplicated(codes) > 0L) {
    abort_field(ids[[anyDuplicated(codes)]], "Each subgroup needs a value of its own.")
  }
  written <- lapply(codes, spellings, x = table[[column]])
  position <- call("match", column_call(column), unlist(written))
  meanings <- toString(paste(quoted(codes), "is", subgroups))
  list(
    assignment(column_call(column), call("[", rep(subgroups, lengths(written)), position)),
    record_code(paste0("Subgroups: in ", column, ", ", meanings, "."))
  )
}

check_distinct_picks <- function(picks) {
  columns <- unlist(picks, use.names = FALSE)
  twice <- anyDuplicated(columns)
  if (twice > 0L) {
    abort_field(
      rep(names(picks), lengths(picks))[[twice]],
      "Column {describe(columns[[twice]])} is picked twice. Each needs a column of its own."
    )
  }
}

estimates_code <- function(ask, table, plan) {
  columns <- names(table)
  picks <- list(
    look_column = ask_column(
      ask,
      "look_column",
      columns,
      guess_column(columns, usual_names$stage_column)
    ),
    subgroup_column = ask_column(
      ask,
      "subgroup_column",
      columns,
      guess_subgroup_column(table, plan$subgroups)
    ),
    estimate_column = ask_column(ask, "estimate_column", columns),
    se_column = ask_column(
      ask,
      "se_column",
      columns,
      # Any further column might hold them.
      guess_column(columns, usual_names$se_column) %||% if (length(columns) > 3L) "",
      none = "None: use the design's"
    )
  )
  need_picks(picks)
  check_distinct_picks(picks)
  # A table from look_estimates() has these too, and its results would differ without them.
  further <- columns[
    name_key(columns) %in% c("model_se", "df", guard_fields) & !columns %in% unlist(picks)
  ]
  code <- c(
    subgroup_code(ask, table, picks$subgroup_column, plan$subgroups),
    look_code(table, picks$look_column),
    numbers_code(table, c(picks[-(1:2)], list(se_column = further)))
  )
  table <- run_code(code, data = table)$data
  arguments <- lapply(c(unlist(picks), further), column_call)
  names(arguments) <- c(sub("_column", "", names(unlist(picks))), name_key(further))
  estimates <- table[[picks$estimate_column]]
  if (is_typed_as_ratio(ask, estimates, plan$endpoint)) {
    arguments$estimate <- call("log", arguments$estimate)
  }
  if (is.null(picks$se_column)) {
    inform_cumau("There are no standard errors, so the design's planned ones are used.")
  }
  # interim_decision() takes no measure, and only this one has limits to check.
  measure <- if (plan$endpoint == "risk_difference") {
    quote(attr(looks, "measure") <- "risk_difference")
  }
  list(
    code = c(code, assignment("looks", splice_call("data.frame", arguments)), measure),
    picks = picks,
    is_stagewise = is_stagewise(ask, table[!is.na(estimates), ], picks, plan)
  )
}

is_typed_as_ratio <- function(ask, estimates, endpoint) {
  if (!measures[[endpoint]]$is_ratio) {
    return(FALSE)
  }
  is_signed <- any(estimates <= 0, na.rm = TRUE)
  scale <- ask("ratio_scale", guess = if (is_signed) "log")
  need_picks(list(ratio_scale = scale))
  if (is_signed && scale == "ratio") {
    abort_field("ratio_scale", "A ratio is above 0, unlike {min(estimates, na.rm = TRUE)}.")
  }
  scale == "ratio"
}

# Two-stage trials are published both ways, and the numbers do not show which.
is_stagewise <- function(ask, table, picks, plan) {
  named <- c(stage = "stagewise", cumulative = "cumulative")
  named <- names(Filter(function(word) length(columns_like(picks$estimate_column, word)), named))
  if (plan$interims > 1L && identical(named, "stage")) {
    abort_field("estimate_column", "With several interim looks, estimates must be cumulative.")
  }
  if (plan$interims > 1L || !setequal(stats::na.omit(table[[picks$look_column]]), 1:2)) {
    return(FALSE)
  }
  scope <- ask("scope", guess = if (length(named) == 1L) named)
  need_picks(list(scope = scope))
  scope == "stage"
}
