# The page's reports are the package's templates, with the page's code as their `trial` chunk.

report_formats <- list(
  word = list(label = "Word", extension = "docx"),
  # R Markdown would have every reader's browser fetch MathJax from another host.
  html = list(label = "HTML", extension = "html", options = list(mathjax = NULL))
)

# Code is deparsed, so each string is on one line with its quotes, and cannot end the chunk. The
# `note`, which holds no user's text, takes the place of the template's warning.
report_source <- function(template, code, note) {
  skeleton <- file.path("rmarkdown", "templates", template, "skeleton", "skeleton.Rmd")
  lines <- readLines(system.file(skeleton, package = "cumau", mustWork = TRUE), encoding = "UTF-8")
  first_after <- function(line, pattern) line + grep(pattern, lines[-seq_len(line)])[[1L]]
  opening <- first_after(1L, "^```[{]r trial[,}]")
  closing <- first_after(opening, "^```$")
  warning <- first_after(1L, "^[*][*]This is a template")
  lines[warning:(first_after(warning, "^$") - 1L)] <- ""
  lines[[warning]] <- paste(note, collapse = " ")
  kept <- setdiff(seq_along(lines), (opening + 1L):(closing - 1L))
  append(lines[kept], code_lines(code), match(opening, kept))
}

# `contents` has the `code` and the `note`. `file` is the path of the data that it reads, if any.
write_report <- function(template, contents, format, destination, folder, file = NULL) {
  work <- tempfile("report-", folder)
  dir.create(work)
  withr::defer(unlink(work, recursive = TRUE))
  source <- file.path(work, "report.Rmd")
  write_utf8(report_source(template, contents$code, contents$note), source)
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
