# A visitor's settings, and their file. Raise the version when a setting changes its meaning, and go
# on reading the older ones: tests/testthat/saved holds a file of each version.

settings_format <- "cumau settings"
settings_version <- 2L
max_settings_bytes <- 2^20

complete_settings <- function(settings) {
  complete <- lapply(page_fields(), `[[`, "default")
  complete[names(settings)] <- settings
  complete
}

is_setting <- function(value, field) {
  is.character(value) &&
    (length(value) == 1L || field$type == "checkboxes") &&
    all(!is.na(value) & validUTF8(value))
}

# All that one visit holds. Its `jobs` and `folder` end with the visit, as do Shiny's own uploads.
new_visit <- function(session, settings) {
  visit <- new.env()
  visit$settings <- do.call(shiny::reactiveValues, complete_settings(settings))
  visit$file <- shiny::reactiveVal()
  visit$folder <- tempfile("cumau-visit-")
  dir.create(visit$folder, mode = "0700")
  session$onSessionEnded(function() {
    lapply(visit$jobs, function(job) job$end())
    unlink(visit$folder, recursive = TRUE)
  })
  visit
}

use_settings <- function(visit, settings) {
  for (id in names(settings)) {
    visit$settings[[id]] <- settings[[id]]
  }
}

# Their answers are about the file that comes next, and never about an example's.
load_settings <- function(visit, settings) {
  use_settings(visit, settings)
  visit$awaits_file <- settings$source == "file"
  if (!is.null(visit$file()$example)) use_file(visit, NULL)
}

# `file` has a `name`, a `path` and perhaps the name of its `example`, or is `NULL`.
use_file <- function(visit, file) {
  unlink(setdiff(visit$file()$path, file$path))
  visit$file(file)
}

settings_json <- function(settings) {
  fields <- page_fields()
  is_unset <- function(id) identical(settings[[id]], "") && fields[[id]]$default == ""
  as_value <- function(id) {
    if (fields[[id]]$type == "checkboxes") I(settings[[id]]) else settings[[id]]
  }
  file <- list(
    format = settings_format,
    version = settings_version,
    written_by = paste("cumau", utils::packageVersion("cumau")),
    settings = lapply(stats::setNames(nm = Filter(Negate(is_unset), names(fields))), as_value)
  )
  jsonlite::toJSON(file, auto_unbox = TRUE, pretty = TRUE)
}

read_settings <- function(path) {
  encoding <- wide_encoding(readBin(path, "raw", 4096L)) %||% "UTF-8"
  parse_settings(if (file.size(path) <= max_settings_bytes) read_text(path, encoding) else "")
}

parse_settings <- function(json) {
  file <- tryCatch(jsonlite::parse_json(json), error = function(unparsed) NULL)
  is_ours <- is.list(file) && identical(file[["format"]], settings_format)
  if (!is_ours || !is_number(file[["version"]]) || !rlang::is_named(file[["settings"]])) {
    abort_field(
      "settings_file",
      "This file holds no settings of this page, or is damaged.",
      i = "Choose a .json file from the step Take away. Data go in the step Analyse."
    )
  }
  if (!file$version %in% seq_len(settings_version)) {
    abort_field(
      "settings_file",
      "These settings are in version {file$version} of the format, and this page reads up to version
       {settings_version}. Update cumau to open them."
    )
  }
  settings <- complete_settings(Map(read_setting, names(file$settings), file$settings))
  if (file$version == 1L) from_version_1(settings) else settings
}

from_version_1 <- function(settings) {
  if (settings$date_order %in% names(day_counts)) {
    settings[c("day_origin", "date_order")] <- list(settings$date_order, "")
  }
  if (settings$boundary != "none") {
    settings$statistic <- "wald"
  }
  # Their columns were saved as answers, beside the design's direction.
  settings$confirmed <- as_confirmed(settings, settings$benefit)
  settings
}

# One that is not understood could change the results, so it is never passed over.
read_setting <- function(id, value) {
  field <- if (id %in% names(page_fields())) page_fields()[[id]]
  value <- as.character(unlist(value))
  if (is.null(field) || !is_setting(value, field) || !is_offered(value[nzchar(value)], field)) {
    abort_field(
      "settings_file",
      "The setting {describe(shorten(id, 40L))} is unknown, or cannot be
       {shorten(describe(value), 80L)}. Nothing was loaded."
    )
  }
  value
}
