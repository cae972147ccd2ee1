# Objects that were saved in format 3, whose compiled cases held the boundaries too. They keep
# their decisions, results and cautions.

decision_from_format_3 <- function(x) {
  design <- remake_design(x$design)
  with_own_cases <- function(interim) {
    fields <- c("cases", "case")
    replace(interim, fields, decide(design, interim$look, interim$enrolled, interim)[fields])
  }
  interims <- lapply(x$interims, with_own_cases)
  looks <- looks_from_format_3(x$looks)
  updated(x, design = design, looks = looks, interims = interims, case = last_look(interims)$case)
}

looks_from_format_3 <- function(looks) {
  lapply(looks, function(look) c(look, list(null_se = NA * look$df, look_df = look$df)))
}

fit_from_format_3 <- function(x) {
  if (!is.null(x[["overall"]])) {
    x$overall$has_old_p_value <- TRUE
  }
  updated(x, decision = decision_from_format_3(x$decision), looks = looks_from_format_3(x$looks))
}

simulation_from_format_3 <- function(x) {
  x <- updated(x, design = remake_design(x$design))
  if (is.null(x[["claims"]])) {
    return(x)
  }
  # Its power had judged the design's own claims by the intervals' null.
  with_claim_totals(x)
}
