layers <- c(
  extendr = 0,
  cumau = 0,
  utils = 1,
  design = 2,
  file = 3,
  data = 4,
  theorem = 5,
  base = 5,
  fit = 6,
  simulation = 7,
  tuning = 8,
  plot = 9,
  app = 10,
  migration = 11
)

skip_unless_source <- function(folder) {
  has_source <- length(list.files(folder, "[.](R|rs)$")) > 0L
  testthat::skip_if_not(has_source, "the source is not beside the tests")
}

test_that("each layer of R calls only those before it", {
  folder <- test_path("..", "..", "R")
  skip_unless_source(folder)
  home <- uses <- list()
  defined <- character()
  for (file in list.files(folder)) {
    for (definition in Filter(is.call, as.list(parse(file.path(folder, file))))) {
      name <- as.character(definition[[2L]])[[1L]]
      defined <- c(defined, if (rlang::is_call(definition, "<-")) name)
      home[[name]] <- layers[[sub("-.*", "", file)]]
      uses[[name]] <- codetools::findGlobals(as.function(list(definition)))
    }
  }
  # A second definition would silently replace the first.
  expect_identical(defined[duplicated(defined)], character())
  upward <- function(name) {
    later <- Filter(function(used) isTRUE(home[[used]] > home[[name]]), uses[[name]])
    sprintf("%s calls %s", name, later)
  }
  expect_identical(unlist(lapply(names(uses), upward)), "check_object calls migrate")
})

test_that("each layer of the core uses only those before it", {
  folder <- test_path("..", "..", "src", "rust", "core", "src")
  skip_unless_source(folder)
  order <- intersect(c("numerics", "law", "solve", "trial", "search"), list.files(folder))
  expect_setequal(list.dirs(folder, full.names = FALSE, recursive = FALSE), order)
  for (i in seq_along(order)[-length(order)]) {
    files <- list.files(file.path(folder, order[[i]]), recursive = TRUE, full.names = TRUE)
    later <- paste0("crate::(", paste(order[-seq_len(i)], collapse = "|"), ")")
    expect_identical(grep(later, unlist(lapply(files, readLines)), value = TRUE), character())
  }
})
