# Which analysis saw each patient, by a column of dates or times and the cuts.

# The `code` that prepares entries and times, the `time` itself, the `cuts` and their `unit`.
calendar_code <- function(ask, table, picks, text) {
  items <- tidy_text(unlist(strsplit(typed_lines(text), ";|\t|, +(?![0-9]{4}(,|$))", perl = TRUE)))
  if (length(items) == 0L) {
    need_answer("cuts", "Give the date, or time, up to which each analysis saw the data.")
  }
  time <- as.symbol(picks$time_column)
  if (!spells_dates(table[[picks$entry_column]]) && !any(grepl("[-/[:alpha:]]|[.].*[.]", items))) {
    code <- numbers_code(table, picks[c("entry_column", "time_column")])
    return(list(code = code, time = time, cuts = typed_numbers(text, "cuts")))
  }
  cuts <- call("as.Date", format(typed_dates(items, "cuts")))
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
