# What went wrong, or deserves a word, as the page says it: beside an input, and without R.

abort_field <- function(field, ..., envir = parent.frame(), is_question = FALSE) {
  cli::cli_abort(
    c(...),
    class = c(if (is_question) "cumau_question", "cumau_field_error", "cumau_error"),
    field = field,
    call = NULL,
    .envir = envir
  )
}

restate <- function(field, sentences) {
  abort_field(field, "{paste(sentences, collapse = ' ')}")
}

# Nothing is wrong, but the work cannot go on without an answer.
need_answer <- function(field, ..., envir = parent.frame()) {
  abort_field(field, ..., envir = envir, is_question = TRUE)
}

# The `value` of some work or else its `problem`, and the `notes` that were signalled on the way,
# of which some are `warnings`. A problem that names no input of its own goes beside `field`.
attempt <- function(work, field = NULL) {
  withr::local_options(cli.num_colors = 1L, cli.hyperlink = FALSE, cli.condition_width = Inf)
  notes <- warnings <- character()
  note <- function(condition) {
    text <- condition[["text"]] %||% on_one_line(conditionMessage(condition))
    notes <<- union(notes, text)
    warnings <<- union(warnings, text[inherits(condition, "warning")])
    rlang::cnd_muffle(condition)
  }
  outcome <- tryCatch(
    list(value = withCallingHandlers(work, warning = note, cumau_message = note)),
    error = function(error) list(problem = as_problem(error, field))
  )
  c(outcome, list(notes = notes, warnings = warnings))
}

# For a step that cannot start before `outcome` has a value.
value_of <- function(outcome) {
  if (!is.null(outcome$problem)) {
    rlang::abort(outcome$problem$text, class = "cumau_earlier_problem", problem = outcome$problem)
  }
  outcome$value
}

condition_lines <- function(condition) {
  if (is.null(condition)) {
    return(character())
  }
  lines <- c(condition$message, if (is.character(condition$body)) condition$body)
  lines <- unlist(strsplit(cli::ansi_strip(lines), "\n(?=[ix!*\u2139\u2716\u2022] )", perl = TRUE))
  lines <- gsub("\\s+", " ", sub("^[ix!*\u2139\u2716\u2022] ", "", lines))
  c(lines, condition_lines(condition$parent))
}

as_problem <- function(error, field) {
  if (inherits(error, "cumau_earlier_problem")) {
    return(error$problem)
  }
  lines <- condition_lines(error)
  if (!inherits(error, "cumau_field_error")) {
    field <- field_at_fault(lines) %||% field
    # Advice that still needs R is of no use here.
    needs_r <- grepl("`[^`]* = [^`]*`|\\w\\(\\)", in_input_words(lines))
    lines <- in_page_words(lines[seq_along(lines) == 1L | !needs_r])
  }
  if (!inherits(error, "cumau_error")) {
    lines <- c("This could not be done:", lines)
  }
  list(
    field = error$field %||% field,
    text = shorten(paste(lines, collapse = " "), 1200L),
    is_question = inherits(error, "cumau_question")
  )
}

# The input behind each argument of the package's functions.
argument_fields <- c(
  prevalence = "shares",
  sigma = "sd",
  sd = "sd",
  median = "median",
  shape = "shape",
  delay = "delay",
  dropout = "dropout",
  rate = "rate",
  from = "rate_from",
  patients = "most_patients",
  sizes = "sizes",
  n1 = "sizes",
  n2 = "sizes",
  allocation = "allocation",
  benefit = "benefit",
  rule = "rule",
  threshold = "threshold",
  select_at = "select_at",
  efficacy = "efficacy",
  futility = "futility",
  alpha = "alpha",
  claims = "claims",
  closed = "closed",
  claim = "claim",
  vary = "vary",
  cost = "cost",
  max_size = "max_size",
  effect = "scenarios",
  nsim = "nsim",
  seed = "seed",
  power = "power",
  level = "level",
  method = "methods",
  alternative = "alternative",
  null = "null",
  population = "population",
  overrun = "overrun",
  departed = "departed",
  subgroup = "subgroup_column",
  look = "look_column",
  entry = "entry_column",
  cuts = "cuts",
  unit = "unit",
  variance = "variance",
  control = "control",
  treated = "treated",
  event = "event",
  missing = "missing_codes"
)

# That of the first argument which the message names, or else of a way forward that it advises.
field_at_fault <- function(lines) {
  named <- regmatches(lines, gregexpr("(?<=`)\\w+(?=`| = )", lines, perl = TRUE))
  named <- c(named[[1L]], intersect(unlist(named), analyse_slots$conduct))
  named <- intersect(named, names(argument_fields))
  if (length(named) > 0L) argument_fields[[named[[1L]]]]
}

# What R's messages say, and the page instead. The arguments that are left get their inputs' labels.
page_phrases <- c(
  "`(looks|data)`" = "the table",
  "go in `stage2`" = "must be declared as such, under the columns",
  "`stage([12])`" = "stage \\1",
  "`formula`" = "the model",
  "the design's `recruitment`" = "`rate`",
  "Let more `vary`" = "Tick more under `vary`",
  ", or name a method such as \"ctost\" as the `test`" = "",
  "as `missing` when the file is read(, or set it to `NA`)?" = "under `missing`",
  "`n1`, `n2`,|`n1` and `n2`" = "`sizes`",
  "(give|set) `departed = ([0-9]+)`" = "choose look \\2 under `departed`",
  "(give|set) `overrun = TRUE`" = "tick `overrun`",
  "name (a|what to report in) `population`" = "choose every subgroup under `population`",
  "`method = \"(\\w+)\"`" = "the \\1 method",
  "`?enrichment_design\\(\\)`?" = "the design",
  "`?(worst_case|simulate_trials)\\(\\)`?" = "the Plan step",
  "`?(tidy|plot)\\(\\)`?( or plot\\(\\))?" = "the R script"
)

in_page_words <- function(text) {
  in_plain_words(in_input_words(text))
}

in_input_words <- function(text) {
  reworded(text, input_phrases())
}

input_phrases <- function() {
  labels <- vapply(page_fields()[argument_fields], `[[`, "", "label")
  labels <- paste0("\u201c", labels, "\u201d")
  by_argument <- function(pattern, words) {
    stats::setNames(words, sprintf(pattern, names(argument_fields)))
  }
  c(
    page_phrases,
    by_argument("`%s = \"(\\w+)\"`", paste(labels, "as \\1")),
    by_argument("`%s( = TRUE)?`", labels)
  )
}
