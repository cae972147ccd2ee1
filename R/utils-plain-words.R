# Messages advise in R's terms. A report's reader gets them in words.

plain_phrases <- c(
  "`method = \"cumau\"`" = "C-UMAU",
  "C-UMAU, C-UMAU," = "C-UMAU",
  "`method = \"(\\w+)\"`" = "the \\1 method",
  "`conditioning = \"cumulative\"`" = "cumulative conditioning",
  "`conditioning = \"stagewise\"`" = "stagewise conditioning",
  "([Gg]ive|with) `variance = \"robust\"`" = "\\1 robust variances",
  "(Give )?`measure = \"log_rate_ratio\"`" = "Ask for a rate ratio",
  "`measure = \"mean_difference\"`" = "for a mean difference",
  "(give|set) `departed = ([0-9]+)`" = "declare a departure at look \\2",
  "(set|give) `overrun = TRUE`" = "declare them as overrun",
  "(with|instead of) `overrun = TRUE`" = "\\1 overrun",
  "`\\w+_estimates\\(\\)`( or `\\w+_estimates\\(\\)`)?" = "this package's own estimation",
  "`?cumau_ci\\(\\)`?" = "the final analysis",
  "`?interim_decision\\(\\)`?" = "the interim decision",
  "`?simulate_trials\\(\\)`?" = "a simulation",
  "`?worst_case\\(\\)`?" = "a search for the worst case",
  "(use|see) tidy\\(\\)( or plot\\(\\) to see all)?" = "see the full results in R"
)

# Each argument that a caution can name. The others have no article.
plain_arguments <- c(
  data = "the table",
  formula = "the model",
  entry = "the entry",
  cuts = "the data cuts",
  efficacy = "the boundary for success",
  futility = "the boundary for futility",
  selected_on = "the endpoint that the rules saw",
  benefit = "the direction of benefit",
  looks = "the looks",
  stage1 = "stage 1",
  stage2 = "stage 2",
  sigma = "standard deviation",
  null = "effect to beat",
  alpha = "error rate",
  missing = "missing",
  unit = "unit",
  sizes = "sizes",
  patients = "patients",
  population = "population",
  effect = "effect",
  control = "control",
  treated = "treated"
)

in_plain_words <- function(text) {
  reworded(
    text,
    c(plain_phrases, stats::setNames(plain_arguments, paste0("`", names(plain_arguments), "`")))
  )
}

# `phrases` are named by their patterns. One that starts a sentence gets a capital.
reworded <- function(text, phrases) {
  has_code <- grepl("`|\\(\\)", text)
  words <- text[has_code]
  for (pattern in if (any(has_code)) names(phrases)) {
    starting <- paste0("(?:^|(?<=[.] ))(?:", pattern, ")")
    words <- gsub(starting, capitalise(phrases[[pattern]]), words, perl = TRUE)
    words <- gsub(pattern, phrases[[pattern]], words, perl = TRUE)
  }
  replace(text, has_code, words)
}
