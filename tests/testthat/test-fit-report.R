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
    expect_identical(sum(elements == "Table"), 9L)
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

test_that("in Word, an interval cannot break, and its column has room for it", {
  skip_if_not_installed("xml2")
  fit <- cumau_ci(paper_design(), c(2, 2), c(-1, -1))
  folder <- withr::local_tempdir()
  lines <- c("```{r, echo = FALSE}", "summary(fit, sections = 'result')", "```")
  report <- render_in(folder, lines, "word_document", list2env(list(fit = fit)))
  document <- xml2::read_xml(utils::unzip(report, "word/document.xml", exdir = folder))
  intervals <- xml2::xml_text(xml2::xml_find_all(document, "//w:tr/w:tc[4]"))[-1L]
  expect_match(intervals, "^[(][-.0-9]+,\u00a0[-.0-9]+[)]$")
  twips <- as.double(xml2::xml_attr(xml2::xml_find_all(document, "//w:gridCol"), "w"))
  expect_gte(word_line * twips[[4L]] / sum(twips), max(nchar(intervals)) + 1)
})

# A template's page, with these lines in place of its `trial` chunk.
render_template <- function(name, trial = NULL) {
  path <- file.path("rmarkdown/templates", name, "skeleton/skeleton.Rmd")
  lines <- readLines(system.file(path, package = "cumau"))
  if (!is.null(trial)) {
    from <- grep("^```\\{r trial", lines)
    lines <- c(lines[1:from], trial, lines[-seq_len(from + match("```", lines[-(1:from)]) - 1L)])
  }
  page <- readLines(render_in(withr::local_tempdir(), lines, "html_fragment"))
  gsub("\\s+", " ", gsub("<img[^>]*>", "FIGURE", paste(page, collapse = " ")))
}

test_that("the report goes from patients to a verdict, its interval, a figure and the course", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  page <- render_template("estimation")
  expect_match(
    page,
    "succeeded in positive.*Overall.*FIGURE.*Course of.*Rules as.*Appendix.*Bias.*base R"
  )
  expect_no_match(page, "Warning|>NA<")
})

test_that("the report keeps a hidden chunk's warnings, and needs no sigma", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  page <- render_template(
    "estimation",
    c(
      "patients <- data.frame(id = 1:40, g = '<i>a</i>', arm = 0:1, y = sin(1:80))",
      "patients$look <- rep(1:2, each = 40)",
      "looks <- look_estimates(y ~ arm, transform(patients, usubjid = id), 'g', 'look')",
      "design <- enrichment_design(c(`<i>a</i>` = 1), rule_each(-9), sizes = c(40, 80))",
      "analysis <- list(population = list(`<i>b</i>` = c(`<i>a</i>` = 1)))",
      "scenarios <- 0"
    )
  )
  expect_match(page, "Cautions.*usubjid.*FIGURE.*No trials were simulated")
  expect_no_match(page, "<i>", fixed = TRUE)
})

test_that("the simulation report has each of its parts", {
  skip_on_cran()
  skip_if_not_installed("ggplot2")
  page <- render_template(
    "simulation",
    c(
      "design <- enrichment_design(1, sizes = c(50, 100), sigma = 1, efficacy = c(2.797, 1.977))",
      "scenarios <- rbind(0.5, 0); analysis <- list(); nsim <- 500; seed <- 7; power <- 0.8"
    )
  )
  parts <- c(
    "Boundaries",
    "every claim is false",
    "Example 3",
    "Fixed trial.*126",
    "Power %",
    "Bias"
  )
  expect_match(page, paste(c(parts, "seed 7.*rbind"), collapse = ".*"))
  expect_match(page, "worst case.*2[.][45].* [(]0[.]0")
  expect_no_match(page, "Warning|>NA<")
})
