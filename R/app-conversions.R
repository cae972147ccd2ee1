# The code that makes a picked column what the analysis needs, or else says why it cannot be.

column_call <- function(column) {
  is_plain <- is_plain_text(column) && make.names(column) == column
  if (is_plain) call("$", quote(data), as.symbol(column)) else call("[[", quote(data), column)
}

# The values of a column that are these `categories`, in each spelling that it has.
spellings <- function(x, categories) {
  values <- unique(x)
  values <- values[!is.na(values)]
  text <- if (is.numeric(values)) sprintf("%.15g", values) else as.character(values)
  values[name_key(text) %in% name_key(categories)]
}

is_among_call <- function(table, column, categories) {
  call("%in%", column_call(column), spellings(table[[column]], categories))
}

# For a column that was read as written. `keep` are the values that only look missing.
missing_code <- function(table, column, keep = character()) {
  values <- if (is.character(table[[column]])) unique(table[[column]])
  marks <- values[!is.na(values) & is_missing_text(values)]
  marks <- marks[!name_key(as.character(marks)) %in% name_key(keep)]
  if (length(marks) > 0L) {
    list(assignment(call("[", column_call(column), is_among_call(table, column, marks)), NA))
  }
}

written_values <- function(x) {
  text <- as.character(unique(x))
  text[!is_missing_text(text)]
}

# Rows are numbered as a spreadsheet shows the file.
file_rows <- function(table) {
  attr(table, "source")$rows[attr(table, "row.names")]
}

abort_unread <- function(table, column, field, unread, expected, advice) {
  rows <- file_rows(table)[as.character(table[[column]]) %in% unread]
  abort_field(
    field,
    "Column {describe(column)} must hold {expected}, all written alike, but row {rows[[1L]]} has
     {describe(shorten(unread[[1L]], 60L))}.",
    i = if (length(rows) > 1L) "{format_count(length(rows))} rows cannot be read.",
    i = advice
  )
}

# `picks` are columns, under the names of the inputs that picked them.
numbers_code <- function(table, picks) {
  fields <- rep(names(picks), lengths(picks))
  convert <- function(column, field) number_code(table, column, field)
  unlist(Map(convert, as.character(unlist(picks)), as.character(fields)), use.names = FALSE)
}

# A column of numbers is still text if other rows, which a filter has left out, held words.
number_code <- function(table, column, field) {
  if (is.numeric(table[[column]])) {
    return(NULL)
  }
  text <- written_values(table[[column]])
  unread <- unread_values(text, parse_numbers, names(decimal_marks))
  ways <- readings(text, parse_numbers, names(decimal_marks))
  as_read <- function(text) suppressWarnings(as.double(text))
  values <- column_call(column)
  if (length(unique(ways)) == 1L && identical(ways[[1L]], as_read(text))) {
    return(c(missing_code(table, column), assignment(values, call("as.numeric", values))))
  }
  if (length(unique(ways)) == 1L && identical(ways[[1L]], as_read(chartr(",", ".", text)))) {
    numbers <- bquote(as.numeric(chartr(",", ".", .(values))))
    return(c(missing_code(table, column), assignment(values, numbers)))
  }
  advice <- "Correct it, empty the cell if the value is missing, or pick another column."
  doubtful <- c(unread, if (length(unread) == 0L) grep("[^0-9]", text, value = TRUE))
  abort_unread(table, column, field, doubtful, "numbers", advice)
}

day_counts <- c(
  "1899-12-30" = "Excel's day numbers",
  "1904-01-01" = "day numbers of old Excel for Mac",
  "1960-01-01" = "SAS's day numbers"
)

# The reader has made dates of all that spell them. Numbers may count days.
date_code <- function(ask, table, picks) {
  Map(check_dates, list(table), picks, names(picks))
  counted <- names(Filter(is.numeric, table[unlist(picks)]))
  if (length(counted) == 0L) {
    return(NULL)
  }
  example <- floor(stats::na.omit(table[[counted[[1L]]]])[[1L]])
  meanings <- paste0(format_date(as.Date(names(day_counts)) + example), " (", day_counts, ")")
  origin <- ask(
    "day_origin",
    label = paste0("Which date is ", format_constant(example), "?"),
    choices = stats::setNames(meanings, names(day_counts))
  )
  if (!nzchar(origin)) {
    need_answer("day_origin", "The dates can be read in more than one way. Say which is meant.")
  }
  # The checks of follow-up compare these end dates with the times.
  ends <- names(Filter(is.numeric, table[name_key(names(table)) == "adt"]))
  lapply(lapply(union(counted, ends), column_call), function(days) {
    assignment(days, bquote(as.Date(.(origin)) + floor(.(days))))
  })
}

check_dates <- function(table, column, field) {
  values <- table[[column]]
  if (all(is.na(values))) {
    abort_field(field, "Column {describe(column)} is empty. Pick another.")
  }
  if (inherits(values, "Date")) {
    return()
  }
  text <- written_values(values)
  if (is_half_converted(text)) {
    abort_field(
      field,
      "Column {describe(column)} mixes dates such as {grep('^[0-9]{4}-', text, value = TRUE)[[1L]]}
       with text such as {grep('^[0-9]{4}-', text, value = TRUE, invert = TRUE)[[1L]]}, so a
       spreadsheet may have swapped their days and months.",
      i = "Check them against the source, and write them all alike."
    )
  }
  unread <- if (is.numeric(values)) {
    as.character(unique(values[which(values < 0 | values >= 1e5)]))
  } else {
    unread_values(text, parse_dates, names(date_orders))
  }
  if (length(unread) > 0L) {
    advice <- "Write dates in full, such as 2021-03-04 or 4 Mar 2021."
    abort_unread(table, column, field, unread, "dates", advice)
  }
  if (!is.numeric(values)) {
    abort_field(field, "Column {describe(column)} has more than dates, in rows that are left out.")
  }
}

# Whether a column's first values are mostly dates, as opposed to day numbers or anything else.
spells_dates <- function(x) {
  first <- as.character(utils::head(first_values(x), 50L))
  is_date <- function(order) !is.na(parse_dates(first, order))
  isTRUE(mean(is_date("dmy") | is_date("mdy")) > 0.5)
}
