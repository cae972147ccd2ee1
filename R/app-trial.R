# From the Analyse step's inputs to a decision or a result, in stages that are each run again only
# when their own inputs change.

# The opened `table` and its `code`. `awaited` may be the name of the file before a reload.
open_source <- function(ask, file, subgroups, awaited = NULL) {
  sources <- page_fields()$source$choices
  if (!is.null(file)) {
    sources[["file"]] <- paste("In the file", shorten(file$name, 60L))
  }
  if (ask("source", choices = sources) == "file") {
    if (is.null(file) && is.character(awaited)) {
      need_answer("file", "Choose {shorten(awaited)} again: the page keeps answers, but no file.")
    }
    if (is.null(file)) {
      need_answer("file", "Choose the file that holds the patients, or their estimates.")
    }
    return(c(open_file(ask, named_path(file), subgroups), list(file = file)))
  }
  text <- gsub("\r\n?", "\n", ask("estimates"))
  if (is_unfilled(text)) {
    need_answer("estimates", "Type or paste the estimates so far, or choose a file.")
  }
  open_typed(ask, text, subgroups)
}

# The `variables`, which are `looks` or else two `stages`; all the `code` that makes them; and for
# showing, the prepared `data` and their `table` of looks.
# Warnings from reading the table join its cautions, and so reach the report.
make_looks <- function(opened, picked) {
  picks <- value_of(picked)$picks
  is_file <- !is.null(opened$value$file)
  is_stagewise <- picked$value$is_stagewise
  # A table of patients passes on its own remarks.
  is_estimates <- is.null(picks$arm_column)
  cautions <- c(if (is_estimates) opened$warnings, picked$warnings)
  keeper <- if (is_stagewise) quote(stages$stage1) else quote(looks)
  kept <- function(name) call("attr", keeper, name)
  code <- c(
    picked$value$code,
    if (is_stagewise) stage_steps(!is.null(picks$se_column)),
    if (length(cautions) > 0L) assignment(kept("cautions"), call("c", cautions, kept("cautions"))),
    if (is_estimates && is_file) {
      assignment(kept("analysed"), call("c", quote(attr(data, "analysed")), format_picks(picks)))
    }
  )
  made <- attempt(run_code(code, data = opened$value$table))
  lapply(made$notes, function(note) inform_cumau("{note}"))
  if (!is.null(made$problem)) {
    abort_about_columns(made$problem, picks, is_file)
  }
  list(
    variables = made$value[c("looks", if (is_stagewise) "stages")],
    table = made$value$looks %||% run_code(picked$value$code, data = opened$value$table)$looks,
    data = made$value$data,
    code = c(opened$value$code, code)
  )
}

format_picks <- function(picks) {
  labels <- vapply(page_fields()[names(picks)], `[[`, "", "label")
  is_used <- lengths(picks) > 0L
  paste0("Columns: ", toString(paste(tolower(labels[is_used]), quoted(unlist(picks)))), ".")
}

stage_steps <- function(has_se) {
  stage <- function(look) {
    rows <- bquote(looks[which(looks$look == .(look)), ])
    if (has_se) rows else bquote(with(.(rows), stats::setNames(estimate, subgroup)))
  }
  stages <- call("list", stage1 = stage(1), stage2 = stage(2))
  list(assignment("stages", stages), quote(looks <- NULL))
}

# Puts a problem with a column beside the input that picked it.
abort_about_columns <- function(problem, picks, is_file) {
  is_named <- function(columns) any(startsWith(problem$text, paste0("Column ", columns, " ")))
  field <- c(names(Filter(is_named, picks)), problem$field, if (is_file) "file" else "estimates")
  counting <- "Rows are counted from the first row of data, after any filter."
  restate(field[[1L]], c(problem$text, if (grepl("\\brows? (of|[0-9])", problem$text)) counting))
}

# The `decision` of a trial that goes on, with any `chances`, or the `fit` of one that has ended.
# The `step` that gives it follows the `preparation`.
analyse_looks <- function(design, data, code) {
  run <- function(...) {
    run_code(c(...), design = design, subgroups = subgroup_names(design), !!!data$variables)
  }
  is_stagewise <- !is.null(data$variables$stages)
  if (!is_stagewise) {
    decision <- run(code$decision)$decision
    if (goes_on(decision) && length(decision$looks) <= interim_count(design)) {
      # A design without a test, or without sizes, has none.
      chances <- attempt(run_code(c(chances_step), decision = decision))$value$chances
      step <- c(code$decision, if (!is.null(chances)) chances_step)
      return(list(decision = decision, chances = chances, step = step))
    }
  }
  preparation <- c(code$analysis, if (is_stagewise) quote(analysis <- c(stages, analysis)))
  list(fit = run(preparation, fit_step)$fit, preparation = preparation, step = fit_step)
}

# Typed text is saved only if it is known to be estimates: each subgroup once a look.
holds_only_estimates <- function(opened, picked) {
  !is.null(picked) &&
    is.null(opened$file) &&
    anyDuplicated(opened$table[unlist(picked$picks[c("look_column", "subgroup_column")])]) == 0L
}
