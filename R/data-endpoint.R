# What the tables of a trial's estimates remember: their `measure`, `arms` and `counts`, and, if
# there are any, what they `assumed` and `analysed`, and their `cautions`.

# Whatever the user gave, named as messages call it.
given_tables <- function(stage1, stage2 = NULL, final = NULL, looks = NULL, arg = "looks") {
  if (is.null(looks)) {
    list(stage1 = stage1, stage2 = stage2, final = final)
  } else if (is.list(looks) && !is.data.frame(looks)) {
    stats::setNames(looks, paste0(arg, "[[", seq_along(looks), "]]"))
  } else {
    stats::setNames(list(looks), arg)
  }
}

read_endpoint <- function(tables = list(), measure = NULL, design = NULL) {
  if (!is.null(attr(tables$stage2, "original")[["look"]])) {
    abort_cumau(
      "{.arg stage2} is for stage 2 alone, but this table of looks is cumulative.",
      i = "Give the whole table as {.arg looks}."
    )
  }
  for (arg in names(Filter(is.data.frame, tables))) {
    check_own_table(tables[[arg]], arg)
  }
  remembered_by <- function(name) lapply(tables, attr, name, exact = TRUE)
  given <- if (!is.null(measure)) list(measure = check_choice(measure, "measure", names(measures)))
  found <- c(given, remembered_by("measure"))
  check_planned_measure(found, design$endpoint)
  found$design <- design$endpoint$measure
  endpoint <- list(
    measure = common_measure(unlist(found, use.names = FALSE), rep(names(found), lengths(found))),
    arms = common_arms(Filter(length, remembered_by("arms"))),
    counts = endpoint_counts(tables)
  )
  if (identical(endpoint$measure, "risk_difference")) {
    check_risk_differences(tables)
  }
  c(endpoint, Filter(length, joint_remarks(tables)))
}

check_planned_measure <- function(found, planned) {
  other <- Filter(function(measure) any(measure != planned$measure), found)
  if (length(other) > 0L) {
    abort_cumau(
      "The design is for {an_effect(planned)}, but {.arg {names(other)[[1L]]}} gives
       {an_effect(list(measure = setdiff(other[[1L]], planned$measure)[[1L]]))}.",
      i = "Its rules and its test hold only on their own measure. Estimate with
           {.code measure = \"{planned$measure}\"}."
    )
  }
}

common_measure <- function(found, args) {
  other <- which(found != found[1L])[1L]
  if (!is.na(other)) {
    abort_cumau(
      "The measures differ: {.val {found[[1L]]}} in {.arg {args[[1L]]}}, but
       {.val {found[[other]]}} in {.arg {args[[other]]}}.",
      i = "Estimate every stage with the same {.arg measure}."
    )
  }
  found[1L]
}

# Files may spell the arms differently, but a change of control would turn a sign.
common_arms <- function(found) {
  for (name in names(found)[-1L]) {
    if (any(name_key(found[[name]]) == name_key(rev(found[[1L]])))) {
      abort_cumau(
        "The arms change places: the control is {.val {found[[1L]][['control']]}} in
         {.arg {names(found)[[1L]]}}, but {.val {found[[name]][['control']]}} in {.arg {name}}.",
        i = "Estimate every stage with the same {.arg control}, from arms that are coded alike."
      )
    }
  }
  if (length(found) > 0L) found[[1L]]
}

# A table's `look` column may have been added, or changed, since it was made.
table_counts <- function(table) {
  counts <- current_memory(table)$counts
  position <- if (!is.null(counts)) find_column(table, "look", "looks")
  if (isTRUE(position > 0L)) {
    counts$look <- rep(as.integer(as.character(table[[position]])), each = 2L)
  }
  counts
}

# Cumulative patients and events, with a row for each look, subgroup and arm, if all are known.
endpoint_counts <- function(tables) {
  looks <- switch(
    c(names(tables), "")[[1L]],
    stage1 = c(1L, 2L, 2L),
    looks = ,
    selected_on = NA,
    seq_along(tables)
  )
  is_given <- lengths(tables) > 0L
  counts <- lapply(tables[is_given], table_counts)
  if (
    length(counts) == 0L ||
      any(lengths(counts) == 0L) ||
      anyNA(unlist(lapply(counts, `[[`, "patients")))
  ) {
    return(NULL)
  }
  with_look <- function(counts, look) {
    look <- rep_len(if (is.na(look)) counts[["look"]] %||% 1L else look, nrow(counts))
    c(list(look = look), counts[c("subgroup", "arm", "patients", "events")])
  }
  counts <- new_table(bind_columns(Map(with_look, counts, looks[is_given])))
  if (!is.null(tables$stage2)) {
    arm <- paste(name_key(counts$subgroup), seq_len(nrow(counts)) %% 2L)
    totals <- c("patients", "events")
    counts[totals] <- lapply(counts[totals], function(x) stats::ave(x, arm, FUN = cumsum))
  }
  counts
}

count_positions <- function(counts, subgroups) {
  vapply(counts$subgroup, match_subgroups, 0L, subgroups, "looks", USE.NAMES = FALSE)
}
