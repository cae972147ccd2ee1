test_that("no caution reaches a report with the name of an argument", {
  is_caution <- function(x) rlang::is_call(x, c("warn_cumau", "inform_cumau", "warn_doubt"))
  templates_in <- function(x, is_inside = FALSE) {
    if (is.call(x)) {
      unlist(lapply(
        Filter(Negate(rlang::is_missing), as.list(x)),
        templates_in,
        is_inside || is_caution(x)
      ))
    } else if (is.character(x) && is_inside) {
      x
    }
  }
  functions <- Filter(is.function, as.list(asNamespace("cumau")))
  text <- squished(unlist(lapply(functions, function(f) templates_in(body(f))), use.names = FALSE))
  text <- gsub("[{][.](arg|code) ([^{}]*)[}]", "`\\2`", gsub("= [{]look[}]", "= 2", text))
  text <- gsub("[{][.]fn (\\w+)[}]", "`\\1()`", text)
  arguments <- unique(unlist(lapply(functions[getNamespaceExports("cumau")], function(f) {
    if (!is.null(f)) names(formals(f))
  })))
  pattern <- paste0("`(", paste(arguments, collapse = "|"), ")( = [^`]*)?`|\\w[(][)]")
  expect_gt(sum(grepl(pattern, text)), 20L)
  expect_identical(grep(pattern, in_plain_words(text), value = TRUE), character())
})

test_that("a report and the page have words where the console has code", {
  caution <- "It is wide. `conditioning = \"cumulative\"` uses all of it, as `futility` does not."
  plain <- "It is wide. Cumulative conditioning uses all of it, as the boundary for futility does"
  expect_match(knit_blocks(bullets(caution)), plain, fixed = TRUE)
  expect_match(in_page_words(caution), "Cumulative conditioning .* .Boundaries for futility")
  expect_identical(in_plain_words("if `my group` > 0"), "if `my group` > 0")
})
