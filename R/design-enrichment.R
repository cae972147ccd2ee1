#' Describe an adaptive enrichment design
#'
#' A design holds what was fixed before the trial: the subgroups, the interim rules and, if the
#' data do not bring their own standard errors, the sample sizes. Printing it spells the rules out
#' as inequalities.
#'
#' A population's effect, and its estimate at each stage, is the mean of its subgroups' weighted
#' by `prevalence`. Rules see the same mean of the latest cumulative estimates.
#'
#' @section Boundaries:
#' With `benefit = "lower"`, boundaries keep their sign, as thresholds do: write
#' `efficacy = c(-2.8, -2)`, with `-Inf` for no test of efficacy and `Inf` for none of futility. A
#' rule that holds its own `success()` cannot have `efficacy` too.
#'
#' Calibration is the search of [worst_case()], and has its limits: up to four subgroups, `sizes`,
#' and `sigma` if the rule has a threshold on the scale of the estimates. It is numerical and no
#' proof. Its result is rounded to the safe side, and is the same for any seed or number of threads.
#'
#' Its promise rests on the planned sizes, and on the rule being followed, its stop included. A stop
#' that the committee may overrule belongs in `futility`. [interim_decision()] and [cumau_ci()]
#' measure the false claims at the information that the trial really had, and give the figure when
#' it is over 1.1 times `alpha`.
#'
#' @section Several claims, and the closed test:
#' At each look, every one of `claims` that was enrolled up to that look is tested. A claim, once
#' made, stands. The trial ends for success when the population that the rule has selected is
#' claimed. Calibration counts any false claim.
#'
#' With `closed`, each stage's own data give a z for every intersection of the claims. These are
#' added with weights that the planned sizes fix, and a population is claimed once every
#' intersection that holds it has crossed a boundary. `alpha` scales the boundaries as for one
#' population, without a search and for any number of subgroups. That level is proved, and holds
#' whatever the committee selects and however the sizes turn out. For a time to an event, the
#' committee must see nothing but these estimates: another endpoint of patients who are still
#' followed breaks the proof. See `vignette("closed-test")`.
#'
#' @section The guarded test:
#' Wald's z takes an estimated standard error for known, and succeeds too often in small samples,
#' above all with rare events and unequal arms. So `efficacy` is compared with a guarded z. That is
#' the normal deviate with the tail of Student's t, at the look's own degrees of freedom
#' (Satterthwaite's, for several subgroups). For a binary outcome, t has the larger of the observed
#' standard error and the one at `null`. It succeeds only where Wald's z would, and with known
#' variances the two are the same. Rules and `futility` always see Wald's z.
#'
#' Tables from this package bring what the test needs; see [cumau_ci()] for your own. A rule's own
#' `success()` is literal, and gets a caution where a guarded z would not have given it. A trial
#' whose data end at a success that only Wald's z gives is analysed by that, with a caution.
#'
#' @param prevalence The shares of 1 to 20 disjoint subgroups, summing to 1. Unnamed ones are
#'   `S1`, `S2`, and so on. The names `full`, `stop`, `overall`, `selected` and any holding
#'   `" + "` are refused.
#' @param rule One of the built-in [rules], or [rule_cases()]; or a list of them, one for each of up
#'   to 20 interim looks. With `efficacy` or `futility` it may be left out, to select nothing.
#' @param n1,n2 For one interim look, the patients before and after it, both arms together.
#' @param sigma The outcome's standard deviation: one value, or one per subgroup (matched by name
#'   if it has names). Planning by it takes the estimates for normal, with that spread known and
#'   the same in both arms, and each subgroup's share of the sizes for its prevalence. With few
#'   events, unequal risks or a prognostic marker that overstates the power: give `endpoint` then.
#' @param ... Must be empty: later arguments are given by name.
#' @param sizes Instead of `n1` and `n2`: the planned cumulative number of patients at each
#'   analysis, the final one included. Each stage's patients go to the subgroups still enrolled, in
#'   proportion to their prevalences. For a time to an event, give events.
#' @param allocation Treated patients per control.
#' @param benefit `"higher"`, or `"lower"` if smaller estimates are better, which is the default
#'   only with [endpoint_time()]. It turns a built-in rule's comparisons round. Data, thresholds,
#'   `null`, `alternative` and results all stay on the estimates' own scale.
#' @param select_at The interim looks at which a single `rule` applies; by default all. At the
#'   others, the enrolled subgroups are kept.
#' @param efficacy A z value for each analysis, the final one included, or one for all. After the
#'   rule has selected, the trial succeeds in that population if its z exceeds this. `Inf` is no
#'   test. Or a shape, which is then calibrated: `"obrien_fleming"` (proportional to one over the
#'   root of the share of planned patients), `"pocock"` (constant), or `"spend_obrien_fleming"` or
#'   `"spend_pocock"` (Lan and DeMets's boundaries at the planned sizes). With `claims` and without
#'   `closed`, it may be a list named by claim, with each one's own; `alpha` scales them together.
#' @param futility A z value for each interim look, or one for all. The trial stops unless the
#'   selected population's z exceeds it. `-Inf` is no test.
#' @param alpha The most that the chance of a success in a population without benefit may be,
#'   whatever the effects and ignoring `futility`. `efficacy` is multiplied by the least constant
#'   that achieves this. It is 0.025 for a named shape. Numbers without `alpha` are taken as they
#'   are, so boundaries from rpact or gsDesign serve as they stand or, with `alpha`, as a shape.
#' @param statistic What `efficacy` is compared with: `"guarded"`, or `"wald"` for a protocol that
#'   prescribes it, which allows for estimated variances only at the final analysis. Designs that
#'   were saved by version 0.3.0 or earlier have `"wald"`.
#' @param null The effect that the trial must beat, such as a non-inferiority margin, on the
#'   estimates' scale: `log(1.3)` for a hazard ratio of 1.3. Every z is measured from it, in rules
#'   and boundaries alike, and a population has a benefit if its effect beats it. Thresholds for the
#'   estimates themselves stay as they are written.
#' @param claims A list of up to eight populations in which a benefit can be claimed, such as
#'   `list("full", "S1")`. It must hold every one that the rule can select. By default only the
#'   selected population is tested or, with `closed`, all that the rule can select.
#' @param closed To test the claims by the closed inverse normal test, the test of each
#'   intersection: `"simes"`, `"bonferroni"`, `"sidak"`, or for two claims `"dunnett"` (Spiessens
#'   and Debois). It needs `sizes` and `efficacy`, which then bounds the combined z.
#' @param endpoint Instead of `sigma`, one of the [endpoints]. The design then knows its measure,
#'   and is planned on simulated patients.
#' @param recruitment A [recruitment()], to plan in patients enrolled and in months.
#' @return A `cumau_design`, whose `$efficacy` holds the values in use.
#' @seealso [sample_size()], [simulate_trials()], [worst_case()], [cumau_ci()],
#'   [plot.cumau_design()].
#' @examples
#' enrichment_design(
#'   prevalence = c(lobar = 0.5, basal_ganglia = 0.5),
#'   rule = rule_futility(threshold = 0.025),
#'   n1 = 200, n2 = 100, sigma = 0.36
#' )
#'
#' # Select at the first look; then test for success and futility at each
#' enrichment_design(
#'   c(positive = 0.5, negative = 0.5), rule_each(0.5), sizes = c(200, 350, 500), sigma = 1,
#'   select_at = 1, efficacy = "obrien_fleming", futility = c(0, 0.5)
#' )
#'
#' # A closed test, with claims in the full population and in one subgroup
#' enrichment_design(
#'   c(positive = 0.5, negative = 0.5),
#'   rule_cases(z(negative) > 0.5 & z(full) > 0.5 ~ full, z(positive) > 0.5 ~ positive),
#'   sizes = c(330, 660), sigma = 1, efficacy = "obrien_fleming", closed = "dunnett"
#' )
#' @export
enrichment_design <- function(
  prevalence,
  rule = NULL,
  n1 = NULL,
  n2 = NULL,
  sigma = NULL,
  ...,
  allocation = 1,
  benefit = NULL,
  sizes = NULL,
  select_at = NULL,
  efficacy = NULL,
  futility = NULL,
  alpha = NULL,
  statistic = "guarded",
  null = 0,
  claims = NULL,
  closed = NULL,
  endpoint = NULL,
  recruitment = NULL
) {
  check_call()
  prevalence <- check_prevalence(prevalence)
  benefit <- check_choice(benefit %||% usual_benefit(endpoint), "benefit", names(benefit_words))
  rule <- check_rules(rule, is_optional = !is.null(efficacy) || !is.null(futility))
  stage_sizes <- check_sizes(sizes, n1, n2, rule, looks_in_boundaries(efficacy, futility))
  design <- new_object(
    "cumau_design",
    prevalence = prevalence,
    rule = rule,
    n1 = if (!is.null(n1)) as.double(n1),
    n2 = if (!is.null(n2)) as.double(n2),
    sizes = if (!is.null(sizes)) as.double(sizes),
    stage_sizes = stage_sizes,
    sigma = if (!is.null(sigma)) check_sigma(sigma, names(prevalence)),
    allocation = check_positive(allocation, "allocation"),
    benefit = benefit,
    select_at = check_select_at(select_at, rule, length(stage_sizes) - 1L),
    efficacy = NULL,
    futility = NULL,
    shape = if (is.character(efficacy)) efficacy,
    alpha = check_alpha(alpha, efficacy),
    calibration = NULL,
    statistic = check_choice(statistic, "statistic", c("guarded", "wald")),
    null = check_number(null, "null"),
    claims = NULL,
    closed = NULL
  )
  design <- add_endpoint(design, endpoint, recruitment)
  design$cases <- compile_design(design)
  design <- add_claims(design, claims, closed, efficacy)
  design$cautions <- collect_cautions(review_design(design))$cautions
  if (is.null(efficacy) && is.null(futility)) design else add_boundaries(design, efficacy, futility)
}

