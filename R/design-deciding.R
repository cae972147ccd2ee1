# Asking the core what a look decides. A look has its number, the `enrolled` subgroups, what it saw
# of them, and unless it is the final analysis the `cases` of its rule. In a design with
# claims, it also has those that were `claimed` before it, or by a closed test.

# The `case` that selects, or 0, and the decision once the test has judged. `seen$estimate` may have
# a column for each of several trials.
ask_core <- function(seen, design) {
  reply <- rust_decide(c(core_look(seen), core_test(design)))
  reply <- from_rust(reply, paste("the decision at look", seen$look))
  selection <- if (is.null(seen$cases)) {
    list(selected = as_bits(seen$enrolled), size = NA_real_)
  } else {
    case_decisions(seen$cases, reply$case)
  }
  decision <- list(
    selected = selection$selected * (reply$action != "stop"),
    action = reply$action,
    size = replace(selection$size, reply$action != "resize", NA),
    case = reply$case
  )
  c(decision, if (!is.null(design$claims)) reply["claims"])
}

# A rule that does not use `se` may not know it.
core_look <- function(seen) {
  look <- list(
    look = as.double(seen$look),
    operation = seen$cases$operation,
    value = seen$cases$value,
    enrolled = as_bits(seen$enrolled),
    estimate = as.double(seen$estimate),
    se = seen$se,
    claimed = seen[["claimed"]]
  )
  c(look, if (!all(is.na(unlist(seen[guard_fields])))) guard_at(seen))
}

# In the core's boundaries, benefit is positive.
core_test <- function(design) {
  sign <- benefit_sign(design)
  test <- list(
    prevalence = design$prevalence,
    benefit = sign,
    design_null = design$null,
    efficacy = sign * as.double(least_efficacy(design)),
    futility = sign * as.double(design$futility)
  )
  if (is.null(design$claims)) {
    return(test)
  }
  own_efficacy <- sign * unlist(lapply(design$claims, efficacy_in, design = design))
  c(
    test,
    design[c("claims", "closed")],
    list(own_efficacy = own_efficacy, planned = design$stage_sizes)
  )
}

# Whether a decision can change with the unit in which estimates and standard errors are measured.
needs_sigma <- function(design) {
  is_free <- function(cases) {
    from_rust(rust_rule_scale(c(cases[c("operation", "value")], core_test(design))))$is_free
  }
  !all(vapply(unique(design$cases), is_free, NA))
}
