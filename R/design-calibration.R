check_alpha <- function(alpha, efficacy) {
  if (is.null(alpha)) {
    return(if (is.character(efficacy)) 0.025)
  }
  if (is.null(efficacy)) {
    abort_cumau("{.arg alpha} calibrates {.arg efficacy}, which is missing.")
  }
  if (!is_number(alpha) || alpha < 1e-8 || alpha > 0.4) {
    abort_argument("alpha", "a one-sided error rate from 1e-8 to 0.4", alpha)
  }
  as.double(alpha)
}
