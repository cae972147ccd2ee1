# The page's questions about a file, and the call that reads it into `data`.

max_upload_bytes <- 100 * 2^20

# The `table`, and the `code` that makes it from `file`. Some `subgroups` may look missing.
open_file <- function(ask, file, subgroups = character()) {
  answers <- list()
  read <- function(missing) {
    reading <- page_reading(ask, missing, function(arg, answer) answers[[arg]] <<- answer)
    read_table(file, reading)
  }
  missing <- NULL
  table <- read(missing)
  as_written <- columns_as_written(table, subgroups)
  if (length(as_written) > 0L) {
    missing <- c(missing, lapply(stats::setNames(nm = as_written), function(name) quote(I(""))))
    table <- read(missing)
  }
  call <- splice_call("read_trial_data", c(quote(file), answers, missing = missing_call(missing)))
  list(table = table, code = list(assignment("data", call)))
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
