# Tables of estimates, which remember what was estimated and from whom.

# `keys` are the columns that identify a row, and each of `fits` has a row's `estimate`, `se`,
# `counts` and `df`. `assumed` are sentences, and `more` further columns.
estimate_table <- function(keys, fits, measure, arms, assumed, more = NULL) {
  by_arm <- function(name) vapply(fits, function(fit) as.double(fit$counts[[name]]), double(2L))
  rows <- new_table(c(
    keys,
    list(
      estimate = vapply(fits, `[[`, 0, "estimate", USE.NAMES = FALSE),
      se = vapply(fits, `[[`, 0, "se", USE.NAMES = FALSE),
      n = as.integer(colSums(by_arm("n")))
    ),
    more
  ))
  counts <- new_table(c(
    lapply(keys, rep, each = 2L),
    list(
      arm = rep(unname(arms), length(fits)),
      patients = as.integer(by_arm("n")),
      events = as.vector(by_arm("events"))
    )
  ))
  original <- rows[setdiff(names(rows), guard_fields)]
  memory <- list(measure = measure, arms = arms, counts = counts, original = original)
  memory$df <- if (is.null(more$df)) vapply(fits, `[[`, 0, "df", USE.NAMES = FALSE)
  alone <- lapply(fits, `[[`, "alone")
  memory$alone <- if (any(lengths(alone) > 0L)) unname(alone)
  as_estimates(rows, c(memory, list(assumed = assumed)))
}

# The table that `code` makes, with whatever was said meanwhile.
with_table_cautions <- function(code) {
  made <- collect_cautions(code)
  attr(made$value, "cautions") <- made$cautions
  made$value
}

# `original` holds the rows as they were made. Each has two rows of `counts`, its `df` unless that
# is a column, and any estimate from its stage `alone`. The `remarks` are sentences, which no edit
# makes untrue, and which older tables lack.
remarks <- c("assumed", "cautions", "analysed")
remembered <- c("measure", "arms", "counts", "original", "df", "alone", remarks)

# The remarks of several tables together. Pieces of one table share theirs.
joint_remarks <- function(tables) {
  lapply(stats::setNames(nm = remarks), function(name) {
    unique(unlist(lapply(tables, attr, name, exact = TRUE), use.names = FALSE))
  })
}

# What a table remembers whatever its rows.
lasting_memory <- function(table) {
  attributes(table)[c("measure", "arms", remarks)]
}

as_estimates <- function(table, memory) {
  for (name in remembered) {
    attr(table, name) <- memory[[name]]
  }
  remembers <- length(unlist(memory[c("measure", remarks)])) > 0L
  class(table) <- c(if (remembers) "cumau_estimates", "data.frame")
  table
}

# What a table remembers about the rows that it has now. Once one is edited, or comes from
# elsewhere, that is `NULL`: there are too many ways to change a data frame to follow each.
current_memory <- function(table) {
  memory <- attributes(table)[remembered]
  original <- memory[["original"]]
  if (is.null(original) || !all(names(original) %in% names(table))) {
    return(NULL)
  }
  as_rows <- function(x) do.call(Map, c(list(list), unname(as.list(x)[names(original)])))
  original_rows <- as_rows(original)
  find <- function(row) {
    found <- which(vapply(original_rows, identical, NA, row))
    if (length(found) == 1L) found else NA_integer_
  }
  index <- vapply(as_rows(table), find, 0L, USE.NAMES = FALSE)
  if (anyNA(index)) {
    return(NULL)
  }
  memory$original <- new_table(lapply(original, `[`, index))
  memory$df <- memory[["df"]][index]
  memory$alone <- memory[["alone"]][index]
  memory$counts <- new_table(lapply(memory$counts, `[`, rep(2L * index, each = 2L) - 1:0))
  memory
}

#' @export
`[.cumau_estimates` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) {
    return(part)
  }
  part <- as_estimates(part, attributes(x))
  as_estimates(part, current_memory(part) %||% lasting_memory(x))
}

#' @export
rbind.cumau_estimates <- function(...) {
  tables <- Filter(function(x) inherits(x, "cumau_estimates"), list(...))
  memories <- lapply(tables, function(x) current_memory(x) %||% lasting_memory(x))
  collect <- function(name) lapply(memories, `[[`, name)
  shared <- function(name) if (length(unique(collect(name))) == 1L) memories[[1L]][[name]]
  # Several measures are kept as they are, for `cumau_ci()` to refuse.
  memory <- list(measure = unique(unlist(collect("measure"))), arms = shared("arms"))
  is_alike <- length(memory$measure) == 1L && !is.null(memory$arms)
  if (is_alike && length(unique(lapply(collect("original"), names))) == 1L) {
    memory$counts <- do.call(rbind, unname(collect("counts")))
    memory$original <- do.call(rbind, unname(collect("original")))
    memory$df <- if (all(lengths(collect("df")) > 0L)) unlist(collect("df"), use.names = FALSE)
  }
  rows <- do.call(rbind.data.frame, with_same_guard(list(...)))
  as_estimates(rows, c(memory, joint_remarks(list(...))))
}

# Older tables, and those typed by hand, lack the guard's columns.
with_same_guard <- function(tables) {
  is_table <- vapply(tables, is.data.frame, NA)
  wanted <- intersect(guard_fields, unlist(lapply(tables[is_table], names)))
  pad <- function(table) {
    replace(table, setdiff(wanted, names(table)), list(rep(NA_real_, nrow(table))))
  }
  replace(tables, is_table, lapply(tables[is_table], pad))
}

# So that `cbind(look = 1, estimates)` keeps the scale.
#' @export
cbind.cumau_estimates <- function(...) {
  tables <- Filter(function(x) inherits(x, "cumau_estimates"), list(...))
  memory <- if (length(tables) == 1L) attributes(tables[[1L]])
  as_estimates(cbind.data.frame(...), c(joint_remarks(list(...)), memory))
}
