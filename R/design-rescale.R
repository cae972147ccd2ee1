# A design again, with some of its parts changed. Boundaries that were calibrated are calibrated
# again.

# `...` replace arguments of `enrichment_design()`. `sizes` are cumulative, in whichever form the
# design has its own.
changed_design <- function(design, sizes = planned_totals(design), ...) {
  kept <- c("prevalence", "rule", "allocation", "benefit", "select_at", "futility", "alpha")
  kept <- c(kept, "statistic", "null", "closed", "endpoint", "recruitment")
  arguments <- c(
    design[intersect(kept, names(design))],
    if (is.null(design$sizes)) list(n1 = sizes[[1L]], n2 = diff(sizes)) else list(sizes = sizes),
    list(
      sigma = if (is.null(design$endpoint)) design$sigma,
      efficacy = design$shape %||% design$efficacy,
      claims = if (!is.null(design$claims)) as.list(names(design$claims))
    )
  )
  changed <- list(...)
  arguments[names(changed)] <- changed
  silently(do.call(enrichment_design, arguments))
}

# Every stage keeps a patient.
increasing <- function(sizes) {
  cummax(pmax(sizes, 1) - seq_along(sizes)) + seq_along(sizes)
}

# All its sizes, resized ones too, times `scale` and rounded up.
rescale_design <- function(design, scale) {
  whole <- function(size) pmax(ceiling(scale * size - 1e-9), 1)
  rescale_rule <- function(rule) {
    if (!is.null(rule$cases)) {
      rule$cases <- lapply(rule$cases, rescale_case, subgroup_names(design), whole)
    }
    without_unused_values(rule)
  }
  changed_design(
    design,
    if (is.null(design$sizes)) {
      cumsum(whole(design$stage_sizes))
    } else {
      increasing(whole(design$sizes))
    },
    rule = as_rule_of(design, lapply(rule_list(design$rule), rescale_rule)),
    recruitment = rescale_recruitment(design$recruitment, scale)
  )
}

rescale_case <- function(case, subgroups, whole) {
  if (!is.null(case$size)) {
    case$size <- number_node(whole(compile_case(case, subgroups)$size))
  }
  case
}

# A number that took a variable's place leaves that variable's value behind.
without_unused_values <- function(rule) {
  for (i in which(lengths(lapply(rule$cases, `[[`, "values")) > 0L)) {
    case <- rule$cases[[i]]
    used <- c(node_names(case$condition), if (!is.null(case$size)) node_names(case$size))
    rule$cases[[i]]$values <- case$values[names(case$values) %in% used]
  }
  rule
}

rescale_recruitment <- function(recruitment, scale) {
  if (!is.null(recruitment$patients)) {
    recruitment$patients <- ceiling(scale * recruitment$patients - 1e-9)
  }
  recruitment
}
