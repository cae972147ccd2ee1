# From the knobs' values to an ordinary design, whose numbers are rounded as a protocol would give
# them.

finished_design <- function(space, values, max_size) {
  knobs <- space$knobs
  is_size <- knobs$kind == "size"
  room <- max_size / largest_size(draft_design(space, values))
  values[is_size] <- values[is_size] + min(log(room), 0)
  draft <- draft_design(space, values)
  is_capped <- largest_size(draft) + length(draft$stage_sizes) > max_size
  whole <- function(size) pmax(if (is_capped) floor(size + 1e-6) else round(size), 1)
  sizes <- planned_totals(space$design)
  if (any(knobs$is_free[knobs$kind %in% c("size", "timing")])) {
    # Rounding the totals down could still lengthen a stage.
    sizes <- increasing(
      if (is_capped && "resize" %in% knobs$kind) {
        cumsum(whole(draft$stage_sizes))
      } else {
        whole(cumsum(draft$stage_sizes))
      }
    )
  }
  rounded <- function(site, value, unit) {
    if (site$kind == "resize") {
      whole(value)
    } else {
      rounded_threshold(value, unit, is_ratio_site(site, draft))
    }
  }
  numbers <- Map(rounded, space$sites, site_values(space, values), knobs$unit[space$site_knobs])
  growth <- max(sizes) / sum(space$design$stage_sizes)
  remake <- function(...) {
    changed_design(
      draft,
      sizes,
      rule = rule_with(draft, space$sites, numbers),
      futility = NULL,
      recruitment = rescale_recruitment(space$design$recruitment, growth),
      ...
    )
  }
  design <- if (is_calibrated(draft)) calibrated_or_kept(draft, remake) else remake()
  values[knobs$is_free] <- round(values[knobs$is_free], 2L)
  with_futility(with_rounded_efficacy(design), values, knobs)
}

rounded_threshold <- function(value, unit, is_ratio) {
  to_unit <- function(x, unit) round(x, -floor(log10(unit / 20)))
  if (is_ratio) log(to_unit(exp(value), min(unit, 1) * exp(value))) else to_unit(value, unit)
}

# After a strict rule, only a very low boundary could spend all of `alpha`, or none at all. The
# draft's are then kept, as numbers without `alpha`. They are higher, and so safe.
calibrated_or_kept <- function(draft, remake) {
  least <- 0.95 * min(finite_efficacy(draft), qnorm(1 - draft$alpha))
  calibrated <- tryCatch(remake(), cumau_no_least_boundary = function(too_strict) NULL)
  if (!is.null(calibrated) && min(finite_efficacy(calibrated)) >= least) {
    return(calibrated)
  }
  remake(efficacy = draft$efficacy, alpha = NULL)
}

# Away from 0, so that the level holds.
with_rounded_efficacy <- function(design) {
  if (is.null(design$efficacy)) {
    return(design)
  }
  scale_efficacy(design, function(z, by) sign(z) * ceiling(abs(z) * by - 1e-9) / by, 1000)
}
