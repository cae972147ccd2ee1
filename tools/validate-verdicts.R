# The verdict's false claims on simulated patients, and what the guarded test costs in power. Run it
# through tools/validate.sh. The optional arguments are a pattern for the outcomes to run, and the
# number of trials.
#
# Two equal subgroups are selected by `rule_each(0.5)` at the first of three equal stages. A cohort
# is half a stage, so a subgroup has 1, 2 and 3 cohorts at the looks, or 1, 3 and 5 if it is alone.

library(cumau)
options(cli.progress_show_after = Inf, cumau.threads = 1L, width = 150L)
copy <- new.env()
sys.source("tools/validate-verdicts-copy.R", copy)
internal <- asNamespace("cumau")
arguments <- commandArgs(trailingOnly = TRUE)
nsim <- as.integer(c(arguments[-1L], 40000L)[[1L]])
cohorts_at <- list(c(1L, 3L, 5L), 1:3)

outcomes <- data.frame(
  outcome = names(copy$outcomes),
  measure = c(
    "mean_difference",
    "risk_difference",
    paste0(
      "log_",
      c("risk", "odds", "odds", "rate", "hazard"),
      "_ratio"
    )
  ),
  margin = c(0.3, 0.05, rep(log(1.3), 5L))
)
# Data without an effect serve both directions. `side` is that of a margin, or of a benefit.
truths <- rbind(
  expand.grid(truth = "no effect", side = 0, n = c(40, 120, 480)),
  expand.grid(truth = "margin", side = c(1, -1), n = c(40, 120, 480)),
  expand.grid(truth = "benefit", side = c(1, -1), n = c(120, 480))
)
settings <- merge(merge(outcomes, expand.grid(level = c(0.1, 0.3), allocation = 1:2)), truths)
settings <- settings[settings$outcome != "mean difference" | settings$level == 0.1, ]
settings$seed <- seq_len(nrow(settings))
settings <- settings[grepl(c(arguments, "")[[1L]], settings$outcome), ]

# A benefit of about three standard errors at the end, as far as a risk allows.
true_effect <- function(setting) {
  if (setting$truth != "benefit") {
    return(-setting$side * setting$margin)
  }
  level <- setting$level
  sd <- switch(setting$measure, mean_difference = 1, risk_difference = sqrt(level), 1 / sqrt(level))
  effect <- setting$side * 6 * sd / sqrt(3 * setting$n)
  if (setting$measure == "risk_difference") max(effect, -0.8 * level) else effect
}

# For each subgroup, its `cohorts` by arm, and its `fits` to the first so many of them.
draw_subgroup <- function(setting, null) {
  outcome <- copy$outcomes[[setting$outcome]]
  treated <- round(setting$n / 2 * setting$allocation / (1 + setting$allocation))
  draw <- function(n, effect) replicate(5L, outcome$draw(nsim, n, setting$level, effect), FALSE)
  cohorts <- list(draw(setting$n / 2 - treated, 0), draw(treated, true_effect(setting)))
  totals <- lapply(cohorts, Reduce, f = `+`, accumulate = TRUE)
  fit <- function(k) if (k != 4L) outcome$fit(totals[[1L]][[k]], totals[[2L]][[k]], null)
  list(cohorts = cohorts, fits = suppressWarnings(lapply(1:5, fit)))
}

# Each trial's selection, and its test statistics at each look, with benefit positive.
follow_trials <- function(subgroups, sign, null) {
  first <- vapply(
    subgroups,
    function(x) (x$fits[[1L]]$estimate - null) / x$fits[[1L]]$se,
    double(nsim)
  )
  lacks_events <- function(x) {
    if (is.null(x$fits[[1L]]$null_se)) FALSE else x$fits[[1L]]$lacks_events
  }
  is_refused <- is.na(rowSums(first)) | Reduce(`&`, lapply(subgroups, lacks_events))
  is_in <- sign * first > 0.5 & !is_refused
  count <- rowSums(is_in)
  at_look <- function(look) {
    total <- function(term) {
      terms <- lapply(subgroups, function(x) {
        terms <- lapply(cohorts_at, function(at) term(x$fits[[at[[look]]]]))
        ifelse(count == 1L, terms[[1L]], terms[[2L]])
      })
      rowSums(ifelse(is_in, do.call(cbind, terms), 0))
    }
    se <- if (look == 3L) "model_se" else "se"
    distance <- sign * total(function(fit) fit$estimate - null)
    variance <- total(function(fit) fit[[se]]^2)
    at_null <- total(function(fit) if (is.null(fit$null_se)) 0 * fit$se else fit$null_se^2)
    df <- variance^2 / total(function(fit) fit[[se]]^4 / fit$df)
    as_z <- function(t) -stats::qnorm(stats::pt(-t, df))
    wald <- distance / sqrt(variance)
    list(
      guarded = as_z(distance / sqrt(pmax(variance, at_null))),
      wald = if (look == 3L) as_z(wald) else wald
    )
  }
  looks <- lapply(1:3, at_look)
  z <- lapply(c(guarded = 1L, wald = 2L), function(i) vapply(looks, `[[`, double(nsim), i))
  c(z, list(is_in = is_in, is_refused = is_refused))
}

