# What brings a running trial to its next look.

format_next_look <- function(decision) {
  design <- decision$design
  latest <- latest_decision(decision)
  if (!goes_on(latest) || length(decision$looks) > latest$look) {
    return(NULL)
  }
  size <- if (is.na(latest$size)) design$stage_sizes[[latest$look + 1L]] else latest$size
  if (is.na(size)) {
    return(NULL)
  }
  counted <- counted_sizes(decision, latest$look)
  so_far <- if (!anyNA(counted)) sum(counted[latest$members])
  dropped <- subgroup_names(design)[-latest$members]
  unit <- if (is_timed(decision$endpoint)) "events" else "outcomes"
  paste0(
    if (latest$look == interim_count(design)) "The final analysis" else "The next look",
    " comes after ",
    format_count(size),
    " more ",
    unit,
    " in ",
    and_list(subgroup_names(design)[latest$members]),
    if (length(latest$members) > 1L) " together",
    if (!is.null(so_far)) {
      paste0(
        ": ",
        format_count(so_far + size),
        " there in all, of which ",
        format_count(so_far),
        " are in"
      )
    },
    ".",
    if (length(dropped) > 0L) paste0(" Later ", unit, " in ", and_list(dropped), " do not count.")
  )
}
