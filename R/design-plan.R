# A design as the Rust core runs it, for simulations and searches.

# Beyond this many rules to compile for smaller populations, planning would take many seconds.
max_compiled_rules <- 2000L

# `enrolled` lists the sets that can be enrolled at each look.
core_design <- function(design, enrolled) {
  c(
    core_test(design),
    list(
      unit_se = unit_se(design),
      shares = design$event_shares,
      stage_sizes = design$stage_sizes,
      looks = planned_rules(design, enrolled)
    )
  )
}

# For each interim look, its rule: once, or once for each set that can be `enrolled`.
planned_rules <- function(design, enrolled) {
  looks <- seq_len(interim_count(design))
  varies <- vapply(looks, function(look) depends_on_enrolled(look_rule(design, look)), NA)
  enrolled <- enrolled[looks]
  compiled <- cumsum(varies * lengths(enrolled))
  if (max(compiled) > max_compiled_rules) {
    abort_too_many("simulate", which.max(compiled > max_compiled_rules))
  }
  tokens_of <- function(cases) cases[c("operation", "value")]
  lapply(looks, function(look) {
    for_set <- function(bits) {
      members <- from_bits(bits, length(design$prevalence))
      c(tokens_of(look_cases(design, look, members)), enrolled = bits)
    }
    any_set <- list(tokens_of(design$cases[[look]]))
    list(rules = if (varies[[look]]) lapply(enrolled[[look]], for_set) else any_set)
  })
}