usual_benefit <- function(endpoint) {
  if (inherits(endpoint, "cumau_endpoint") && is_timed(endpoint)) "lower" else "higher"
}

review_design <- function(design) {
  check_success_sides(design)
  check_logged_design(design)
  at_null <- 0 * design$prevalence + design$null
  check_enough_events(design, at_null, sum(design$stage_sizes), warn_cumau)
}

add_boundaries <- function(design, efficacy, futility) {
  futility <- if (!is.null(futility)) check_futility(futility, design)
  if (!is.null(efficacy)) {
    check_one_way_to_succeed(design$rule)
    check <- if (is.list(efficacy)) check_own_efficacy else check_efficacy
    design$efficacy <- check(efficacy, design)
  }
  if (!is.null(design$alpha)) {
    design <- if (is.null(design$closed)) calibrate(design) else scale_closed(design)
  }
  design["futility"] <- list(futility)
  check_boundary_order(design)
  design
}

is_rule_list <- function(rule) {
  is.list(rule) && !is.object(rule) && length(rule) > 0L
}

check_rules <- function(rule, is_optional) {
  if (is.null(rule) && is_optional) {
    return(NULL)
  }
  if (is.null(rule)) {
    abort_cumau("{.arg rule} is missing.", i = "Give it, or {.arg efficacy} or {.arg futility}.")
  }
  if (!is_rule_list(rule)) {
    return(check_object(rule, "cumau_rule", "rule"))
  }
  check_look_count(length(rule), "rule")
  check <- function(look) check_object(rule[[look]], "cumau_rule", paste0("rule[[", look, "]]"))
  lapply(seq_along(rule), check)
}

