# A design with all its sizes, resized ones too, times `scale` and rounded up. Boundaries that were
# calibrated are calibrated again.
rescale_design <- function(design, scale) {
  whole <- function(size) if (!is.null(size)) pmax(ceiling(scale * size - 1e-9), 1)
  sizes <- whole(design$sizes)
  rescale_rule <- function(rule) {
    if (!is.null(rule$cases)) {
      rule$cases <- lapply(rule$cases, rescale_case, subgroup_names(design), whole)
    }
    rule
  }
  silently(enrichment_design(
    design$prevalence,
    if (is_rule_list(design$rule)) lapply(design$rule, rescale_rule) else rescale_rule(design$rule),
    whole(design$n1),
    whole(design$n2),
    if (is.null(design$endpoint)) design$sigma,
    allocation = design$allocation,
    benefit = design$benefit,
    # Every stage keeps a patient.
    sizes = if (!is.null(sizes)) cummax(sizes - seq_along(sizes)) + seq_along(sizes),
    select_at = design$select_at,
    efficacy = design$shape %||% design$efficacy,
    futility = design$futility,
    alpha = design$alpha,
    statistic = design$statistic,
    null = design$null,
    claims = if (!is.null(design$claims)) as.list(names(design$claims)),
    closed = design$closed,
    endpoint = design$endpoint,
    recruitment = rescale_recruitment(design$recruitment, scale)
  ))
}

rescale_case <- function(case, subgroups, whole) {
  if (!is.null(case$size)) {
    case$size <- number_node(whole(compile_case(case, subgroups)$size))
    case$values <- case$values[names(case$values) %in% node_names(case$condition)]
  }
  case
}

rescale_recruitment <- function(recruitment, scale) {
  if (!is.null(recruitment$patients)) {
    recruitment$patients <- ceiling(scale * recruitment$patients - 1e-9)
  }
  recruitment
}