# The look at which each trial succeeds, or 0.
success_looks <- function(z, design) {
  passes <- z > rep(abs(design$efficacy), each = nrow(z)) & !is.na(z)
  max.col(passes, "first") * (rowSums(passes) > 0)
}

# Each stage's p-values for the two subgroups and the full population, while they are enrolled.
stage_p_values <- function(subgroups, course, sign, null, setting) {
  less <- if (setting$measure == "log_hazard_ratio") 1 else 2
  at_look <- function(look) {
    of_subgroup <- function(x, is_in) {
      paths <- lapply(cohorts_at, function(at) {
        copy$stage_alone(x$fits[[at[[look]]]], if (look > 1L) x$fits[[at[[look - 1L]]]], less)
      })
      stage <- Map(ifelse, list(rowSums(course$is_in) == 1L), paths[[1L]], paths[[2L]])
      stage <- stats::setNames(stage, names(paths[[1L]]))
      stage$estimate[course$is_refused | look > 1L & !is_in | !is.finite(stage$variance)] <- NA
      stage
    }
    p_value <- function(stages) {
      total <- function(term) Reduce(`+`, lapply(stages, term))
      variance <- total(function(x) x$variance)
      t <- sign *
        total(function(x) x$estimate - null) /
        sqrt(pmax(variance, total(function(x) x$at_null)))
      stats::pt(-t, variance^2 / total(function(x) x$variance^2 / x$df))
    }
    stages <- Map(of_subgroup, subgroups, asplit(course$is_in, 2L))
    cbind(p_value(stages[1L]), p_value(stages[2L]), p_value(stages))
  }
  lapply(1:3, at_look)
}

trial_patients <- function(trial, subgroups, is_in, last, setting) {
  cohort <- function(subgroup, k, arm) {
    sums <- subgroups[[subgroup]]$cohorts[[arm + 1L]][[k]][trial, ]
    y <- copy$outcomes[[setting$outcome]]$patients(sums)
    look <- which.max(cohorts_at[[max(sum(is_in), 1L)]] >= k)
    if (k == 1L || is_in[[subgroup]] && k <= cohorts_at[[sum(is_in)]][[last]]) {
      data.frame(subgroup, look, arm, y)
    }
  }
  do.call(rbind, do.call(Map, c(cohort, expand.grid(subgroup = 1:2, k = 1:5, arm = 0:1))))
}

real_estimates <- function(patients, setting, last) {
  if (setting$measure != "log_hazard_ratio") {
    return(look_estimates(y ~ arm, patients, "subgroup", "look", measure = setting$measure))
  }
  patients$entry <- 100 * patients$look
  patients$event <- patients$y < copy$visits
  formula <- survival::Surv(y + 1, event) ~ arm
  cuts <- 100 * seq_len(last) + 50
  look_estimates(formula, patients, "subgroup", entry = "entry", cuts = cuts, ties = "breslow")
}

# Stops unless the real analysis of a trial's patients refuses, selects and succeeds as the copy
# did. Returns the difference in their last z.
check_copy <- function(trial, subgroups, course, success, design, setting) {
  is_in <- course$is_in[trial, ]
  last <- if (!any(is_in)) {
    1L
  } else if (success[[trial]] > 0L) {
    success[[trial]]
  } else {
    3L
  }
  patients <- trial_patients(trial, subgroups, is_in, last, setting)
  looks <- tryCatch(real_estimates(patients, setting, last), cumau_error = function(refusal) NULL)
  stopifnot(is.null(looks) == course$is_refused[[trial]])
  if (is.null(looks)) {
    return(0)
  }
  fit <- cumau_ci(design, looks = looks, method = "naive")
  stopifnot(fit$success == (success[[trial]] > 0L), setequal(fit$selected, c("S1", "S2")[is_in]))
  if (!any(is_in)) {
    return(0)
  }
  z <- internal$tested_z(internal$ending_seen(fit$decision), which(is_in), design)
  abs(internal$benefit_sign(design) * z - course$guarded[trial, last])
}

