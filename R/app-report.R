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
  dropped <- c((opening + 1L):(closing - 1L), warning:first_after(warning, "^$"))
  kept <- setdiff(seq_along(lines), dropped)
  append(lines[kept], c(reader_lines(code), code_lines(code)), match(opening, kept))
}

# `file` is the path of the data that `code` reads, if any.
write_report <- function(template, code, format, destination, folder, file = NULL) {
  work <- tempfile("report-", folder)
  dir.create(work)
  withr::defer(unlink(work, recursive = TRUE))
  source <- file.path(work, "report.Rmd")
  write_utf8(report_source(template, code), source)
  # A template may set these, and the next visitor must not inherit them.
  withr::local_options(cli.progress_show_after = getOption("cli.progress_show_after"))
  withr::local_preserve_seed()
  rendered <- rmarkdown::render(
    source,
    paste0(format, "_document"),
    output_options = report_formats[[format]]$options,
    envir = rlang::env(globalenv(), file = file),
    quiet = TRUE
  )
  file.copy(rendered, destination, overwrite = TRUE)
}
