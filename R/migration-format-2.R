# Objects that were saved in format 2, which had no cautions, boundaries or claims.

decision_from_format_2 <- function(x) {
  course <- list(design = remake_design(x$design), interims = x$interims)
  course$looks <- looks_from_format_3(x$looks)
  new_decision(course, endpoint_from_format_2(x$endpoint))
}

endpoint_from_format_2 <- function(endpoint) {
  replace(read_endpoint(), names(endpoint), endpoint)
}

fit_from_format_2 <- function(x) {
  x$decision <- decision_from_format_2(x$decision)
  x$looks <- looks_from_format_3(x$looks)
  trial <- list(
    course = fit_course(x),
    endpoint = endpoint_from_format_2(x$endpoint),
    decision = x$decision,
    response = x$response,
    correlation = x$correlation
  )
  remake_fit(x, trial, `colnames<-`(x$targets$weights, x$targets$population), x$analysis)
}
