# Each population's law given the decisions, from either engine. Laws are never stored. They are:
# * `estimate`, `se`: the statistic whose law it is;
# * `edge`: the standard errors from it to where its density jumps or ends, and `on_edge`;
# * `windows`: under stagewise conditioning, columns with a row for each population and window;
# * `solve(task, alpha, null)`: a list of result columns, with the populations recycled.

derive_laws <- function(fit) {
  laws <- if (fit$engine == "R") laws_in_r(fit) else laws_in_rust(fit)
  laws$solve <- function(task, alpha, null) laws$run(task, law_requests(fit, alpha, null))
  laws
}

needed_laws <- function(fit) {
  if (length(methods_with(fit$analysis$method, "law")) > 0L) derive_laws(fit)
}

laws_in_rust <- function(fit) {
  with_response <- function(interim) {
    c(rust_interim(interim), list(response = fit$response[, interim$look]))
  }
  laws <- from_rust(rust_laws(list(
    prevalence = fit$decision$design$prevalence,
    stage_estimate = look_matrix(fit$looks, "stage_estimate"),
    stage_se = look_matrix(fit$looks, "stage_se"),
    interims = lapply(fit$decision$interims, with_response),
    weights = fit$targets$weights,
    conditioning = fit$analysis$conditioning
  )))
  laws$run <- function(task, requests) from_rust(rust_solve(laws$laws, c(task, requests)))
  laws
}

law_requests <- function(fit, alpha, null) {
  positions <- as.double(seq_along(fit$targets$population))
  lapply(
    list(position = positions, alpha = alpha, null = null),
    rep_len,
    max(length(positions), length(null))
  )
}
