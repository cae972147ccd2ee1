#' Check a fit's limits with the other engine
#'
#' Recomputes every limit that comes from a conditional law. A message says that it leaves out
#' `"overall"` and `"rosenblum"`. The two engines start from the same looks
#' and rules. Each checks the decisions, finds the windows, and derives and inverts the law by its
#' own code.
#'
#' @inheritParams point_estimates
#' @return A data frame with a row for each C-UMAU, C-TOST, sequential and hybrid limit:
#'   `population`, `method`, `limit` (`"conf.low"` or `"conf.high"`), its values by `rust` and by
#'   `R`, and their `difference`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' cross_check(cumau_ci(design, stage1 = c(0.11, -0.08), stage2 = c(0.155, NA)))
#' @export
cross_check <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  methods <- methods_with(fit$analysis$method, "law")
  left_out <- setdiff(fit$analysis$method, c(methods, "naive"))
  if (length(left_out) > 0L) {
    inform_cumau(
      "This check leaves out {.code method = {.val {left_out}}}, whose constants come from a search
       that has one engine only.",
      i = "{.fn simulate_trials} shows its coverage in any scenario."
    )
  }
  rows <- expand.grid(
    limit = c("conf.low", "conf.high"),
    method = methods,
    population = fit$targets$population,
    stringsAsFactors = FALSE
  )
  own <- fit$results[fit$results$method %in% methods, ]
  limits <- list()
  limits[[fit$engine]] <- as.double(rbind(own$conf.low, own$conf.high))
  fit$engine <- setdiff(c("rust", "R"), fit$engine)
  laws <- needed_laws(fit)
  recompute <- function(method) do.call(rbind, procedure(method, fit, laws)$limits())
  limits[[fit$engine]] <- as.double(do.call(rbind, lapply(methods, recompute)))
  difference <- replace(limits$rust - limits$R, limits$rust == limits$R, 0)
  new_table(c(rev(rows), limits[c("rust", "R")], list(difference = difference)))
}
