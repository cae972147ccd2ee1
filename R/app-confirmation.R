# No verdict comes from a file until the visitor has seen what will be analysed, and said which way
# is better. The setting `confirmed` holds the answers that were seen then.

confirmed_ids <- c(
  paste0("filter_", rep(1:3, each = 2L), c("", "_value")),
  c("rows", "subgroup_column", "look_column", "estimate_column", "se_column"),
  c("arm_column", "control", "treated", "outcome_column", "event", "time_column", "entry_column")
)

# `answers` are settings, or the values that the inputs show.
as_confirmed <- function(answers, benefit = NULL) {
  given <- lapply(answers[intersect(confirmed_ids, names(answers))], setdiff, c("", no_column))
  given <- c(given, list(benefit = benefit))
  paste0(rep(names(given), lengths(given)), "=", unlist(given), recycle0 = TRUE)
}

shown_answers <- function(form) {
  lapply(form$fields, `[[`, "value")
}

confirm <- function(visit, picked, benefit) {
  visit$settings$confirmed <- as_confirmed(shown_answers(picked), benefit)
}

check_confirmed <- function(confirmed, answers, benefit) {
  if (!all(as_confirmed(answers) %in% confirmed)) {
    need_answer("confirmed", "Check what will be analysed, and confirm it.")
  }
  if (!as_confirmed(list(), benefit) %in% confirmed) {
    abort_field(
      "confirmed",
      "You said that {format_better(answers, setdiff(c('higher', 'lower'), benefit))}, but in the
       design {format_better(answers, benefit)}.",
      i = "Change what the treatment should do in the Design step, with the signs of its thresholds
           and boundaries. Or answer again."
    )
  }
}

format_better <- function(answers, benefit) {
  if (is.null(answers[["event"]])) {
    paste("a", benefit, quoted(answers$outcome_column %||% answers$estimate_column), "is better")
  } else {
    paste(if (benefit == "higher") "more" else "fewer", "events are better")
  }
}

format_intent <- function(answers, design, endpoint, looks) {
  named <- function(id) quoted(answers[[id]])
  measure <- measures[[endpoint]]$label
  arms <- attr(looks, "arms")
  what <- if (is.null(arms)) {
    paste0("The estimates of the ", measure, " in ", named("estimate_column"), " will be analysed")
  } else {
    outcome <- if (is.null(answers[["event"]])) {
      named("outcome_column")
    } else {
      format_roles(answers, answers$outcome_column)
    }
    paste0(
      arms[["treated"]], " will be compared with the control, ", arms[["control"]], ", from ",
      named("arm_column"), ", by the ", measure, " in ",
      if (!is.null(answers$time_column)) paste(named("time_column"), "until "),
      outcome
    )
  }
  filters <- Filter(function(id) !is.null(answers[[paste0(id, "_value")]]), filter_ids)
  kept <- vapply(filters, function(id) paste(named(id), "is", named(paste0(id, "_value"))), "")
  count <- length(unique(looks$look))
  paste0(
    what,
    ", in ", paste(subgroup_names(design), collapse = " and "), " from ", named("subgroup_column"),
    ", at ", count, if (count == 1L) " look" else " looks",
    " from ", quoted(answers$look_column %||% answers$entry_column),
    if (length(kept) > 0L) paste(", in the rows where", paste(kept, collapse = " and ")),
    "; in the design, ", format_better(answers, design$benefit), "."
  )
}

# Over all subgroups, at the last look.
arm_summary <- function(looks, data, picks) {
  counts <- attr(looks, "counts")
  counts <- counts[counts$look == max(counts$look), ]
  by_arm <- function(name) rowSums(matrix(counts[[name]], 2L))
  arms <- attr(looks, "arms")
  columns <- list(Arm = unname(arms), Patients = format_count(by_arm("patients")))
  if (!anyNA(counts$events)) {
    shares <- sprintf("%.0f%%", 100 * by_arm("events") / by_arm("patients"))
    return(c(columns, list(Events = format_count(by_arm("events")), Share = shares)))
  }
  arm <- as_categories(data[[picks$arm_column]], picks$arm_column)
  arm <- match(name_key(levels(arm)), name_key(arms))[as.integer(arm)]
  arm[Reduce(`|`, lapply(data[unlist(picks)], is.na))] <- NA
  values <- lapply(1:2, function(position) data[[picks$outcome_column]][which(arm == position)])
  summaries <- list(Mean = mean, SD = stats::sd, Lowest = min, Highest = max)
  c(columns, lapply(summaries, function(f) format_statistic(signif(vapply(values, f, 0), 3L))))
}

intent_tables <- function(made, picks) {
  looks <- made$table
  if (is.null(picks$arm_column)) {
    as_text <- function(x) if (is.numeric(x)) format_statistic(x) else as.character(x)
    columns <- lapply(utils::head(looks, 60L), as_text)
    return(table_block(stats::setNames(columns, capitalise(names(columns))), left = 2L))
  }
  counts <- attr(looks, "counts")
  by_look <- arm_count_columns(counts, attr(looks, "arms"))
  names(by_look)[1:2] <- c("Look", "Subgroup")
  c(
    table_block(arm_summary(looks, made$data, picks)),
    paragraphs(if (anyNA(counts$events)) "Patients so far:" else "Events / patients so far:"),
    table_block(by_look, left = 2L)
  )
}

# Neither direction is the default.
confirmation_html <- function(stages, design, ns) {
  answers <- shown_answers(stages$picked())
  made <- stages$looks()$value
  problem <- stages$result()$problem
  button <- function(benefit) {
    label <- paste("Confirm:", format_better(answers, benefit))
    shiny::actionButton(ns(paste0("confirm_", benefit)), label, class = "btn-outline-primary")
  }
  shiny::tagList(
    notice(
      "question",
      "Is this what you mean to analyse?",
      shiny::p(format_intent(answers, design$design, design$plan$endpoint, made$table))
    ),
    blocks_html(intent_tables(made, stages$picked()$value$picks)),
    notes_html(notes_so_far(stages)),
    if (!problem$is_question) {
      go_to_design <- step_button("design", "Go to Design", "btn-outline-primary btn-sm")
      notice("fault", "The direction of benefit", shiny::p(problem$text), go_to_design)
    },
    shiny::p("If not, change the answers under Columns. If so, which way is better for patients?"),
    shiny::div(class = "buttons", button("higher"), button("lower"))
  )
}