# The same for a closed test, whose claims were `first` made at these looks.
check_closed_copy <- function(trial, subgroups, course, first, design, setting) {
  is_in <- course$is_in[trial, ]
  last <- if (any(is_in)) min(first[trial, sum(1:2 * is_in)], 3L, na.rm = TRUE) else 1L
  looks <- real_estimates(trial_patients(trial, subgroups, is_in, last, setting), setting, last)
  made <- cumau_ci(design, looks = looks, method = "naive")$claims$look
  stopifnot(identical(made, as.integer(ifelse(first[trial, ] <= last, first[trial, ], NA))))
}

run_setting <- function(setting) {
  set.seed(setting$seed)
  null <- if (setting$truth == "margin") true_effect(setting) else 0
  subgroups <- replicate(2L, draw_subgroup(setting, null), FALSE)
  in_direction <- function(sign) {
    course <- follow_trials(subgroups, sign, null)
    p <- stage_p_values(subgroups, course, sign, null, setting)
    # The real analysis refuses a stage without an event.
    is_whole <- !course$is_refused & rowSums(course$is_in & is.na(p[[2L]] + p[[3L]])[, 1:2]) == 0L
    with_shape <- function(shape) {
      design <- design_for(shape, sign, null, setting)
      closed <- design_for(
        shape,
        sign,
        null,
        setting,
        claims = list("S1", "S2", "full"),
        closed = "simes"
      )
      first <- copy$closed_test(p, abs(closed$efficacy))
      has_claim <- rowSums(!is.na(first)) > 0L
      sample <- c(utils::head(which(has_claim & is_whole), 1L), sample(which(is_whole), 1L))
      quietly(lapply(sample, check_closed_copy, subgroups, course, first, closed, setting))
      success <- lapply(course[c("guarded", "wald")], success_looks, design)
      sample <- c(utils::head(which(success$guarded > 0L), 1L), sample.int(nsim, 1L))
      gaps <- quietly(vapply(
        sample,
        check_copy,
        0,
        subgroups,
        course,
        success$guarded,
        design,
        setting
      ))
      data.frame(
        setting[c("outcome", "level", "allocation", "n", "truth")],
        benefit = design$benefit,
        shape,
        lapply(success, function(looks) 100 * mean(looks > 0L)),
        closed = 100 * mean(has_claim),
        refused = 100 * mean(course$is_refused),
        checked = length(gaps),
        gap = max(gaps)
      )
    }
    do.call(rbind, lapply(c("pocock", "obrien_fleming"), with_shape))
  }
  rows <- do.call(rbind, lapply(if (setting$side == 0) c(1, -1) else setting$side, in_direction))
  message(paste(do.call(paste, format(rows, digits = 3L)), collapse = "\n"))
  rows
}

quietly <- function(code) suppressMessages(suppressWarnings(code))

design_for <- function(shape, sign, null, setting, ...) {
  enrichment_design(
    c(0.5, 0.5),
    rule_each(sign * 0.5),
    sizes = setting$n * 1:3,
    allocation = setting$allocation,
    benefit = if (sign > 0) "higher" else "lower",
    select_at = 1,
    efficacy = shape,
    null = null,
    ...
  )
}

# Each process would otherwise calibrate these again.
for (shape in c("pocock", "obrien_fleming")) {
  lapply(c(1, -1), design_for, shape = shape, null = 0, setting = settings[1L, ])
}
results <- parallel::mclapply(split(settings, settings$seed), run_setting, mc.preschedule = FALSE)
failures <- Filter(Negate(is.data.frame), results)
if (length(failures) > 0L) {
  stop("The copy is wrong for the seeds ", toString(names(failures)), ": ", unlist(failures))
}
results <- do.call(rbind, results)
results$cost <- results$wald - results$guarded
errors <- results[results$truth != "benefit", ]
power <- results[results$truth == "benefit", ]

cat("\nThe most false claims, in percent:\n")
print(
  stats::aggregate(cbind(guarded, wald, closed) ~ truth + allocation + outcome, errors, max),
  digits = 3L
)
cat("\nThe guarded test's loss of power, in points:\n")
print(stats::aggregate(cost ~ n + allocation + outcome, power, range), digits = 2L)
cat(sprintf(
  "\n%d settings without benefit. In %d real analyses, the copy's z was off by at most %.1g.\n",
  nrow(errors),
  sum(results$checked),
  max(results$gap)
))
is_high <- pmax(errors$guarded, errors$closed) > 2.8
print(errors[is_high, ], row.names = FALSE, digits = 3L)
quit(status = as.integer(any(is_high, results$gap > 0.01)))
