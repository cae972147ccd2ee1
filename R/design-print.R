#' @export
print.cumau_design <- function(x, ...) {
  check_method_call()
  x <- check_object(x, "cumau_design")
  print_blocks(x, c(heading(design_title(x)), blank_line(), design_blocks(x)))
}

# nolint start: object_name_linter. This is a method of knitr's generic.
#' @exportS3Method knitr::knit_print
knit_print.cumau_design <- function(x, ...) {
  knit_blocks(design_blocks(check_object(x, "cumau_design")))
}
# nolint end

design_title <- function(design) {
  if (interim_count(design) == 1L) {
    "Two-stage adaptive enrichment design"
  } else {
    paste("Adaptive enrichment design with", interim_count(design), "interim looks")
  }
}

design_blocks <- function(design) {
  c(
    plan_blocks(design),
    paragraphs(notes_on_inference(design)),
    sizing_blocks(design),
    tuning_blocks(design),
    caution_blocks(design$cautions)
  )
}

# The design as a protocol would state it.
plan_blocks <- function(design) {
  columns <- list(
    Subgroup = subgroup_names(design),
    Prevalence = format(design$prevalence, digits = 4L)
  )
  endpoint <- design$endpoint
  if (!is.null(endpoint)) {
    columns <- c(columns, endpoint_column(endpoint))
  } else if (!is.null(design$sigma)) {
    columns$SD <- format(design$sigma, digits = 4L)
  }
  better <- if (is.null(endpoint)) "estimate" else effect_name(endpoint)
  c(
    table_block(columns),
    blank_line(),
    paragraphs(c(
      if (!is.null(endpoint)) format_endpoint(endpoint),
      format_sizes(design),
      if (!is.null(design$recruitment)) format_recruitment(design$recruitment),
      paste0("Benefit: ", design$benefit, " ", better, "s are better.")
    )),
    blank_line(),
    rule_blocks(design),
    boundary_blocks(design)
  )
}

format_sizes <- function(design) {
  stages <- which(!is.na(design$stage_sizes))
  if (length(stages) == 0L) {
    return(NULL)
  }
  sizes <- if (is.null(design$sizes)) {
    toString(paste(format_count(design$stage_sizes[stages]), "in stage", stages))
  } else {
    paste(paste(format_count(design$sizes), collapse = " / "), "by each analysis")
  }
  allocation <- paste(format_constant(design$allocation), "treated per control.")
  paste0(capitalise(size_unit(design)), ": ", sizes, "; ", allocation)
}

rule_blocks <- function(design) {
  null <- if (design$null != 0) {
    paste0(
      "The effect to beat is ",
      if (is.null(design$endpoint)) {
        format_statistic(design$null)
      } else {
        name_effect(design$null, design$endpoint)
      },
      ": every z is measured from it, and only an effect beyond it counts as a benefit."
    )
  }
  c(paragraphs(null), selection_blocks(design))
}

# Each rule once, with the run of looks at which it applies.
selection_blocks <- function(design) {
  looks <- seq_len(interim_count(design))
  selecting <- selecting_looks(design)
  if (length(selecting) == 0L) {
    return(paragraphs("Nothing is selected: the trial enrols the full population throughout."))
  }
  cases <- design$cases[selecting]
  is_new <- !mapply(identical, cases, c(list(NULL), cases[-length(cases)]))
  run_blocks <- function(run) {
    title <- if (length(looks) == 1L) {
      "Interim rule:"
    } else {
      paste0("Rule at ", format_looks(run), ":")
    }
    look_rule_blocks(design, run[[1L]], title)
  }
  c(
    join_blocks(lapply(split(selecting, cumsum(is_new)), run_blocks)),
    if (length(selecting) < length(looks)) {
      paragraphs("At the other looks, the enrolled subgroups are kept.")
    },
    if (length(selecting) > 1L && length(design$prevalence) > 1L) {
      paragraphs("A dropped subgroup never returns: later looks choose among those still enrolled.")
    }
  )
}

format_looks <- function(looks) {
  if (length(looks) == 1L) {
    paste("look", looks)
  } else if (all(diff(looks) == 1L)) {
    paste("looks", looks[[1L]], "to", max(looks))
  } else {
    paste("looks", toString(looks))
  }
}

boundary_blocks <- function(design) {
  if (is.null(design$efficacy) && is.null(design$futility)) {
    return(NULL)
  }
  looks <- seq_along(design$stage_sizes)
  beats <- benefit_words[[design$benefit]]$beats
  columns <- list(Look = paste0(looks, ifelse(looks == max(looks), " (final)", "")))
  if (!anyNA(design$stage_sizes)) {
    columns[[capitalise(size_unit(design))]] <- format_count(cumsum(design$stage_sizes))
  }
  if (is.list(design$efficacy)) {
    columns[paste0(names(design$efficacy), ": z ", beats)] <- lapply(design$efficacy, format_z)
  } else if (!is.null(design$efficacy)) {
    outcome <- if (is.null(design$claims)) "Success if" else "Claim if"
    statistic <- if (is.null(design$closed)) "z" else "combined z"
    columns[[paste(outcome, statistic, beats)]] <- format_z(design$efficacy)
  }
  if (!is.null(design$futility)) {
    columns[[paste("Go on if z", beats)]] <- format_z(c(design$futility, NA))
  }
  c(
    blank_line(),
    paragraphs(format_tests(design)),
    table_block(columns),
    paragraphs(c(format_calibration(design), format_proof(design)))
  )
}

format_tests <- function(design) {
  if (is.null(design$claims)) {
    return("Boundaries for the z statistic of the selected population:")
  }
  c(
    paste0(
      "A benefit can be claimed in ",
      and_list(population_in_words(list(selected = design$claims), design)),
      ". Each is tested at every look up to which it was enrolled, and a claim stands once it is ",
      "made. The trial ends for success when the selected population is claimed."
    ),
    if (!is.null(design$closed)) {
      paste0(
        "The test is closed. Each stage's own data give a one-sided p-value for every ",
        "intersection of these null hypotheses, by ",
        intersection_tests[[design$closed]],
        ". The stages are combined by the inverse normal method, with the fixed weights ",
        and_list(format_z(sqrt(prop.table(design$stage_sizes)))),
        ". A population is claimed once every intersection that holds it has crossed a boundary."
      )
    },
    if (!is.null(design$futility)) "Going on depends on the selected population's ordinary z."
  )
}

look_rule_blocks <- function(design, look, title) {
  cases <- design$cases[[look]]
  rule <- look_rule(design, look)
  # After a drop, the cases beyond one that always holds can be reached too.
  numbers <- reachable_cases(cases, as_bits(seq_along(design$prevalence)))
  if (interim_count(design) > 1L && numbers[[length(numbers)]] < length(cases$condition)) {
    numbers <- union(seq_along(cases$condition), numbers)
  }
  if (is_ratio(design$endpoint)) {
    cases[c("condition", "values")] <- list(ratio_conditions(design, look), NULL)
  }
  condition <- c("TRUE", cases$condition)[numbers + 1L]
  opening <- ifelse(condition == "TRUE", "otherwise", paste0("if ", condition, ","))
  opening[[1L]] <- sub("^otherwise$", "always", opening[[1L]])
  action <- format_actions(case_decisions(cases, numbers), design)
  c(
    paragraphs(paste(title, rule_in_words(rule, design$benefit, design$endpoint))),
    # Its words say it all, and its cases are every set of subgroups.
    if (rule$kind != "each") numbered(paste(opening, action)),
    if (length(cases$values) > 0L) {
      paragraphs(paste("where", format_values(cases$values, format_constant)))
    }
  )
}
