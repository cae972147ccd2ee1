# What was analysed, in sentences for a report: the model, and what became of each row.

# Only `data` that say where they came from get a record, so that any others give identical tables
# by equivalent calls. `looks` says in words where the looks came from.
record_of <- function(patients, analysis, data, formula, subgroup, looks = NULL) {
  if (is.null(attr(data, "analysed"))) {
    return(NULL)
  }
  roles <- vapply(patients$covariates, `[[`, "", "role")
  names <- vapply(patients$covariates, `[[`, "", "name")
  is_category <- vapply(patients$covariates, function(x) is_text(x$value), NA)
  listed <- function(title, names) if (length(names) > 0L) paste0(title, toString(names), ".")
  parts <- c(
    paste0("Model: ", deparse1(formula), ", for the ", measures[[analysis$measure]]$label),
    paste0("in each subgroup of ", subgroup, "."),
    paste0("Outcome: ", patients$outcome_name, format_event(patients, analysis$kind), "."),
    paste0("Arms: ", patients$arms[["treated"]], " against ", patients$arms[["control"]], "."),
    listed("Covariates: ", names[roles == "plain" & !is_category]),
    listed("Strata and other categories: ", names[roles == "strata" | is_category]),
    if (length(names) == 0L) "No covariates or strata.",
    looks
  )
  c(as.character(attr(data, "analysed")), paste(parts, collapse = " "), format_rows(patients, data))
}

format_event <- function(patients, kind) {
  expression <- patients$outcome_expression
  status <- if (kind == "time") status_expression(expression)
  if (!is.null(patients$event)) {
    paste(", with the event", describe(as.character(patients$event)))
  } else if (kind == "binary") {
    paste(", with the event where that is", if (is.logical(patients$outcome)) "true" else "1")
  } else if (is.call(status)) {
    paste(", with the event where", deparse1(status))
  } else if (!is.null(status)) {
    paste(", with the event where", deparse1(status), "is true, or has the higher of its codes")
  }
}

format_rows <- function(patients, data) {
  source <- attr(data, "source")
  # Rows of several files may have been bound together.
  in_file <- max(nrow(data), if (is.list(source)) length(source[["rows"]]))
  counts <- c(`filtered out` = in_file - nrow(data), patients$left_out)
  paste0(
    "Rows: ",
    format_count(length(patients$rows)),
    " of ",
    format_count(in_file),
    " were analysed.",
    format_left_out(counts)
  )
}

format_schedule <- function(look, entry, cuts) {
  if (!is.null(look)) {
    return(paste0("Looks: as in ", look, "."))
  }
  cuts <- read_calendar(cuts)
  paste0("Looks: by ", entry, ", cut at ", toString(format_days(cuts$days, cuts$is_dated)), ".")
}
