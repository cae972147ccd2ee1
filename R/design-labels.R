# Decisions in words.

selected_labels <- function(decisions, design) {
  members <- lapply(decisions$selected, from_bits, length(design$prevalence))
  population_labels(members, subgroup_names(design))
}

# Short labels, such as "full", "success: full", "full (n = 400)" and "stop".
decision_labels <- function(decisions, design) {
  paste0(
    ifelse(decisions$action == "success", "success: ", ""),
    selected_labels(decisions, design),
    ifelse(decisions$action == "resize", paste0(" (n = ", format_constant(decisions$size), ")"), "")
  )
}

population_in_words <- function(decisions, design) {
  population <- selected_labels(decisions, design)
  replace(population, population == "full", "the full population")
}

format_actions <- function(decisions, design) {
  population <- population_in_words(decisions, design)
  wordings <- cbind(
    continue = paste("continue with", population),
    resize = paste0(
      "continue with ",
      population,
      if (size_unit(design) == "patients") ", enrolling " else ", for ",
      format_constant(decisions$size),
      " ",
      size_unit(design),
      " in the next stage"
    ),
    success = paste("end the trial for success in", population),
    stop = "stop"
  )
  wordings[cbind(seq_along(population), match(decisions$action, colnames(wordings)))]
}
