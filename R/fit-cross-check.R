#' Check a fit's limits with the other engine
#'
#' Recomputes every limit that allows for the decisions. The two engines start from the same looks
#' and rules. Each checks the decisions, finds the windows, and derives and inverts the law by its
#' own code.
#'
#' @inheritParams point_estimates
#' @return A data frame with a row for each C-UMAU, C-TOST and hybrid limit: `population`,
#'   `method`, `limit` (`"conf.low"` or `"conf.high"`), its values by `rust` and by `R`, and
#'   their `difference`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' cross_check(cumau_ci(design, stage1 = c(0.11, -0.08), stage2 = c(0.155, NA)))
#' @export
cross_check <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  methods <- methods_with(fit$analysis$method, "law")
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
