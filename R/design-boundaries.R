# Reading and checking `select_at`, `efficacy` and `futility`.

# Each gives its `values` from the looks' shares of the planned size.
shapes <- list(
  obrien_fleming = list(label = "O'Brien-Fleming", values = function(share, design) share^-0.5),
  pocock = list(label = "Pocock", values = function(share, design) share^0),
  spend_obrien_fleming = list(
    label = "Lan-DeMets O'Brien-Fleming",
    values = function(share, design) {
      spending_values(2 * pnorm(qnorm(design$alpha / 2) / sqrt(share)), design)
    }
  ),
  spend_pocock = list(
    label = "Lan-DeMets Pocock",
    values = function(share, design) spending_values(design$alpha * log1p(expm1(1) * share), design)
  )
)

# Without sizes or a list of rules, only the boundaries can say how many interim looks there are.
looks_in_boundaries <- function(efficacy, futility) {
  if (is.list(efficacy)) {
    efficacy <- seq_len(max(lengths(efficacy), 0L))
  }
  count <- if (length(efficacy) > 1L) length(efficacy) - 1L else max(length(futility), 1L)
  check_look_count(count, if (length(efficacy) > 1L) "efficacy" else "futility")
  count
}

check_select_at <- function(select_at, rule, interims) {
  if (is.null(select_at)) {
    return(NULL)
  }
  if (is.null(rule) || is_rule_list(rule)) {
    abort_cumau(
      "{.arg select_at} is for a single {.arg rule}, but {if (is.null(rule)) 'there is none' else
       'this is a list'}.",
      i = "A list has a rule for every interim look already."
    )
  }
  if (!is.numeric(select_at) || length(select_at) == 0L || !all(select_at %in% seq_len(interims))) {
    abort_argument("select_at", paste("among the interim looks, 1 to", interims), select_at)
  }
  sort(unique(as.integer(select_at)))
}

# `count` z values, from as many or from one.
check_boundary <- function(x, arg, count, places) {
  if (!is.numeric(x) || anyNA(x)) {
    abort_argument(arg, "z values", x)
  }
  if (!length(x) %in% c(1L, count)) {
    abort_cumau(
      "{.arg {arg}} must have one value, or one for each of the {count} {places}, not {length(x)}.",
      i = "It is {describe(x)}."
    )
  }
  rep_len(as.double(x), count)
}

# A list has each claim's own boundaries.
check_own_efficacy <- function(efficacy, design) {
  if (is.null(design$claims) || !is.null(design$closed)) {
    abort_cumau(
      "{.arg efficacy} can be a list only with {.arg claims}, and without {.arg closed}.",
      i = "Give one shape, or one z value for each analysis."
    )
  }
  named <- if (rlang::is_named(efficacy)) read_claims(as.list(names(efficacy)), design, "efficacy")
  if (!setequal(named, design$claims)) {
    abort_cumau(
      "The list {.arg efficacy} must be named by the claims, {.val {names(design$claims)}}, not by
       {describe(names(efficacy))}."
    )
  }
  own <- lapply(efficacy[match(design$claims, named)], check_efficacy, design)
  stats::setNames(own, names(design$claims))
}

check_efficacy <- function(efficacy, design) {
  if (is.character(efficacy)) {
    return(shape_values(check_choice(efficacy, "efficacy", names(shapes)), design))
  }
  count <- length(design$stage_sizes)
  efficacy <- check_boundary(efficacy, "efficacy", count, "analyses, the final one included")
  if (any(benefit_sign(design) * efficacy <= 0)) {
    abort_cumau(
      "{.arg efficacy} must be {if (design$benefit == 'higher') 'positive' else 'negative'}, as
       {design$benefit} estimates are better, not {describe(efficacy)}.",
      i = "Boundaries keep their sign, as thresholds do. For no test at a look, give
           {benefit_sign(design) * Inf}."
    )
  }
  if (all(is.infinite(efficacy))) {
    abort_argument("efficacy", "finite at one analysis at least", efficacy)
  }
  efficacy
}

shape_values <- function(shape, design) {
  if (anyNA(design$stage_sizes)) {
    abort_cumau("The shape {.val {shape}} in {.arg efficacy} needs the design's {.arg sizes}.")
  }
  share <- cumsum(design$stage_sizes) / sum(design$stage_sizes)
  benefit_sign(design) * shapes[[shape]]$values(share, design)
}

check_futility <- function(futility, design) {
  futility <- check_boundary(futility, "futility", length(design$stage_sizes) - 1L, "interim looks")
  sign <- benefit_sign(design)
  if (any(sign * futility == Inf)) {
    abort_argument("futility", paste("finite, or", -sign * Inf, "for no test"), futility)
  }
  futility
}

check_boundary_order <- function(design) {
  sign <- benefit_sign(design)
  efficacy <- least_efficacy(design)
  look <- which(sign * design$futility > sign * efficacy[seq_along(design$futility)])[1L]
  if (!is.na(look)) {
    abort_cumau(
      "{.arg futility} is {if (sign > 0) 'above' else 'below'} {.arg efficacy} at look {look}:
       {format_statistic(design$futility[[look]])} against
       {format_statistic(efficacy[[look]])}."
    )
  }
}

check_one_way_to_succeed <- function(rule, arg = "efficacy") {
  has_success <- function(rule) any(unlist(lapply(rule[["cases"]], `[[`, "action")) == "success")
  if (any(vapply(rule_list(rule), has_success, NA))) {
    abort_cumau(
      "A {.arg rule} that holds its own {.fn success} cannot have {.arg {arg}} too.",
      i = "Leave the selection to the rule, and the successes to {.arg efficacy}."
    )
  }
}
