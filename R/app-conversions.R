# The code that turns a column of text into numbers or dates. Where it could be read in two ways
# that differ, the user is asked.

column_call <- function(column) {
  call("[[", quote(table), column)
}

convert_column <- function(column, converter, ...) {
  assignment(column_call(column), make_call(converter, column_call(column), ...))
}

# What each of the `ways` makes of a column, for those that can read all of it.
readings <- function(x, read, ways) {
  distinct <- unique(x)
  distinct <- distinct[!is_missing_text(distinct)]
  values <- lapply(stats::setNames(nm = ways), function(way) read(distinct, way, strict = FALSE))
  unread <- vapply(values, function(value) sum(is.na(value)), 0L)
  list(
    text = distinct,
    values = values[unread == 0L],
    unread = distinct[is.na(values[[which.min(unread)]])]
  )
}

abort_unread <- function(table, column, field, unread, expected, advice) {
  rows <- row.names(table)[table[[column]] %in% unread]
  abort_field(
    field,
    "Column {describe(column)} must hold {expected}, all written alike, but row {rows[[1L]]} has
     {describe(shorten(as.character(unread[[1L]]), 60L))}.",
    i = if (length(rows) > 1L) "{format_count(length(rows))} rows cannot be read.",
    i = advice
  )
}

# `picks` are columns, under the names of the inputs that picked them.
numbers_code <- function(ask, table, picks) {
  fields <- rep(names(picks), lengths(picks))
  convert <- function(column, field) number_code(ask, table, column, field)
  unlist(Map(convert, as.character(unlist(picks)), as.character(fields)), use.names = FALSE)
}

number_code <- function(ask, table, column, field) {
  if (is.numeric(table[[column]])) {
    return(NULL)
  }
  found <- readings(table[[column]], to_number, c(".", ","))
  if (length(found$values) == 0L) {
    advice <- "Correct it, empty the cell if the value is missing, or pick another column."
    abort_unread(table, column, field, found$unread, "numbers", advice)
  }
  mark <- names(found$values)[[1L]]
  if (length(unique(found$values)) > 1L) {
    example <- found$text[[which.max(found$values[["."]] != found$values[[","]])]]
    mark <- decimal_mark(ask, table, example)
  }
  list(convert_column(column, "to_number", decimal_mark = if (mark != ".") mark))
}

# A value such as 1,234 has decimals if the table's other columns use its mark so, and no other.
# So has 1.234 where commas separate the columns.
decimal_mark <- function(ask, table, example) {
  own <- if (grepl(",", example, fixed = TRUE)) "," else "."
  settled <- function(column) {
    marks <- names(readings(first_values(column), to_number, c(".", ","))$values)
    if (length(marks) == 1L) marks
  }
  marks <- unique(unlist(lapply(Filter(is.character, table), settled)))
  if (identical(marks %||% if (identical(attr(table, "separator"), ",")) ".", own)) {
    return(own)
  }
  mark <- ask("decimal_mark")
  if (!nzchar(mark)) {
    need_answer(
      "decimal_mark",
      "Is {describe(example)} {to_number(example, own)} or
       {to_number(example, setdiff(c('.', ','), own))}? The table does not show which."
    )
  }
  mark
}

date_orders <- c(
  dmy = "day first",
  mdy = "month first",
  ymd = "year first",
  "1899-12-30" = "Excel's day numbers",
  "1904-01-01" = "day numbers of old Excel for Mac",
  "1960-01-01" = "SAS's day numbers"
)

format_date <- function(date) {
  day <- as.POSIXlt(date)
  paste(day$mday, month.name[day$mon + 1L], day$year + 1900L)
}

# One order must suit all the `picks`. The table's other dates are read in the same way, for the
# checks that compare them with times.
date_code <- function(ask, table, picks) {
  Map(check_dates, list(table), picks, names(picks))
  columns <- unlist(picks, use.names = FALSE)
  is_text <- !vapply(table, inherits, NA, c("Date", "POSIXt"))
  text <- unlist(lapply(table[intersect(columns, names(which(is_text)))], as.character))
  found <- readings(as.character(text), to_date, names(date_orders))
  if (length(found$values) == 0L) {
    abort_field(names(picks)[[1L]], "Columns {describe(columns)} must write their dates alike.")
  }
  orders <- names(found$values)
  if (length(unique(found$values)) > 1L) {
    orders <- ask_date_order(ask, found)
  }
  convert <- function(name) {
    own <- readings(table[[name]], to_date, orders)$values
    order <- if (!"ymd" %in% names(own)) names(own)[1L]
    if (length(unique(own)) == 1L) convert_column(name, "to_date", order = order)
  }
  is_wanted <- vapply(table, spells_dates, NA) | names(table) %in% columns
  unlist(lapply(names(table)[is_text & (is_wanted | name_key(names(table)) == "adt")], convert))
}

check_dates <- function(table, column, field) {
  found <- readings(table[[column]], to_date, names(date_orders))
  if (length(found$values) == 0L) {
    advice <- "Write dates in full, such as 2021-03-04 or 4 Mar 2021."
    abort_unread(table, column, field, found$unread, "dates", advice)
  }
  check_not_half_converted(found$text, column, field)
}

# Whether a column's first values are mostly dates, as opposed to day numbers or anything else.
spells_dates <- function(x) {
  first <- utils::head(first_values(x), 50L)
  is_date <- function(order) !is.na(to_date(first, order, strict = FALSE))
  isTRUE(mean(is_date("dmy") | is_date("mdy")) > 0.5)
}

ask_date_order <- function(ask, found) {
  ways <- found$values[!duplicated(found$values)]
  example <- which.max(ways[[1L]] != ways[[2L]])
  meanings <- vapply(ways, function(dates) format_date(dates[[example]]), "")
  labels <- paste0(meanings, " (", date_orders[names(ways)], ")")
  order <- ask(
    "date_order",
    label = paste0("Which date is ", found$text[[example]], "?"),
    choices = stats::setNames(labels, names(ways))
  )
  if (!nzchar(order)) {
    need_answer("date_order", "The dates can be read in more than one way. Say which is meant.")
  }
  order
}

# A spreadsheet that expects months first converts 03/04/2021 wrongly, and leaves 25/04/2021 as it
# is.
check_not_half_converted <- function(text, column, field) {
  converted <- grep("^[0-9]{4}-[0-9]{2}-[0-9]{2}", text, value = TRUE)
  left <- grep("^[0-9]{1,2}[-/.][0-9]{1,2}[-/.]", text, value = TRUE)
  if (length(converted) > 0L && length(left) > 0L && all(substr(converted, 9L, 10L) <= "12")) {
    abort_field(
      field,
      "Column {describe(column)} mixes dates such as {converted[[1L]]} with text such as
       {left[[1L]]}, so a spreadsheet may have swapped their days and months.",
      i = "Check them against the source, and write them all alike."
    )
  }
}
