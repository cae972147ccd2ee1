# Which file a table came from, in sentences for a report.

# `found` is as for `finish_table()`, and `missing` has each column's missing cells by spelling.
file_record <- function(file, found, missing) {
  name <- basename(if (rlang::is_named(file)) names(file) else file)
  coded <- lapply(Filter(length, missing), function(counts) counts[!is_missing_text(names(counts))])
  coded <- Filter(length, coded)
  in_column <- function(counts, column) {
    paste0(describe(names(counts)), " in ", column, " (", format_count(sum(counts)), ")")
  }
  c(
    paste0(
      "File: ",
      toString(c(name, found$part)),
      ", with the SHA-256 checksum ",
      cli::hash_file_sha256(normalizePath(file)),
      ". Rows of data: ",
      format_count(length(found$rows)),
      ".",
      format_left_out(unlist(found$left_out))
    ),
    if (length(coded) > 0L) {
      paste0("Read as missing: ", paste(Map(in_column, coded, names(coded)), collapse = "; "), ".")
    }
  )
}

# `counts` are named by their reasons.
format_left_out <- function(counts) {
  counts <- counts[counts > 0L]
  if (length(counts) > 0L) {
    paste0(" Left out: ", paste(format_count(counts), names(counts), collapse = "; "), ".")
  }
}
