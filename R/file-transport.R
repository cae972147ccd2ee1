# A SAS transport file is records of 80 bytes, and may hold several tables. haven would read all as
# the first, and as far as the file happens to go.

# One table's `name`, and the `bytes` of a file that holds only that.
transport_member <- function(path, reading) {
  bytes <- readBin(path, "raw", file.size(path))
  starts <- header_records(bytes, "MEMB")
  if (length(bytes) %% 80L != 0L || length(starts) == 0L) {
    abort_damaged_sas()
  }
  # Files that were joined end to end keep their own first records.
  bounds <- c(sort(c(starts, header_records(bytes, "LIB"))), length(bytes))
  members <- lapply(starts, function(start) bytes[(start + 1L):min(bounds[bounds > start])])
  lapply(members, check_whole_member)
  names <- make.unique(vapply(members, member_name, ""), " ")
  labels <- stats::setNames(nm = names)
  position <- choose_part(reading, labels, seq_along(names), seq_along(names), "table")
  tell_of_other_parts(labels, position, seq_along(names), "table")
  list(name = names[[position]], bytes = c(bytes[1:240], members[[position]]))
}

# The number of bytes before each header whose kind starts so.
header_records <- function(bytes, kind) {
  before <- grepRaw(paste0("HEADER RECORD*******", kind), bytes, fixed = TRUE, all = TRUE) - 1L
  before[before %% 80L == 0L]
}

record_text <- function(bytes) {
  trimws(rawToChar(replace(bytes, bytes < 32L | bytes > 126L, charToRaw(" "))))
}

member_name <- function(member) {
  is_version_8 <- record_text(member[21:28]) == "MEMBV8"
  record_text(member[168L + seq_len(if (is_version_8) 32L else 8L)])
}

# After its last whole row, a table has only the blanks that fill that record.
check_whole_member <- function(member) {
  number <- function(positions) strtoi(record_text(member[positions]), 10L)
  first_row <- header_records(member, "OBS")[1L] + 80L
  columns <- number(320L + 54:58)
  entry <- number(75:78)
  if (anyNA(c(first_row, columns, entry)) || columns < 1L) {
    abort_damaged_sas()
  }
  widths <- 400L + entry * (seq_len(columns) - 1L) + 5L
  width <- max(1, sum(256 * as.integer(member[widths]) + as.integer(member[widths + 1L])))
  size <- length(member) - first_row
  rest <- utils::tail(member, size %% width)
  # Version 8 may state its number of rows.
  is_short <- isTRUE(number(first_row - 80L + 49:63) > size %/% width)
  if (is_short || length(rest) >= 80L || any(rest != charToRaw(" "))) {
    abort_damaged_sas()
  }
}
