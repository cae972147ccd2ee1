#' @export
print.cumau_design <- function(x, ...) {
  check_method_call()
  x <- check_object(x, "cumau_design")
  columns <- list(Subgroup = subgroup_names(x), Prevalence = format(x$prevalence, digits = 4L))
  columns$SD <- if (!is.null(x$sigma)) format(x$sigma, digits = 4L)
  title <- if (interim_count(x) == 1L) {
    "Two-stage adaptive enrichment design"
  } else {
    paste("Adaptive enrichment design with", interim_count(x), "interim looks")
  }
  print_blocks(
    x,
    c(
      heading(title),
      blank_line(),
      table_block(columns),
      blank_line(),
      paragraphs(c(format_sizes(x), paste0("Benefit: ", x$benefit, " estimates are better."))),
      blank_line(),
      rule_blocks(x),
      caution_blocks(x$cautions)
    )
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
  paste0("Patients: ", sizes, "; ", format_constant(design$allocation), " treated per control.")
}

# Each rule once, with the run of looks at which it applies.
rule_blocks <- function(design) {
  looks <- seq_len(interim_count(design))
  is_same <- function(look) look > 1L && identical(design$cases[[look]], design$cases[[look - 1L]])
  is_new <- !vapply(looks, is_same, NA)
  run_blocks <- function(run) {
    title <- if (length(looks) == 1L) {
      "Interim rule:"
    } else if (length(run) == 1L) {
      paste0("Rule at look ", run, ":")
    } else {
      paste0("Rule at looks ", run[[1L]], " to ", max(run), ":")
    }
    look_rule_blocks(design, run[[1L]], title)
  }
  c(
    join_blocks(lapply(split(looks, cumsum(is_new)), run_blocks)),
    if (length(looks) > 1L && length(design$prevalence) > 1L) {
      paragraphs("A dropped subgroup never returns: later looks choose among those still enrolled.")
    }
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
  condition <- c("TRUE", cases$condition)[numbers + 1L]
  opening <- ifelse(condition == "TRUE", "otherwise", paste0("if ", condition, ","))
  opening[[1L]] <- sub("^otherwise$", "always", opening[[1L]])
  action <- format_actions(case_decisions(cases, numbers), design)
  c(
    paragraphs(paste(title, rule_in_words(rule, design$benefit))),
    # Its words say it all, and its cases are every set of subgroups.
    if (rule$kind != "each") numbered(paste(opening, action)),
    if (length(cases$values) > 0L) {
      paragraphs(paste("where", format_values(cases$values, format_constant)))
    }
  )
}
