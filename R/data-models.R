# The treatment effect in one subgroup, and its standard error, from lm(), glm() or coxph().

model_effect <- function(patients, rows, subgroup, measure, sigma) {
  refuse <- function(reason, parent = NULL) abort_unestimable(subgroup, measure, reason, parent)
  model <- fit_model(patients$formula, subgroup_columns(patients, rows), measure)
  if (inherits(model, "condition")) {
    refuse(
      if (inherits(model, "warning")) "the model did not converge" else "the model failed",
      model
    )
  }
  estimate <- stats::coef(model)[[".treated"]]
  if (is.na(estimate) || is_confounded(model)) {
    refuse("the covariates determine the arm")
  }
  se <- switch(
    measure,
    mean_difference = (sigma %||% residual_sd(model)) * unscaled_se(model),
    log_odds_ratio = unscaled_se(model),
    log_hazard_ratio = sqrt(stats::vcov(model)[[".treated", ".treated"]])
  )
  if (!is.finite(se) || se == 0) {
    refuse("the outcome has no residual variation")
  }
  # A ratio that runs off to infinity can stop without a warning, but not with a sane error.
  if (measure != "mean_difference" && se > 50) {
    refuse("the model did not converge, as the arm and covariates separate the outcomes")
  }
  c(estimate, se)
}

subgroup_columns <- function(patients, rows) {
  columns <- lapply(patients$columns, function(x) if (is.null(dim(x))) x[rows] else x[rows, ])
  # A category that is constant here adjusts for nothing, but R would refuse its contrasts.
  for (name in as.character(Filter(is.symbol, patients$covariates))) {
    if (is_text(columns[[name]]) && all(columns[[name]] == columns[[name]][[1L]])) {
      columns[[name]] <- numeric(length(rows))
    }
  }
  columns
}

# The fitted model, or the error or warning that stopped it.
fit_model <- function(formula, columns, measure) {
  if (measure == "log_hazard_ratio") {
    require_package("survival", "for hazard ratios")
  }
  # Incomplete patients are gone already, and looking for them again is slow.
  keep <- stats::na.pass
  tryCatch(
    switch(
      measure,
      mean_difference = stats::lm(formula, columns, na.action = keep),
      log_odds_ratio = stats::glm(formula, stats::binomial(), columns, na.action = keep),
      log_hazard_ratio = survival::coxph(formula, columns, na.action = keep, x = TRUE)
    ),
    error = identity,
    warning = identity
  )
}

# Of two aliased terms, R silently drops the later, which would leave its effect in the arm's.
is_confounded <- function(model) {
  if (!anyNA(stats::coef(model))) {
    return(FALSE)
  }
  terms <- cbind(1, stats::model.matrix(model))
  qr(terms[, colnames(terms) != ".treated"])$rank == qr(terms)$rank
}

# What `summary()` reports, without the cost of its residual statistics.
unscaled_se <- function(model) {
  kept <- seq_len(model$rank)
  arm <- match(".treated", names(stats::coef(model))[model$qr$pivot])
  sqrt(chol2inv(model$qr$qr[kept, kept, drop = FALSE])[[arm, arm]])
}

residual_sd <- function(model) {
  squares <- sum(model$residuals^2)
  is_rounding <- squares <= 1e-26 * sum(model$fitted.values^2)
  if (is_rounding) 0 else sqrt(squares / model$df.residual)
}
