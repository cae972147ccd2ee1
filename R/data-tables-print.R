#' @export
print.cumau_estimates <- function(x, ..., digits = 4L) {
  memory <- current_memory(x)
  shown <- as_estimates(x, NULL)
  if (is.null(memory) || nrow(x) == 0L) {
    print(shown, ..., digits = digits)
    return(print_remarks(x))
  }
  measure <- measures[[memory$measure]]
  writeLines(wrap(paste0(
    "Estimates of the ",
    estimate_label(memory$measure),
    ": ",
    memory$arms[["treated"]],
    if (measure$is_ratio) " over " else " minus ",
    memory$arms[["control"]],
    " (control)"
  )))
  if (measure$is_ratio) {
    shown[[measure$label]] <- exp(shown$estimate)
  }
  print(shown, ..., digits = digits)
  print_lines(x, format_arm_counts(memory$counts, memory$arms))
  print_remarks(x)
}

print_remarks <- function(table) {
  assumed <- attr(table, "assumed")
  blocks <- c(
    if (length(assumed) > 0L) paragraphs(paste(c("Assumed:", assumed), collapse = " ")),
    caution_blocks(attr(table, "cautions"))
  )
  if (length(blocks) > 0L) {
    writeLines("")
    print_blocks(table, blocks)
  }
  invisible(table)
}

format_arm_counts <- function(counts, arms) {
  if (anyNA(counts$patients)) {
    return(character())
  }
  columns <- arm_count_columns(counts, arms)
  c(
    "",
    if (anyNA(counts$events)) "Patients:" else "Events / patients:",
    format_table(columns, left = length(columns) - 2L)
  )
}

# The columns that identify a row, and then one for each arm.
arm_count_columns <- function(counts, arms) {
  cells <- paste0(
    if (!anyNA(counts$events)) paste0(format_count(counts$events), " / "),
    format_count(counts$patients)
  )
  is_control <- c(TRUE, FALSE)
  keys <- counts[is_control, intersect(c("look", "subgroup"), names(counts)), drop = FALSE]
  c(lapply(keys, as.character), stats::setNames(list(cells[is_control], cells[!is_control]), arms))
}
