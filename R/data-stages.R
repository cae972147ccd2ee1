# `stage1`, `stage2` and `final` as the looks of a trial with one interim analysis.

stage_readers <- function(design, stage1, stage2, final) {
  subgroups <- subgroup_names(design)
  if (!is.null(stage2) && !is.null(final)) {
    abort_cumau("Give either {.arg stage2} or {.arg final}, not both.")
  }
  first <- stage_reader(stage1, "stage1", subgroups)
  if (interim_count(design) == 1L && is.null(final)) {
    return(list(first, stage_reader(stage2, "stage2", subgroups, is_increment = TRUE)))
  }
  if (interim_count(design) == 1L) {
    # A published trial's final table has its dropped subgroups too.
    return(list(first, stage_reader(final, "final", subgroups, omits_dropped = TRUE)))
  }
  if (!is.null(stage2) || !is.null(final)) {
    abort_cumau(
      "{.arg stage2} and {.arg final} are for one interim look, but the design has
       {interim_count(design)}.",
      i = "Give the cumulative estimates at every look as {.arg looks}."
    )
  }
  list(first)
}

stage_reader <- function(x, arg, subgroups, ...) {
  function(enrolled) {
    c(read_report(x, arg, subgroups, enrolled), list(source = paste0("`", arg, "`"), ...))
  }
}
