# How far the naive estimate can err over all of a design's trials, whatever the effects.

# At each look, the standard errors `below` and `above` the estimate. `k` multiplied `efficacy`.
overall_margins <- function(design, analysis, tail) {
  if (tail < 1e-8 || tail > 0.4) {
    abort_cumau("The overall interval needs a {.arg level} that leaves 1e-8 to 0.4 in each tail.")
  }
  z <- qnorm(tail, lower.tail = FALSE)
  shape <- rep_len(abs(design$efficacy %||% 1), length(design$stage_sizes))
  # The limit that decides a claim comes first.
  sides <- if (design$benefit == "higher") c("below", "above") else c("above", "below")
  is_needed <- sides != c(two.sided = "", greater = "above", less = "below")[[analysis$alternative]]
  constant <- function(event, floor, natural = NULL) {
    found <- remember(
      list(design, event, tail),
      search_design(
        without(design, "futility"),
        event = event,
        chance = tail,
        floor = floor,
        precision = 0.003
      )
    )
    # A value that is right in theory is kept unless it is 4 standard errors short, or 10 over.
    is_close <- function(value) abs(value - found$value - 3 * found$se) <= 7 * found$se
    Find(is_close, c(natural, floor)) %||% safe_constant(found)
  }
  # A false claim is an overstatement too, so less than 1 would only undo a calibration's margin.
  least_k <- max(z / max(shape[shape < Inf]), if (isTRUE(design$alpha > tail - 1e-12)) 1)
  k <- if (is_needed[[1L]]) constant("overstates", least_k, if (!is.null(design$efficacy)) 1)
  other <- if (is_needed[[2L]]) constant("understates", z) else Inf
  margins <- list(pmax((k %||% Inf) * shape, z), rep(other, length(shape)))
  c(stats::setNames(margins, sides), list(k = k, tail = tail))
}
