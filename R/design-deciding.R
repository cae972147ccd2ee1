# Asking the core what a look's rule decides.

# The case that decides, or 0. `interim$estimate` may have a column for each of several trials.
deciding_cases <- function(interim, design) {
  reply <- rust_decide(c(rust_interim(interim), list(prevalence = design$prevalence)))
  from_rust(reply, paste("the decision at look", interim$look))$case
}

# A rule that does not use `se` may not know it.
rust_interim <- function(interim) {
  list(
    operation = interim$cases$operation,
    value = interim$cases$value,
    enrolled = as_bits(interim$enrolled),
    estimate = as.double(interim$estimate),
    se = interim$se
  )
}
