# The Cox model.

fit_hazards <- function(sample, analysis) {
  require_package("survival", "for hazard ratios")
  check_events(sample$counts$events, sample$counts$n, analysis$measure)
  inputs <- sample$inputs(measures$log_hazard_ratio$terms)
  clusters <- length(unique(unlist(inputs$values[inputs$roles == "cluster"])))
  if (clusters == 1L) {
    refuse("it has only one cluster")
  }
  if (clusters > 0L && "penalty" %in% inputs$roles) {
    refuse("survival ignores cluster() in a model with a penalised term")
  }
  x <- full_rank(inputs$x)
  effect <- settled_coxph(sample$y, x[, ncol(x)], inputs, analysis$ties)

  # Schoenfeld's approximation: information grows with the events, for a given balance of the arms.
  relative_se <- function(seen, counts) {
    unscaled_se(qr(x[seen, , drop = FALSE], tol = 1e-11)) * sqrt(sum(counts$n) / sum(counts$events))
  }
  list(
    estimate = effect$estimate,
    se = effect$se,
    model_se = function(seen, counts) {
      effect$se * relative_se(seen, counts) / relative_se(TRUE, sample$counts)
    },
    df = max(1, min(sum(sample$counts$events) - (ncol(x) - 1), if (clusters > 0L) clusters - 1))
  )
}

settled_coxph <- function(y, arm, inputs, ties) {
  columns <- new_table(c(list(arm = arm, y = y, shift = inputs$offset), inputs$values))
  labels <- coxph_labels(inputs)
  model <- quiet_coxph(c("arm", labels), columns, ties)
  # If a covariate is dropped only beside the arm, it and the strata determine the arm.
  dropped <- function(model) sum(is.na(model$coefficients))
  if (dropped(model) > 0L && dropped(quiet_coxph(labels, columns, ties)) < dropped(model)) {
    refuse("the covariates and strata determine the arm")
  }
  further <- if (model$has_warned) quiet_coxph(c("arm", labels), columns, ties, 1e-11) else model
  # A robust variance stays small on the way to infinity.
  naive_se <- sqrt((model$naive.var %||% model$var)[[1L]])
  check_settled(model$coefficients[["arm"]], further$coefficients[["arm"]], naive_se)
  # The variance is unreliable when the iterations run out.
  if (model$iter[[1L]] > coxph_iterations) {
    refuse("the model did not converge")
  }
  list(estimate = model$coefficients[["arm"]], se = sqrt(model$var[[1L]]))
}

coxph_iterations <- 100L

# The terms in their written order, on which a penalised fit can depend.
coxph_labels <- function(inputs) {
  roles <- inputs$roles
  roles[roles == "strata" & !vapply(inputs$values, is.factor, NA)] <- "plain"
  # survival expects a penalised term to be a call.
  forms <- c(strata = "strata(%s)", cluster = "cluster(%s)", penalty = "identity(%s)")[roles]
  variables <- sprintf(replace(forms, is.na(forms), "%s"), names(inputs$values))
  c(term_labels(inputs$terms, variables), "offset(shift)")
}

quiet_coxph <- function(labels, columns, ties, tolerance = 1e-9) {
  has_warned <- FALSE
  model <- withCallingHandlers(
    survival::coxph(
      stats::reformulate(labels, "y", env = asNamespace("survival")),
      columns,
      na.action = stats::na.pass,
      ties = ties,
      control = survival::coxph.control(eps = tolerance, iter.max = coxph_iterations)
    ),
    warning = function(about_any_coefficient) {
      has_warned <<- TRUE
      invokeRestart("muffleWarning")
    }
  )
  c(model, list(has_warned = has_warned))
}
