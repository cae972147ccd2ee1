#' Check a fit's limits with the other engine
#'
#' Recomputes every limit that comes from a conditional law or a closed test, and that test's
#' claims. A message says that it leaves out `"overall"` and `"rosenblum"`. The two engines start
#' from the same looks and rules.
#' Each checks the decisions, finds the windows, and derives and inverts the law by its
#' own code.
#'
#' @inheritParams point_estimates
#' @return A data frame with a row for each such limit:
#'   `population`, `method`, `limit` (`"conf.low"` or `"conf.high"`), its values by `rust` and by
#'   `R`, and their `difference`.
#' @examples
#' design <- enrichment_design(c(0.5, 0.5), rule_futility(0.025), n1 = 200, n2 = 100, sigma = 0.36)
#' cross_check(cumau_ci(design, stage1 = c(0.11, -0.08), stage2 = c(0.155, NA)))
#' @export
cross_check <- function(fit) {
  check_call()
  fit <- check_fit(fit)
  methods <- c(
    methods_with(fit$analysis$method, "law"),
    methods_with(fit$analysis$method, "claims_only")
  )
  methods <- intersect(fit$analysis$method, methods)
  left_out <- setdiff(fit$analysis$method, c(methods, "naive"))
  if (length(left_out) > 0L) {
    inform_cumau(
      "This check leaves out {.code method = {.val {left_out}}}, whose constants come from a search
       that has one engine only.",
      i = "{.fn simulate_trials} shows its coverage in any scenario."
    )
  }
  own <- fit$results[fit$results$method %in% methods, ]
  rows <- lapply(own[c("population", "method")], rep, each = 2L)
  rows$limit <- rep(c("conf.low", "conf.high"), nrow(own))
  both_limits <- function(results) as.double(rbind(results$conf.low, results$conf.high))
  limits <- list()
  limits[[fit$engine]] <- both_limits(own)
  fit$engine <- setdiff(c("rust", "R"), fit$engine)
  confirm_claims(fit)
  laws <- needed_laws(fit)
  recompute <- function(method) do.call(rbind, procedure(method, fit, laws)$limits())
  in_scope <- do.call(rbind, lapply(methods, is_in_scope, fit))
  limits[[fit$engine]] <- as.double(do.call(rbind, lapply(methods, recompute)))[rep(
    in_scope,
    each = 2L
  )]
  difference <- replace(limits$rust - limits$R, limits$rust == limits$R, 0)
  new_table(c(rows, limits[c("rust", "R")], list(difference = difference)))
}

confirm_claims <- function(fit) {
  claims <- claims_table(fit$decision, closed_stages(fit$looks), fit$engine, fit$analysis)
  if (!isTRUE(all.equal(claims, fit[["claims"]], tolerance = 1e-6))) {
    abort_cumau("The two engines disagree on the closed test's claims or their p-values.")
  }
}
