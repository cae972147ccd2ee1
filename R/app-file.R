# The page's questions about a file, and the call that reads it into `data`.

max_upload_bytes <- 100 * 2^20

# The `table`, and the `code` that makes it from `file`. Some `subgroups` may look missing.
open_file <- function(ask, file, subgroups = character()) {
  answers <- list()
  read <- function(missing) {
    reading <- page_reading(ask, missing, function(arg, answer) answers[[arg]] <<- answer)
    read_table(file, reading)
  }
  missing <- typed_codes(ask("missing_codes"))
  table <- read(missing)
  as_written <- columns_as_written(table, subgroups)
  flags <- unclear_flags(table)
  if (length(c(as_written, flags)) > 0L) {
    named <- name_key(rlang::names2(missing))
    only <- function(columns, codes) lapply(stats::setNames(nm = columns), function(name) codes)
    missing <- c(
      missing[!named %in% name_key(flags)],
      only(as_written, call("I", c("", unlist(missing[!nzchar(named)], use.names = FALSE)))),
      only(setdiff(flags, as_written), quote(I("")))
    )
    table <- read(missing)
  }
  call <- splice_call("read_trial_data", c(quote(file), answers, missing = missing_call(missing)))
  list(table = table, code = list(assignment("data", call)))
}

# An upload is stored under another name than the one that a report should give.
named_path <- function(file) {
  stats::setNames(file$path, file$name)
}

# A line is for all columns, unless it starts with one's name and a colon.
typed_codes <- function(text) {
  lines <- typed_lines(text)
  codes <- lapply(strsplit(sub("^.*:", "", lines), ";|\t|,(?![0-9])", perl = TRUE), tidy_text)
  columns <- tidy_text(sub(":?[^:]*$", "", lines))
  unclear <- grep("^-?[0-9]+(,[0-9]+)+$", unlist(codes), value = TRUE)
  if (length(unclear) > 0L) {
    abort_field(
      "missing_codes",
      "The comma in {describe(unclear[[1L]])} could mean several things.",
      i = "Write decimals with a point, and put a space after a comma that separates codes."
    )
  }
  Filter(length, stats::setNames(codes, columns))
}

missing_call <- function(missing) {
  if (length(missing) > 0L) splice_call("list", missing)
}

# The reader's questions become the page's. `note()` hears of each answer.
page_reading <- function(ask, missing, note = function(arg, answer) NULL) {
  ask_visitor <- function(arg, choices, question, default) {
    labels <- if (arg %in% c("sheet", "encoding")) choices else capitalise(choices)
    answer <- ask(arg, choices = stats::setNames(labels, names(choices)), guess = default)
    if (!nzchar(answer)) {
      need_answer(arg, "{question}")
    }
    note(arg, answer)
    answer
  }
  codes <- as.list(eval(missing_call(missing), baseenv()))
  new_reading(missing = codes, ask = ask_visitor, max_bytes = max_upload_bytes)
}

# The columns in which a usual mark of missing values names a subgroup, as NA does North America.
columns_as_written <- function(table, subgroups) {
  names_subgroup <- function(counts) any(name_key(names(counts)) %in% name_key(subgroups))
  names(Filter(names_subgroup, Filter(length, attr(table, "source")$missing)))
}

# In a flag that is Y or blank, a blank may mean no, and NA something else.
unclear_flags <- function(table) {
  spelled <- names(Filter(function(counts) length(counts) > 1L, attr(table, "source")$missing))
  as.character(Filter(function(name) length(values_in_use(table[[name]])) == 1L, spelled))
}

# Typed or pasted text stands in the code as its values.
open_typed <- function(ask, text, subgroups) {
  found <- read_delimited(text)
  table <- finish_table(found, page_reading(ask, NULL))
  as_written <- columns_as_written(table, subgroups)
  table[as_written] <- found$columns[as_written]
  table[] <- lapply(table, function(x) if (inherits(x, "Date")) format(x) else x)
  # Not data.frame(), of which a column could be named like an argument.
  literal <- make_call("list2DF", splice_call("list", lapply(table, identity)))
  list(table = table, code = list(assignment("data", literal)))
}
