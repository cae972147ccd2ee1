# What readxl does not tell of a workbook in Excel's older binary format: see Microsoft's [MS-XLS]
# and, for the container, [MS-CFB].

xls_records <- c(sheet = 0x85, row = 0x208, column = 0x7d, merged = 0xe5, end = 0x0a)

# Each sheet, as `new_sheet()` makes it.
xls_sheets <- function(path) {
  stream <- workbook_stream(readBin(path, "raw", file.size(path)))
  lapply(read_records(stream, 0)$sheet, function(sheet) {
    is_hidden <- as.integer(sheet[[5L]]) %% 4L != 0L
    if (sheet[[6L]] != 0L) {
      return(new_sheet(is_hidden, is_grid = FALSE))
    }
    records <- lapply(read_records(stream, integers(sheet[1:4], 4L)), lapply, integers, 2L)
    rows <- Filter(function(row) bitwAnd(row[[7L]], 0x20) > 0L, records$row)
    columns <- Filter(function(column) bitwAnd(column[[5L]], 1L) > 0L, records$column)
    new_sheet(
      is_hidden,
      is_grid = TRUE,
      hidden_rows = vapply(rows, `[[`, 0L, 1L) + 1L,
      hidden_columns = unlist(lapply(columns, function(x) x[[1L]]:x[[2L]])) + 1L,
      merged = unlist(lapply(records$merged, `[`, -1L)) + 1L
    )
  })
}

integers <- function(bytes, size) {
  readBin(bytes, "integer", length(bytes) %/% size, size, signed = size == 4L, endian = "little")
}

# The bodies of the `xls_records`, by kind, from `offset` to the first end.
read_records <- function(stream, offset) {
  found <- lapply(xls_records, function(code) list())
  repeat {
    stopifnot(offset >= 0, offset + 4 <= length(stream))
    head <- as.integer(stream[offset + 1:4])
    kind <- names(xls_records)[xls_records == head[[1L]] + 256L * head[[2L]]]
    size <- head[[3L]] + 256L * head[[4L]]
    if (identical(kind, "end")) {
      return(found)
    }
    if (length(kind) == 1L) {
      found[[kind]][[length(found[[kind]]) + 1L]] <- stream[offset + 4 + seq_len(size)]
    }
    offset <- offset + 4 + size
  }
}

# The container is a small file system, of sectors that tables chain together.
workbook_stream <- function(bytes) {
  header <- integers(bytes[1:512], 4L)
  as_sectors <- function(bytes, size) matrix(c(bytes, raw(-length(bytes) %% size)), size)
  sectors <- as_sectors(bytes, 2^min(12L, integers(bytes[31:32], 2L)))[, -1L, drop = FALSE]
  listed <- header[20:128]
  more <- header[[18L]]
  for (i in seq_len(min(header[[19L]], ncol(sectors)))) {
    entries <- integers(sectors[, more + 1L], 4L)
    listed <- c(listed, utils::head(entries, -1L))
    more <- entries[[length(entries)]]
  }
  table <- integers(c(sectors[, listed[listed >= 0L] + 1L]), 4L)
  directory <- matrix(follow_chain(sectors, table, header[[13L]]), 128L)
  names <- apply(directory, 2L, function(entry) {
    name <- integers(entry[1:64], 2L)
    tolower(intToUtf8(name[cumprod(name > 0L) == 1]))
  })
  place <- function(entry) integers(directory[117:124, entry], 4L)
  book <- place(stats::na.omit(match(c("workbook", "book"), names))[[1L]])
  # Short streams lie in small sectors, within the first entry's stream.
  if (book[[2L]] < header[[15L]]) {
    small <- as_sectors(follow_chain(sectors, table, place(1L)[[1L]]), 64L)
    follow_chain(small, integers(follow_chain(sectors, table, header[[16L]]), 4L), book[[1L]])
  } else {
    follow_chain(sectors, table, book[[1L]])
  }
}

follow_chain <- function(sectors, table, sector) {
  chain <- integer()
  while (sector >= 0L && length(chain) < ncol(sectors)) {
    chain[[length(chain) + 1L]] <- sector + 1L
    sector <- table[[sector + 1L]]
  }
  c(sectors[, chain])
}
