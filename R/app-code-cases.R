# Typed cases. They stay strings in the code, and become formulas with no variables in reach, which
# the rule parser reads and nothing evaluates.

# A list of each look's lines, or of the lines for all looks.
cases_by_look <- function(text) {
  lines <- sub(",$", "", typed_lines(text))
  is_title <- grepl("^look *[0-9]+ *:$", lines, ignore.case = TRUE)
  if (all(is_title)) {
    need_answer("cases", "Write at least one case, such as z(full) > 0 ~ full.")
  }
  look <- cumsum(is_title)
  numbers <- as.double(gsub("[^0-9]", "", lines[is_title]))
  if (any(is_title) && !identical(as.double(unique(look[!is_title])), numbers)) {
    abort_field("cases", "Start with \u201cLook 1:\u201d, and give each look in turn its cases.")
  }
  unname(split(lines[!is_title], look[!is_title]))
}

cases_call <- function(lines, subgroups) {
  built_in <- "^rule_(futility|each|best_z|contrast|nested)[(](.*)[)]$"
  if (length(lines) == 1L && grepl(built_in, lines)) {
    threshold <- typed_number(sub(built_in, "\\2", lines), "cases")
    return(call(sub(built_in, "rule_\\1", lines), threshold))
  }
  lapply(lines, check_case_syntax)
  rule <- bquote(do.call(rule_cases, lapply(.(lines), stats::as.formula, env = emptyenv())))
  # Tried by themselves, so that whatever is wrong with them is said beside them.
  shares <- stats::setNames(rep(1 / length(subgroups), length(subgroups)), subgroups)
  tryCatch(
    silently(enrichment_design(shares, eval(rule, topenv()))),
    cumau_error = function(problem) {
      words <- condition_lines(problem)
      # There are no variables here to advise on.
      advice <- "( Any other name| Compute any other)[^.]*[.]"
      restate("cases", gsub(advice, "", paste(words, collapse = " ")))
    }
  )
  rule
}

check_case_syntax <- function(line) {
  case <- tryCatch(str2lang(line), error = function(unparsed) NULL)
  if (!is.call(case) || !identical(case[[1L]], quote(`~`)) || length(case) != 3L) {
    abort_field(
      "cases",
      "{describe(shorten(line, 80L))} is not a case.",
      i = "Write a condition, then ~, then a decision, such as z(full) > 0 ~ full. Put a name with
           spaces or signs between backticks."
    )
  }
}
