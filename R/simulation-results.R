# From the Rust core's sums to a table of operating characteristics.

summarise_tallies <- function(tallies, plan, analysis, nsim) {
  rows <- result_rows(plan)
  is_reported <- rows$method %in% analysis$method &
    (!rows$method %in% methods_with(analysis$method, "selected_only") | rows$is_primary)
  shown <- c(
    which(is_reported & rows$decision != "overall"),
    if (plan$can_stop) NA,
    which(is_reported & rows$decision == "overall")
  )
  is_stop <- is.na(shown)
  summarise <- function(tally, scenario) {
    columns <- c(rows[c("decision", "population", "method")], characteristics(tally, rows, nsim))
    columns <- lapply(columns, `[`, shown)
    columns$decision[is_stop] <- "stop"
    columns$n[is_stop] <- as.integer(nsim - sum(tally$count))
    columns$probability[is_stop] <- columns$n[is_stop] / nsim
    c(list(scenario = rep(scenario, length(shown))), columns)
  }
  new_table(bind_columns(Map(summarise, tallies, seq_along(tallies))))
}

# A row for each of the core's sums, in its order, and then one overall row for each method.
result_rows <- function(plan) {
  labels <- lapply(plan$endings, function(ending) colnames(ending$weights))
  ending <- rep(seq_along(labels), lengths(labels))
  by_population <- list(
    ending = c(ending, NA),
    decision = c(vapply(plan$endings, `[[`, "", "label")[ending], "overall"),
    population = c(unlist(labels), "selected"),
    is_primary = c(!duplicated(ending), TRUE)
  )
  rows <- lapply(by_population, rep, each = length(plan$method))
  rows$method <- rep_len(plan$method, length(rows$decision))
  rows
}

characteristics <- function(tally, rows, nsim) {
  is_cell <- rows$decision != "overall"
  with_overall <- function(sums) {
    overall <- function(method) sum(sums[(rows$is_primary & rows$method == method)[is_cell]])
    c(sums, vapply(rows$method[!is_cell], overall, 0, USE.NAMES = FALSE))
  }
  n <- with_overall(tally$count[rows$ending[is_cell]])
  mean_of <- function(name) ifelse(n > 0, with_overall(tally[[name]]) / n, NA_real_)
  coverage <- mean_of("covered")
  width <- mean_of("width")
  naive_width <- rep(width[rows$method == "naive"], each = sum(!is_cell))
  list(
    n = as.integer(n),
    probability = n / nsim,
    coverage = coverage,
    coverage_se = share_se(coverage, n),
    width_ratio = ifelse(is.finite(width), width / naive_width, NA_real_),
    rejection = mean_of("rejected"),
    bias = mean_of("error"),
    rmse = sqrt(mean_of("squared_error"))
  )
}

share_se <- function(share, n) {
  sqrt(share * (1 - share) / n)
}

check_simulation <- function(x) {
  check_object(x, "cumau_simulation")
}

# The rows about each decision's selected population, rather than its subgroups.
is_primary_row <- function(results) {
  first <- match(results$decision, results$decision)
  !is.na(results$population) & results$population == results$population[first]
}

#' @export
tidy.cumau_simulation <- function(x, ...) {
  check_method_call()
  check_simulation(x)$results
}

#' @export
as.data.frame.cumau_simulation <- function(x, ...) {
  tidy(x, ...)
}
