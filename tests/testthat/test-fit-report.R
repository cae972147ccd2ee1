skip_if_not_installed("rmarkdown")
skip_if_not(rmarkdown::pandoc_available(), "pandoc is missing")

render_in <- function(folder, lines, format, envir = new.env()) {
  source <- file.path(folder, "report.Rmd")
  writeLines(lines, source)
  rmarkdown::render(source, format, quiet = TRUE, envir = envir)
}

test_that("reports render as headings and tables, in which users' names stay text", {
  names <- c("<b>*a*</b> | $x$ \\[1\\]", "_b_ `c` [d](e) @f -- {g} &amp; \"h\" http://i ~j~ ^k^")
  design <- paper_design(prevalence = stats::setNames(c(0.5, 0.5), names))
  objects <- list2env(list(
    fit = cumau_ci(design, c(2, 2), c(1, 1)),
    simulation = simulate_trials(design, c(1, 0), 100, seed = 1)
  ))
  lines <- c(
    "---",
    "title: Report",
    "---",
    "```{r, echo = FALSE}",
    "summary(fit)",
    "simulation",
    "```"
  )
  folder <- withr::local_tempdir()
  for (format in c("html_fragment", "word_document")) {
    # Pandoc's own view of the finished document.
    tree <- file.path(folder, "tree.json")
    rmarkdown::pandoc_convert(render_in(folder, lines, format, objects), "native", output = tree)
    elements <- unlist(strsplit(readLines(tree), "[^A-Za-z]+"))
    expect_identical(sum(elements == "Table"), 7L)
    expect_identical(sum(elements == "Header"), 9L)
    markup <- c(
      "Emph",
      "Strong",
      "Math",
      "Code",
      "CodeBlock",
      "Link",
      "Cite",
      "Subscript",
      "RawInline"
    )
    expect_identical(intersect(elements, markup), character())
  }
  plain <- file.path(folder, "plain.txt")
  rmarkdown::pandoc_convert(
    file.path(folder, "report.docx"),
    "plain",
    output = plain,
    options = "--wrap=none"
  )
  expect_match(
    readLines(plain),
    paste0(names[[1L]], " = 1, ", names[[2L]], " = 0"),
    fixed = TRUE,
    all = FALSE
  )
})

test_that("the report template renders", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  folder <- withr::local_tempdir()
  skeleton <- system.file("rmarkdown/templates/estimation/skeleton/skeleton.Rmd", package = "cumau")
  page <- readLines(render_in(folder, readLines(skeleton), "html_fragment"))
  for (text in c(
    "Rules as planned",
    "Analysed",
    "Events / patients",
    "Bias",
    "Assumptions",
    "base R"
  )) {
    expect_match(page, text, fixed = TRUE, all = FALSE)
  }
  expect_identical(grep("Warning|>NA<", page, value = TRUE), character())
})
