# The R script that repeats what the page shows.

# `parts` are lists of calls, named by what they do. `file` is the name of the data file, if any.
script_lines <- function(parts, file = NULL) {
  parts <- Filter(length, parts)
  section <- function(title, lines) {
    if (length(lines) > 0L) c("", paste("#", title, "----"), "", lines)
  }
  c(
    paste0("# Written by the page of cumau ", utils::packageVersion("cumau"), ", in UTF-8."),
    if (!is.null(file)) "# Run it in the folder that holds the data file.",
    "",
    "library(cumau)",
    if (!is.null(file)) code_lines(list(assignment("file", file))),
    unlist(Map(section, names(parts), lapply(parts, code_lines)), use.names = FALSE)
  )
}

# Each of these steps, and then a line that prints what it made.
with_printing <- function(code) {
  unlist(lapply(code, function(step) list(step, call("print", step[[2L]]))))
}

write_utf8 <- function(lines, path) {
  writeLines(enc2utf8(lines), path, useBytes = TRUE)
}
