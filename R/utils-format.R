# Numbers, paragraphs and tables as plain text for an 80-column screen.

screen_width <- 80L

print_lines <- function(x, lines) {
  writeLines(trimws(lines, "right"))
  invisible(x)
}

wrap <- function(paragraphs, indent = 0L, exdent = indent) {
  lines <- strwrap(paragraphs, screen_width, indent, exdent)
  unlist(lapply(lines, break_line))
}

# A name can be wider than the screen, with no space to wrap at.
break_line <- function(line) {
  if (text_width(line) <= screen_width) {
    return(line)
  }
  head <- strtrim(line, screen_width)
  c(head, break_line(substring(line, nchar(head) + 1L)))
}

text_width <- function(text) {
  nchar(text, type = "width")
}

shorten <- function(text, width = 200L) {
  if (nchar(text) > width) paste0(substr(text, 1L, width), "...") else text
}

format_count <- function(x) {
  vapply(x, format, "", big.mark = ",", decimal.mark = ".", scientific = FALSE)
}

format_whole <- function(x, otherwise = "-") {
  ifelse(is.na(x), otherwise, format_count(round(as.double(x))))
}

format_tenths <- function(x) {
  ifelse(is.na(x), "-", sprintf("%.1f", x))
}

# A number that the user gave, in full.
format_constant <- function(x) {
  sprintf("%.10g", x + 0)
}

format_statistic <- function(x) {
  sprintf("%.6g", x + 0)
}

# As people write it: to three digits, or four if that is exact.
format_rounded <- function(x) {
  is_exact <- abs(signif(x, 4L) - x) <= 1e-9 * abs(x)
  format_constant(ifelse(is_exact %in% TRUE, signif(x, 4L), signif(x, 3L)))
}

format_share <- function(share) {
  paste0(format_rounded(100 * share), "%")
}

format_values <- function(values, format_number) {
  toString(paste(names(values), "=", format_number(values)))
}

# Values on the scale of an effect, to about three digits of an interval's width.
format_effect <- function(x, se) {
  decimals <- max(0, 2 - floor(log10(4 * min(se))))
  # Adding zero turns a rounded -0 into 0.
  fixed <- sprintf("%.*f", as.integer(min(decimals, 20)), round(x, decimals) + 0)
  ifelse(nchar(fixed) > 10L, sprintf("%.*e", scientific_decimals(x, decimals), x), fixed)
}

scientific_decimals <- function(x, decimals) {
  as.integer(pmin(5, pmax(2, decimals + floor(log10(abs(x))), na.rm = TRUE)))
}

format_interval <- function(low, high, format_number) {
  paste0("(", format_number(low), ", ", format_number(high), ")")
}

format_p_value <- function(p) {
  ifelse(p < 1e-4, "<0.0001", sprintf("%.4f", p))
}

pad <- function(text, width, side) {
  spaces <- strrep(" ", pmax(0L, width - text_width(text)))
  if (side == "left") paste0(text, spaces) else paste0(spaces, text)
}

# A table from named columns of text. The first column labels the rows: a repeated label is shown
# once, and a long one gets a line of its own. The first `left` columns are aligned left, and
# columns that do not fit the screen continue below.
format_table <- function(columns, left = 1L) {
  labels <- c(names(columns)[[1L]], without_repeats(columns[[1L]]))
  is_long <- text_width(labels) > 22L
  stub <- pad(ifelse(is_long, "", labels), max(text_width(labels[!is_long])), "left")
  cells <- lapply(seq_along(columns)[-1L], function(i) {
    text <- c(names(columns)[[i]], columns[[i]])
    paste0("  ", pad(text, max(text_width(text)), if (i <= left) "left" else "right"))
  })
  widths <- vapply(cells, function(text) text_width(text[[1L]]), 0L)
  format_block <- function(block) {
    rows <- do.call(paste0, c(list(stub), block))
    c(
      "",
      unlist(Map(
        function(row, label, long) c(if (long) wrap(label), break_line(row)),
        rows,
        labels,
        is_long
      ))
    )
  }
  blocks <- split(cells, pack_columns(widths, screen_width - text_width(stub[[1L]])))
  unlist(lapply(blocks, format_block), use.names = FALSE)[-1L]
}

without_repeats <- function(labels) {
  replace(labels, c(FALSE, labels[-1L] == labels[-length(labels)]), "")
}

# The block in which each column lands, when blocks are filled up to `room`.
pack_columns <- function(widths, room) {
  filled <- Reduce(
    function(used, width) if (used + width > room) width else used + width,
    widths,
    accumulate = TRUE
  )
  cumsum(filled == widths)
}

format_z <- function(z) {
  ifelse(is.finite(z), sprintf("%.3f", z + 0), "-")
}

and_list <- function(words) {
  last <- length(words)
  paste(c(if (last > 1L) toString(words[-last]), words[[last]]), collapse = " and ")
}

capitalise <- function(text) {
  paste0(toupper(substr(text, 1L, 1L)), substring(text, 2L))
}

with_se <- function(estimate, se, scale) {
  paste0(format_effect(estimate, scale), " (", format_effect(se, scale), ")")
}
