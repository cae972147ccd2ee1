# Each population's law given the decisions, from either engine. Laws are never stored. They are:
# * `estimate`, `se`: the statistic whose law it is;
# * `edge`: the standard errors from it to where its density jumps or ends, and `on_edge`;
# * `windows`: under stagewise conditioning, columns with a row for each population and window;
# * `solve(task, alpha, null)`: a list of result columns, with the populations recycled.

# `given` is "decisions" or "selection".
derive_laws <- function(fit, given = "decisions") {
  fixed <- fit$decision$departed %||% 0
  never <- length(fit$looks) + 1
  settling <- if (given == "selection") min(fit_settling(fit$decision), never, na.rm = TRUE) - fixed
  fit$stages <- closed_stages(fit$looks)
  fit <- after_departure(fit)
  laws <- if (fit$engine == "R") laws_in_r(fit, settling) else laws_in_rust(fit, settling)
  laws$solve <- function(task, alpha, null) laws$run(task, law_requests(fit, alpha, null))
  laws
}

# Those that the fit's methods need, by what they are given.
needed_laws <- function(fit) {
  given <- unique(unlist(lapply(method_table[fit$analysis$method], `[[`, "law")))
  lapply(stats::setNames(nm = as.character(given)), derive_laws, fit = fit)
}

fit_settling <- function(decision) {
  settling_look(decision$design, all_decisions(decision)$selected, decision$departed %||% 0L)
}

laws_in_rust <- function(fit, settling) {
  interims <- fit$decision$interims
  with_response <- function(look) {
    c(core_look(interims[[look]]), list(response = fit$response[, look]))
  }
  laws <- from_rust(rust_laws(c(core_test(fit$decision$design), list(
    stage_estimate = look_matrix(fit$looks, "stage_estimate"),
    stage_se = look_matrix(fit$looks, "stage_se"),
    interims = lapply(seq_along(interims), with_response),
    stages = lapply(fit$stages, core_look),
    weights = fit$targets$weights,
    conditioning = fit$analysis$conditioning,
    settling = settling
  ))))
  laws$run <- function(task, requests) from_rust(rust_solve(laws$laws, c(task, requests)))
  laws
}

law_requests <- function(fit, alpha, null) {
  positions <- as.double(seq_along(fit$targets$population))
  count <- max(length(positions), length(null))
  list(
    position = rep_len(positions, count),
    alpha = rep_len(alpha, count),
    null = rep_len(null, count)
  )
}
