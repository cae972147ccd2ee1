# From the Rust core's sums to tables of operating characteristics.

# A row for each of the core's sums, in its order: by ending, then population, then method.
plan_cells <- function(plan, design) {
  of_ending <- function(ending, number) {
    by_population <- list(
      ending = number,
      decision = decision_labels(ending, design),
      selection = selected_labels(list(selected = ending$selection), design),
      population = colnames(ending$weights),
      is_primary = ending$is_primary,
      is_shown = ending$is_shown,
      is_selected = ending$is_selected,
      is_claim = ending$is_claim
    )
    by_population <- lapply(by_population, rep_len, ncol(ending$weights))
    cells <- lapply(by_population, rep, each = length(plan$method))
    c(cells, list(method = rep(plan$method, ncol(ending$weights))))
  }
  # A design that can only stop has no cells.
  none <- list(
    ending = integer(),
    decision = character(),
    selection = character(),
    population = character(),
    is_primary = logical(),
    is_shown = logical(),
    is_selected = logical(),
    is_claim = logical(),
    method = character()
  )
  cells <- new_table(bind_columns(c(
    list(none),
    Map(of_ending, plan$endings, seq_along(plan$endings))
  )))
  has <- function(scope) cells$method %in% methods_with(plan$method, scope)
  cells$is_general <- !has("selected_only") & !has("claims_only")
  cells$is_in_scope <- cells$is_general |
    ifelse(has("claims_only"), cells$is_claim, cells$is_selected)
  cells$is_given <- cells$is_general | cells$is_in_scope & cells$decision != "stop"
  cells
}

# `by` is the column of `cells` that groups the trials: "decision" or "selection".
summarise_tallies <- function(tallies, plan, cells, analysis, nsim, by) {
  rows <- result_rows(plan, cells, by)
  is_shown <- rows$method %in% analysis$method
  is_last <- rows$decision == "overall"
  has_stop_row <- plan$can_stop && !plan$is_named
  failures <- function(tally) tally$refused + tally$exhausted
  unanalysed <- c(if (has_stop_row) "stop", if (sum(vapply(tallies, failures, 0)) > 0) "failed")
  shown <- c(which(is_shown & !is_last), rep(NA, length(unanalysed)), which(is_shown & is_last))
  is_bare <- is.na(shown)
  grouped <- unique(cells$ending[cells[[by]] != "stop"])
  summarise <- function(tally, scenario) {
    columns <- c(
      rows[c("decision", "population", "method")],
      characteristics(tally, rows, cells, nsim)
    )
    counts <- c(stop = nsim - sum(tally$count[grouped]) - failures(tally), failed = failures(tally))
    columns <- lapply(columns, `[`, shown)
    columns$decision[is_bare] <- unanalysed
    columns$n[is_bare] <- as.integer(counts[unanalysed])
    columns$probability[is_bare] <- columns$n[is_bare] / nsim
    c(list(scenario = rep(scenario, length(shown))), columns)
  }
  new_table(bind_columns(Map(summarise, tallies, seq_along(tallies))))
}

# The table's rows, each with the `cells` that it adds up.
result_rows <- function(plan, cells, by) {
  rows_of <- function(is_used, decision, population) {
    keys <- lapply(list(decision = decision, population = population), rep_len, nrow(cells))
    keys <- lapply(c(keys, cells["method"]), `[`, is_used)
    key <- do.call(paste, lapply(keys, function(labels) match(labels, labels)))
    groups <- unname(split(which(is_used), factor(key, unique(key))))
    c(lapply(keys, `[`, !duplicated(key)), list(cells = groups))
  }
  goes_on <- cells[[by]] != "stop"
  is_general <- cells$is_general
  is_listed <- cells$is_shown & (is_general | cells$is_in_scope & goes_on)
  bind_columns(list(
    rows_of(is_listed & (goes_on | plan$is_named), cells[[by]], cells$population),
    list(
      decision = rep("overall", length(plan$method)),
      population = rep("selected", length(plan$method)),
      method = plan$method,
      cells = lapply(plan$method, function(name) {
        which(cells$is_primary & goes_on & cells$method == name)
      })
    ),
    rows_of(plan$is_named & cells$is_shown & is_general & goes_on, "overall", cells$population)
  ))
}

characteristics <- function(tally, rows, cells, nsim) {
  counts <- tally$count[cells$ending]
  total <- function(values) vapply(rows$cells, function(own) sum(values[own]), 0)
  n <- total(counts)
  given <- total(counts * cells$is_given)
  mean_of <- function(sums) {
    ifelse(given > 0, total(replace(sums, !cells$is_given, 0)) / given, NA_real_)
  }
  coverage <- mean_of(tally$covered)
  width <- mean_of(tally$width)
  naive_widths <- rep(tally$width[cells$method == "naive"], each = length(unique(rows$method)))
  naive_width <- mean_of(naive_widths)
  list(
    n = as.integer(n),
    probability = n / nsim,
    coverage = coverage,
    coverage_se = share_se(coverage, given),
    width_ratio = ifelse(is.finite(width), width / naive_width, NA_real_),
    rejection = mean_of(tally$above + tally$below),
    bias = mean_of(tally$error),
    rmse = sqrt(mean_of(tally$squared_error))
  )
}

share_se <- function(share, n) {
  sqrt(share * (1 - share) / n)
}
