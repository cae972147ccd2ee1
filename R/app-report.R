# The page's reports are the package's templates, with the page's code as their `trial` chunk.

report_formats <- list(
  word = list(label = "Word", extension = "docx"),
  # R Markdown would have every reader's browser fetch MathJax from another host.
  html = list(label = "HTML", extension = "html", options = list(mathjax = NULL))
)

# Code is deparsed, so each string is on one line with its quotes, and cannot end the chunk.
report_source <- function(template, code) {
  skeleton <- file.path("rmarkdown", "templates", template, "skeleton", "skeleton.Rmd")
  lines <- readLines(system.file(skeleton, package = "cumau", mustWork = TRUE), encoding = "UTF-8")
  first_after <- function(line, pattern) line + grep(pattern, lines[-seq_len(line)])[[1L]]
  opening <- first_after(1L, "^```[{]r trial[,}]")
  closing <- first_after(opening, "^```$")
  warning <- first_after(1L, "^[*][*]This is a template")
  lines[warning:(first_after(warning, "^$") - 1L)] <- ""
  kept <- setdiff(seq_along(lines), (opening + 1L):(closing - 1L))
  append(lines[kept], code_lines(code), match(opening, kept))
}

# For a worker. `contents` has the `code`, and the `file` that the code reads, if any.
write_report <- function(template, contents, format, destination) {
  source <- file.path(withr::local_tempdir(), "report.Rmd")
  write_utf8(report_source(template, contents$code), source)
  knitr::opts_hooks$set(label = function(options) {
    labels <- knitr::all_labels()
    cat(match(options$label, labels), "/", length(labels) + 1L, "\n", sep = "")
    options
  })
  rendered <- rmarkdown::render(
    source,
    paste0(format, "_document"),
    output_options = report_formats[[format]]$options,
    envir = rlang::env(globalenv(), file = contents$file),
    quiet = TRUE
  )
  if (!file.copy(rendered, destination, overwrite = TRUE)) {
    abort_cumau("The report could not be saved. The server's disk may be full.")
  }
  destination
}
