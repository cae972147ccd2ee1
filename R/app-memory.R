# The tab keeps a copy of the visit, and hands it back after a reload: see inst/app/memory.js. It
# never holds a file or a result. Planning results are made again from their seed.

# Before the steps are served. `origin` tells this page's copy from that of a page which opened with
# another design at the same address.
recall_visit <- function(visit, kept, origin) {
  kept <- if (rlang::is_string(kept)) attempt(read_kept(kept, origin))$value
  if (is.null(kept)) {
    return()
  }
  use_settings(visit, kept$settings)
  Map(change_setting, list(visit$settings), names(kept$typed), kept$typed, list(list()))
  visit$awaits_file <- kept$awaits
  visit$resumed <- kept$work
  if (isTRUE(kept$example %in% names(page_examples))) {
    use_file(visit, example_file(visit, kept$example))
  }
}

# `typed` holds what the inputs showed last, which may not have reached the server.
read_kept <- function(json, origin) {
  kept <- jsonlite::parse_json(json)
  copy <- kept[["visit"]]
  if (!identical(copy[["origin"]], origin)) {
    return(NULL)
  }
  typed <- kept[["typed"]]
  awaits <- copy[["awaits"]]
  list(
    settings = parse_settings(copy[["settings"]]),
    typed = Map(read_setting, names(typed), typed),
    awaits = if (isTRUE(awaits) || rlang::is_string(awaits)) awaits,
    example = as.character(unlist(copy[["example"]])),
    work = as.character(unlist(copy[["work"]]))
  )
}

# `work()` names the buttons whose work is done or under way.
remember_visit <- function(session, visit, origin, work) {
  shiny::observe(session$sendCustomMessage("cumau-keep", visit_copy(visit, origin, work())))
}

visit_copy <- function(visit, origin, work) {
  file <- visit$file()
  is_upload <- !is.null(file) && is.null(file$example)
  list(
    origin = origin,
    settings = as.character(settings_json(shiny::reactiveValuesToList(visit$settings))),
    awaits = if (is_upload) file$name else visit$awaits_file,
    example = file$example,
    work = as.list(work)
  )
}
