# Picking columns and values from lists. A guess rests on a name that leaves no doubt, and whatever
# sets the sign of a result is otherwise asked.

# More distinct values than this are measurements or identifiers, and not categories.
max_categories <- 50L

# Whole names without their case, spaces and punctuation, best first. A "group" may be an arm or a
# subgroup, and a patient's "stage" that of the disease.
usual_names <- list(
  subgroup_column = c("^subgr(ou)?p$", "^(bio)?marker(status)?$"),
  look_column = "^(look|analysis|interim(analysis|look)?)(no|nr|number)?$",
  stage_column = "^(look|analysis|interim(analysis|look)?|stage)(no|nr|number)?$",
  estimate_column = c(
    "^(stagewise|cumulative)?estimates?$",
    "^(est|effect|diff(erence)?|(log|ln)?(hr|or|rr|(hazard|odds|risk)ratio))$"
  ),
  se_column = c("^(s|std|standard)(e|err|error)$", "^(se|stderr)(log|ln)"),
  arm_column = c(
    "^arm$",
    "^trt0?1?p$",
    "^(trt|treat|treatment|allocation|(trt|treatment|study|randomi[sz]ed)(arm|group))$"
  ),
  outcome_column = "^((primary)?(outcome|endpoint)|score|response|aval|chg)$",
  status_column = c("^cnsr$", "^(status|event|died|death|dead)$"),
  time_column = c("^aval$", "^(time|days|weeks|months|years|(survival|followup)time)$"),
  entry_column = c(
    "^startdt$",
    "^(entry|entrydate|randdt|randdate|randomi[sz]ationdate|dateof(entry|randomi[sz]ation))$"
  ),
  filter = c("^paramcd$", "^avisit$"),
  # Only where patients have several rows.
  visit = "^(visit|timepoint|event|(redcap)?eventname)$"
)

name_words <- function(columns) {
  gsub("[^a-z0-9]", "", name_key(columns))
}

# The columns that match the best pattern to match any.
columns_like <- function(columns, patterns) {
  keys <- name_words(columns)
  Find(length, lapply(patterns, function(pattern) columns[grepl(pattern, keys)]))
}

guess_column <- function(columns, patterns) {
  found <- columns_like(columns, patterns)
  if (length(found) == 1L) found
}

# Beside "score at week 12", a plain "score" may well be the baseline.
guess_outcome <- function(columns) {
  guess <- guess_column(columns, usual_names$outcome_column)
  if (!is.null(guess) && sum(grepl(name_words(guess), name_words(columns))) == 1L) guess
}

guess_filter <- function(table) {
  columns <- few_valued(table, 2L)
  visit <- guess_column(columns, usual_names$visit)
  identifier <- if (!is.null(visit)) identifier_position(table)
  has_visits <- !is.null(identifier) && anyDuplicated(table[[identifier]]) > 0L
  guess_column(columns, usual_names$filter) %||% if (has_visits) visit
}

# Enough of a column to tell its kind, without reading a million rows.
first_values <- function(x) {
  first <- utils::head(x, 1000L)
  first[!is_missing_text(first)]
}

# Even with a mistyped value among them, which is then reported.
mostly_numbers <- function(table) {
  is_numeric <- function(x) {
    is_number <- function(mark) !is.na(parse_numbers(as.character(first_values(x)), mark))
    is.numeric(x) && !all(is.na(x)) || isTRUE(mean(is_number(".") | is_number(",")) > 0.8)
  }
  names(Filter(is_numeric, table))
}

no_column <- "(none)"

# `none` is the label of the choice to do without, which gives `NULL`.
ask_column <- function(ask, id, columns, guess = guess_column(columns, usual_names[[id]]), ...,
                       none = NULL) {
  without <- if (!is.null(none)) no_column
  choices <- stats::setNames(c(none, short_labels(columns)), c(without, columns))
  column <- ask(id, choices = choices, guess = guess %||% without, ...)
  if (!identical(column, without)) column
}

shorten_each <- function(text) {
  vapply(text, shorten, "", 60L, USE.NAMES = FALSE)
}

# Long names often differ only near their ends, and then that is the part to show.
short_labels <- function(text) {
  shared_start <- function(name) {
    starts <- substring(name, 1L, seq_len(min(nchar(name), 1000L)))
    sum(vapply(starts, function(start) sum(startsWith(text, start)) > 1L, NA))
  }
  label <- function(name) {
    shared <- if (nchar(name) > 40L) shared_start(name) else 0L
    if (shared > 28L) paste0(substr(name, 1L, 12L), "...", substring(name, shared - 10L)) else name
  }
  labels <- shorten_each(vapply(text, label, ""))
  ifelse(labels %in% labels[duplicated(labels)], text, labels)
}

need_picks <- function(picks) {
  for (id in names(picks)[vapply(picks, identical, NA, "")]) {
    is_column <- endsWith(id, "_column")
    need_answer(id, if (is_column) "Choose the column that holds this." else "Please say which.")
  }
}

few_valued <- function(table, least = 1L) {
  is_few <- function(x) {
    !inherits(x, "Date") &&
      length(unique(first_values(x))) <= 2L * max_categories &&
      length(unique(tolower(unique(x)))) %in% least:max_categories
  }
  names(Filter(is_few, table))
}

# A column's values as the analysis will see them, labelled with their numbers of rows.
category_choices <- function(table, column, field, keep = character()) {
  distinct <- table(as_categories(table[[column]], column))
  is_kept <- name_key(as.character(names(distinct))) %in% name_key(keep)
  distinct <- distinct[!is_missing_text(names(distinct)) | is_kept]
  if (length(distinct) == 0L) {
    abort_field(field, "Column {describe(column)} is empty. Pick another.")
  }
  if (length(distinct) > max_categories) {
    abort_field(
      field,
      "Column {describe(column)} has {format_count(length(distinct))} different values, so it holds
       no categories. Pick another."
    )
  }
  labels <- paste0(short_labels(names(distinct)), " (", format_count(as.vector(distinct)), ")")
  stats::setNames(labels, names(distinct))
}

only_match <- function(values, pattern) {
  found <- values[grepl(pattern, name_key(values))]
  if (length(found) == 1L) found
}

guess_control <- function(arms) {
  # "Drug + standard care" is no control.
  control <- "^(plac.bo|pbo|control|ctrl|kontrolle|sham|soc|(standard|usual)( of)? care)"
  if (setequal(arms, c("0", "1"))) "0" else only_match(arms, paste0(control, "( arm| group)?$"))
}

guess_event <- function(values, column) {
  if (name_key(column) == "cnsr") {
    return(only_match(values, "^0$"))
  }
  # Some write 1 for censored in such a column, and some for an event.
  is_clear <- !grepl("cens|zens|cnsr|alive|surviv|free", name_key(column)) && length(values) <= 2L
  others <- values[!grepl("^(0|n|no|false|censored|alive)$", name_key(values))]
  if (is_clear && length(others) == 1L) only_match(others, "^(1|y|yes|true|event|dead|died|death)$")
}

# Only the second of two values goes without saying, unless it may mean that nothing is known.
guess_no_event <- function(others, count) {
  if (count == 2L && others != blank_value && !says_unknown(others)) others
}

# The column that holds the design's subgroups, whatever its name.
guess_subgroup_column <- function(table, subgroups) {
  holds <- function(column) all(name_key(subgroups) %in% name_key(as.character(unique(column))))
  candidates <- table[few_valued(table)]
  named <- guess_column(names(candidates), usual_names$subgroup_column)
  holding <- names(Filter(holds, candidates))
  if (length(holding) == 1L) holding else named
}