# Each interim look's cases, when every subgroup is enrolled.
compile_design <- function(design) {
  rules <- lapply(seq_len(length(design$stage_sizes) - 1L), look_rule, design = design)
  compile <- function(rule) {
    check_subgroup_count(rule, length(design$prevalence))
    compile_rule(rule, subgroup_names(design), design$benefit)
  }
  name_look <- function(problem) {
    abort_cumau("The rule for look {look} is invalid.", parent = problem)
  }
  compiled <- list()
  for (look in seq_along(rules)) {
    compiled[[look]] <- if (look > 1L && identical(rules[[look]], rules[[look - 1L]])) {
      compiled[[look - 1L]]
    } else if (is_rule_list(design$rule) && length(rules) > 1L) {
      tryCatch(compile(rules[[look]]), cumau_error = name_look)
    } else {
      compile(rules[[look]])
    }
  }
  compiled
}

check_prevalence <- function(prevalence) {
  if (!is.numeric(prevalence) || !all(is.finite(prevalence) & prevalence > 0)) {
    abort_argument("prevalence", "positive shares that sum to 1", prevalence)
  }
  if (!length(prevalence) %in% 1:20) {
    abort_cumau("{.arg prevalence} must have 1 to 20 subgroups, not {length(prevalence)}.")
  }
  if (abs(sum(prevalence) - 1) > 1e-8) {
    abort_cumau(
      "{.arg prevalence} must sum to 1, not {format_constant(sum(prevalence))}.",
      i = "It is {describe(prevalence)}. For counts or rounded shares, divide by their sum."
    )
  }
  names <- check_subgroup_names(names(prevalence), length(prevalence))
  stats::setNames(as.double(prevalence), names)
}

check_design <- function(design) {
  check_object(design, "cumau_design", "design")
}

interim_count <- function(design) {
  length(design$cases)
}

# 1 if higher estimates are better, and -1 if lower ones are.
benefit_sign <- function(design) {
  if (design$benefit == "higher") 1 else -1
}

# How far effects are beyond the design's `null`, with benefit positive.
beyond_null <- function(effect, design, null = design$null) {
  benefit_sign(design) * (effect - null)
}
