# A design as a vector of numbers, its knobs, and back.
#
# | kind | value |
# | size | the logarithm of the planned total |
# | timing | of each stage's size over the last one's |
# | resize | of a resized stage over the planned total |
# | threshold | itself |
# | shape | of each finite boundary for success over the last of them |
# | level | of that last one, where calibration sets it |
# | futility | each boundary, with benefit positive |
#
# A `unit` of any knob changes the cost about as much. A knob `is_free` if the search may move it,
# from `low` to `high`. Some have a `centre`, about which other values are worth a try.

# No stage is tuned to less than this share of an even one.
least_stage <- 0.3
# A bound for futility this low stops nobody.
idle_futility <- -4

# The `design`, the `sites` of its rules, the knob of each, and the `knobs`.
design_knobs <- function(design, vary) {
  design <- if ("rule" %in% vary) with_rule_by_look(design) else design
  if ("efficacy" %in% vary) {
    design["shape"] <- list(NULL)
  }
  is_free <- function(site) c(threshold = "rule", resize = "size")[[site$kind]] %in% vary
  sites <- Filter(is_free, rule_sites(design))
  # A variable is one number, wherever it stands.
  key <- function(site) {
    if (is.na(site$name)) {
      toString(site$path)
    } else {
      toString(site[c("kind", "name", "value", "look")])
    }
  }
  keys <- vapply(sites, key, "")
  knobs <- bind_columns(c(
    lapply(sites[!duplicated(keys)], site_knob, design),
    size_knobs(design, vary),
    boundary_knobs(design, vary)
  ))
  list(design = design, sites = sites, site_knobs = match(keys, unique(keys)), knobs = knobs)
}

new_knobs <- function(kind, value, unit, range, is_free, centre = NA_real_) {
  columns <- list(kind = kind, value = value, unit = unit, is_free = is_free, centre = centre)
  columns[c("low", "high")] <- list(pmin(range[[1L]], value), pmax(range[[2L]], value))
  lapply(columns, rep_len, length(value))
}

site_knob <- function(site, design) {
  if (site$kind == "resize") {
    range <- log(c(least_stage / length(design$stage_sizes), 3))
    return(new_knobs("resize", log(site$value / sum(design$stage_sizes)), 0.5, range, TRUE))
  }
  se <- mean(planned_se(design, 1L, size = planned_totals(design)[[site$look]]))
  unit <- 0.6 * if (site$is_z) 1 else se
  centre <- if (site$is_z) 0 else design$null
  new_knobs("threshold", site$value, unit, centre + c(-7, 7) * unit, TRUE, centre)
}

size_knobs <- function(design, vary) {
  stages <- log(design$stage_sizes)
  total <- log(sum(design$stage_sizes))
  timing <- stages[-length(stages)] - stages[[length(stages)]]
  list(
    new_knobs("size", total, 0.2, total + c(-2.5, 2.5), "size" %in% vary),
    new_knobs("timing", timing, 0.5, c(-3, 3), "timing" %in% vary)
  )
}

boundary_knobs <- function(design, vary) {
  efficacy <- log(finite_efficacy(design))
  last <- efficacy[length(efficacy)]
  futility <- benefit_sign(design) * as.double(design$futility)
  if ("futility" %in% vary) {
    futility <- pmax(
      c(futility, if (length(futility) == 0L) rep(-Inf, interim_count(design))),
      idle_futility
    )
  }
  list(
    new_knobs(
      "shape",
      efficacy[-length(efficacy)] - last,
      0.2,
      log(c(0.8, 3)),
      "efficacy" %in% vary
    ),
    new_knobs("level", last[is_calibrated(design)], 0.1, log(c(0.2, 10)), TRUE),
    new_knobs("futility", futility, 0.6, c(idle_futility, 3), "futility" %in% vary, 0)
  )
}

finite_efficacy <- function(design) {
  all <- abs(as.double(unlist(design$efficacy)))
  all[is.finite(all)]
}

# The design that has these values, quickly and unchecked, and not rounded or calibrated.
draft_design <- function(space, values) {
  own <- function(kind) values[space$knobs$kind == kind]
  design <- space$design
  total <- exp(own("size"))
  growth <- total / sum(design$stage_sizes)
  design$stage_sizes <- total * prop.table(exp(c(own("timing"), 0)))
  design["sizes"] <- list(if (!is.null(design$sizes)) cumsum(design$stage_sizes))
  if (!is.null(design$recruitment$patients)) {
    design$recruitment$patients <- growth * design$recruitment$patients
  }
  if (length(space$sites) > 0L) {
    design$rule <- rule_with(design, space$sites, site_values(space, values))
    design$cases <- compile_design(design)
  }
  if (!is.null(design$efficacy)) {
    design <- with_efficacy(design, own("shape"), own("level"))
  }
  with_futility(design, values, space$knobs)
}

site_values <- function(space, values) {
  own <- values[space$site_knobs]
  is_size <- space$knobs$kind[space$site_knobs] == "resize"
  replace(own, is_size, exp(own[is_size] + values[space$knobs$kind == "size"]))
}

with_efficacy <- function(design, shape, level) {
  if (is.null(design$shape)) {
    all <- unlist(design$efficacy, use.names = FALSE)
    all[is.finite(all)] <- benefit_sign(design) * exp(c(shape, 0))
    design$efficacy <- if (is.list(design$efficacy)) utils::relist(all, design$efficacy) else all
  } else {
    design$efficacy <- shape_values(design$shape, design)
  }
  if (!is.null(design$closed)) {
    return(scale_closed(design))
  }
  scale_efficacy(design, `*`, exp(level) / utils::tail(finite_efficacy(design), 1L))
}

# It stays short of the boundary for success. Only a bound that may vary is dropped as idle.
with_futility <- function(design, values, knobs) {
  futility <- replace(values, knobs$is_free & values <= idle_futility, -Inf)
  futility <- futility[knobs$kind == "futility"]
  most <- abs(least_efficacy(design) %||% Inf)[seq_along(futility)] - 0.01
  futility <- pmin(futility, floor(100 * most) / 100, na.rm = TRUE)
  design["futility"] <- list(if (any(is.finite(futility))) benefit_sign(design) * futility)
  design
}
