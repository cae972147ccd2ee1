# Which analysis saw each patient, by a column of dates or times and the cuts.

# Dates or numbers. `entry` is the column that they cut.
typed_cuts <- function(text, entry) {
  items <- tidy_text(unlist(strsplit(typed_lines(text), ";|\t|, +(?![0-9]{4}(,|$))", perl = TRUE)))
  if (length(items) == 0L) {
    need_answer("cuts", "Give the date, or time, up to which each analysis saw the data.")
  }
  is_dated <- spells_dates(entry) || any(grepl("[-/[:alpha:]]|[.].*[.]", items))
  if (is_dated) typed_dates(items, "cuts") else typed_numbers(text, "cuts")
}

cuts_call <- function(cuts) {
  if (is.numeric(cuts)) cuts else call("as.Date", format(cuts))
}

# The cuts as typed, or `NULL` where the column holds the looks themselves.
ask_cuts <- function(ask, values) {
  is_dated <- spells_dates(values)
  if (is_dated || (is.numeric(values) && !all(first_values(values) %in% 1:21))) {
    text <- ask("cuts")
    if (is_dated || !is_unfilled(text)) text
  }
}

# For an outcome that is known at one time: the `code`, and the `look` or else `entry` and `cuts`.
look_schedule_code <- function(ask, table, picks, text) {
  column <- picks$look_column
  if (is.null(text)) {
    return(list(code = look_code(table, column), look = column))
  }
  cuts <- typed_cuts(text, table[[column]])
  prepare <- if (is.numeric(cuts)) numbers_code else function(...) date_code(ask, ...)
  code <- prepare(table, picks["look_column"])
  late <- sum(run_code(code, data = table)$data[[column]] > max(cuts), na.rm = TRUE)
  if (late > 0L) {
    warn_cumau("In {format_count(late)} {cli::qty(late)}row{?s}, which {?is/are} not used, {column}
                is after the last cut.")
    times <- column_call(column)
    code <- c(
      code,
      bquote(data <- data[is.na(.(times)) | .(times) <= .(cuts_call(max(cuts))), ]),
      record_code(paste0("Filter: only rows in which ", column, " is not after the last cut."))
    )
  }
  list(code = code, entry = column, cuts = cuts_call(cuts))
}

# For a time to an event: the `code`, the `time` itself, the `cuts` and their `unit`.
calendar_code <- function(ask, table, picks, text) {
  cuts <- typed_cuts(text, table[[picks$entry_column]])
  time <- as.symbol(picks$time_column)
  if (is.numeric(cuts)) {
    code <- numbers_code(table, picks[c("entry_column", "time_column")])
    return(list(code = code, time = time, cuts = cuts))
  }
  cuts <- cuts_call(cuts)
  if (spells_dates(table[[picks$time_column]])) {
    code <- date_code(ask, table, picks[c("entry_column", "time_column")])
    days <- bquote(as.numeric(.(time) - .(as.symbol(picks$entry_column))))
    return(list(code = code, time = days, cuts = cuts, unit = "days"))
  }
  unit <- ask("unit")
  list(
    code = c(
      date_code(ask, table, picks["entry_column"]),
      numbers_code(table, picks["time_column"])
    ),
    time = time,
    cuts = cuts,
    unit = if (unit != "read") unit
  )
}
