# A report is a list of blocks, which the console shows as text and knitr as Markdown. Blocks hold
# plain text only, so that users' names never become markup. Each maker returns a list, to join
# with `c()`.

new_block <- function(type, content, ...) {
  if (length(content) > 0L) list(list(type = type, content = content, ...))
}

heading <- function(text, depth = 1L) new_block("heading", text, depth = depth)
paragraphs <- function(text) new_block("paragraphs", text)
bullets <- function(text) new_block("bullets", text)
numbered <- function(text) new_block("numbered", text)
# As `format_table()` takes it.
table_block <- function(columns, left = 1L) new_block("table", columns, left = left)
# Markdown sets all blocks apart anyway.
blank_line <- function() new_block("blank", "")

join_blocks <- function(parts) {
  unlist(unname(parts), recursive = FALSE)
}

print_blocks <- function(x, blocks) {
  as_text <- function(block) {
    content <- block$content
    switch(
      block$type,
      heading = c("", wrap(content)),
      paragraphs = wrap(content),
      bullets = wrap(paste("-", content), 0L, 2L),
      numbered = wrap(paste0(seq_along(content), ". ", content), 2L, 5L),
      table = format_table(content, block$left),
      blank = ""
    )
  }
  lines <- unlist(lapply(blocks, as_text))
  print_lines(x, lines[cumsum(nzchar(lines)) > 0L])
}

knit_blocks <- function(blocks) {
  as_markdown <- function(block) {
    text <- if (block$type != "table") escape_markdown(in_plain_words(block$content))
    lines <- switch(
      block$type,
      heading = paste(strrep("#", 2L + block$depth), text),
      paragraphs = paste(text, collapse = "\n\n"),
      bullets = paste("-", text),
      numbered = paste0(seq_along(text), ". ", text),
      table = markdown_table(block$content, block$left)
    )
    c(lines, "")
  }
  knitr::asis_output(paste(c("", "", unlist(lapply(blocks, as_markdown)), ""), collapse = "\n"))
}

markdown_table <- function(columns, left) {
  columns[[1L]] <- without_repeats(columns[[1L]])
  cells <- do.call(
    cbind,
    lapply(columns, function(text) sub("^ ", "&emsp;", escape_markdown(text)))
  )
  # Pandoc shares out a wide table's width as these rules do.
  texts <- Map(c, names(columns), columns)
  widths <- pmin(vapply(texts, function(text) max(text_width(text)), 0L), 30L) + 3L
  dashes <- strrep("-", if (knitr::pandoc_to("docx")) word_widths(texts, widths) else widths)
  rules <- ifelse(seq_along(columns) <= left, paste0(":", dashes), paste0(dashes, ":"))
  rows <- rbind(escape_markdown(names(columns)), rules, cells)
  paste("|", apply(rows, 1L, paste, collapse = " | "), "|")
}

# The digits that fit in a line of a Word page, in the wide typeface that LibreOffice may fall back
# on. A cell's margins count as two.
word_line <- 62

# Pandoc gives a narrow table equal columns, too small for an interval, so every table counts as
# wide. Each column gets room for what must not break, and the rest goes as it is `wanted`.
word_widths <- function(texts, wanted) {
  whole <- function(text) {
    pieces <- unlist(strsplit(gsub(interval_space, "\\1_", text, perl = TRUE), " ", fixed = TRUE))
    has_interval <- any(grepl(interval_space, text, perl = TRUE))
    widest <- max(0, text_width(pieces) + 0.3 * nchar(gsub("[^A-Z]", "", pieces)))
    2 + if (has_interval) widest else min(widest, 13)
  }
  needed <- vapply(texts, whole, 0)
  more <- pmax(wanted - needed, 1)
  round(3 * (needed + max(0, word_line - sum(needed)) * more / sum(more)))
}

interval_space <- "(?<!\\w)([(]-?(?:Inf|[0-9][-+.0-9e]*),) (?=-?(?:Inf|[0-9][-+.0-9e]*)[)])"

# Entities mean the same in every dialect, whereas R Markdown reads `\[` as the start of a formula.
escape_markdown <- function(text) {
  special <- gregexpr("[][\\\\`*_{}<>#|$~^&@\"']|-(?=-)|\\.(?=\\.)|:(?=\\S)", text, perl = TRUE)
  as_entities <- function(marks) sprintf("&#%d;", utf8ToInt(paste(marks, collapse = "")))
  regmatches(text, special) <- lapply(regmatches(text, special), as_entities)
  gsub(interval_space, "\\1&nbsp;", text, perl = TRUE)
}
