# A trial's claims, and why each was or was not made.

# More intersections than this are not all shown.
max_printed_sets <- 15L

format_look <- function(look, design) {
  looks <- length(design$stage_sizes)
  ifelse(look == looks, "at the final analysis", paste("at look", look, "of", looks))
}

# Such as "succeeded in S1 at look 1 of 2", or `NULL` without a claim.
format_claims_made <- function(claims, design) {
  if (!any(claims$claimed)) {
    return(NULL)
  }
  words <- population_in_words(list(selected = design$claims), design)
  by_look <- vapply(split(words, claims$look), and_list, "")
  looks <- format_look(as.integer(names(by_look)), design)
  paste("succeeded", and_list(paste("in", by_look, looks)))
}

# For a fit or a decision.
claim_table_blocks <- function(x) {
  claims <- x[["claims"]]
  if (is.null(claims)) {
    return(NULL)
  }
  decision <- x[["decision"]] %||% x
  columns <- list(
    Claim = claims$population,
    Result = ifelse(
      claims$claimed,
      paste("made", format_look(claims$look, decision$design)),
      "not made"
    )
  )
  columns$`One-sided p-value` <- if (!anyNA(claims$p.value)) format_p_value(claims$p.value)
  c(blank_line(), table_block(columns, left = 2L))
}

# The results leave out a claim that was dropped, so here it has its interval at its last look.
notes_on_dropped_claims <- function(fit) {
  design <- fit$decision$design
  note <- function(claim) {
    members <- claim_members(design)[[claim]]
    look <- sum(vapply(
      fit$decision$interims,
      function(interim) all(members %in% interim$enrolled),
      NA
    ))
    target <- derive_targets(
      population_weights(list(members), design),
      fit$looks[1:look],
      fit$analysis
    )
    level <- 0.95
    limits <- target$estimate + c(-1, 1) * stats::qt(0.975, target$df) * target$se
    if (!is.null(design$closed)) {
      level <- 1 - 2 * closed_level(design)
      task <- list(method = "repeated", claim = as.double(claim), scale = 1)
      distances <- unlist(ask_closed(design, closed_stages(fit$looks)[1:look], task))
      limits <- sort(design$null + benefit_sign(design) * distances)
    }
    sprintf(
      "%s was dropped at look %d. Its estimate was then %s, with the %s %s%% interval %s.",
      names(design$claims)[[claim]],
      look,
      format_reported(target$estimate, fit),
      if (is.null(design$closed)) "naive" else "repeated",
      format_constant(signif(100 * level, 3L)),
      format_interval(limits[[1L]], limits[[2L]], function(x) format_reported(x, fit))
    )
  }
  vapply(unname(which(!are_within(design, enrolled_to_end(fit$decision)))), note, "")
}

claim_reason_blocks <- function(x) {
  if (is.null(x[["claims"]])) {
    return(NULL)
  }
  decision <- x[["decision"]] %||% x
  if (is.null(decision$design$closed)) {
    rows <- own_test_rows(decision, x[["analysis"]])
    reasons <- Map(own_test_reason, x$claims$population, x$claims$look, list(rows))
    return(c(blank_line(), bullets(unlist(reasons, use.names = FALSE))))
  }
  looks <- if (inherits(x, "cumau_fit")) ending_look(decision) else length(decision$interims)
  rows <- intersection_rows(decision$design, closed_stages(x$looks)[seq_len(looks)])
  deciding <- lapply(seq_along(x$claims$look), deciding_row, rows, x$claims, decision$design)
  is_many <- max(rows$set) > max_printed_sets
  shown <- if (is_many) deciding_sets(rows, x$claims, decision$design) else rows$set
  c(
    blank_line(),
    intersection_blocks(rows[rows$set %in% shown, ], decision$design),
    if (!all(rows$set %in% shown)) paragraphs("These are the intersections that decide a claim."),
    blank_line(),
    bullets(unlist(
      Map(closed_reason, x$claims$population, x$claims$look, deciding, looks),
      use.names = FALSE
    ))
  )
}

# A row for each set of claims, at each look up to which one of them was enrolled.
intersection_rows <- function(design, stages) {
  evidence <- ask_closed(design, stages)
  sets <- seq_len(2^length(design$claims) - 1)
  rows <- expand.grid(look = seq_along(stages), set = sets)
  label <- function(set) paste(names(design$claims)[are_among(design, set)], collapse = " & ")
  rows$label <- vapply(sets, label, "")[rows$set]
  rows$stage <- evidence$stage
  rows$z <- benefit_sign(design) * evidence$combined
  rows$boundary <- design$efficacy[rows$look]
  rows$reach <- ifelse(is.finite(rows$boundary), rows$z / rows$boundary, -Inf)
  rows$best <- stats::ave(rows$reach, rows$set, FUN = cummax)
  enrolled <- vapply(stages, function(stage) as_bits(which(are_within(design, stage$enrolled))), 0)
  rows[bitwAnd(rows$set, enrolled[rows$look]) > 0L, ]
}

intersection_blocks <- function(rows, design) {
  rows <- rows[order(-lengths(lapply(rows$set, from_bits, length(design$claims)))), ]
  c(
    paragraphs("The closed test, for each intersection of the null hypotheses:"),
    table_block(list(
      `No benefit in` = rows$label,
      Look = as.character(rows$look),
      `Stage's p` = format_p_value(pnorm(-rows$stage)),
      `Combined z` = format_z(rows$z),
      Boundary = format_z(rows$boundary),
      Rejected = ifelse(rows$best > 1, "yes", "no")
    ))
  )
}

# The weakest intersection of a claim, at the look that made it or else at its last.
deciding_row <- function(claim, rows, claims, design) {
  look <- c(stats::na.omit(claims$look[[claim]]), max(rows$look[rows$set == 2^(claim - 1)]))[[1L]]
  own <- rows[rows$look == look & bitwAnd(rows$set, 2^(claim - 1)) > 0L, ]
  own[which.min(own$best), ]
}

deciding_sets <- function(rows, claims, design) {
  vapply(seq_along(claims$look), function(claim) deciding_row(claim, rows, claims, design)$set, 0)
}

closed_reason <- function(population, made_at, row, looks) {
  if (!is.na(made_at)) {
    return(paste0(
      population,
      " is claimed: by look ",
      made_at,
      ", every intersection that holds it had crossed a boundary."
    ))
  }
  paste0(
    population,
    " is not claimed: ",
    against_boundary(paste0("the combined z of ", row$label, ", ", format_z(row$z), ","), row),
    if (row$look < looks) " It was then dropped."
  )
}

against_boundary <- function(statistic, test, passes = FALSE) {
  if (!is.finite(test$boundary)) {
    return(paste0("look ", test$look, " has no boundary for it."))
  }
  verb <- if (passes) "passes" else "does not pass"
  paste0("at look ", test$look, ", ", statistic, " ", verb, " ", format_z(test$boundary), ".")
}

# Without a closed test: a row for each claim, at each look up to which it was enrolled. Given an
# `analysis`, the final one is among them.
own_test_rows <- function(decision, analysis = NULL) {
  design <- decision$design
  is_final <- !is.null(analysis) && has_final(decision) && !is.null(ending_seen(decision))
  row <- function(claim, look) {
    members <- claim_members(design)[[claim]]
    seen <- if (look <= length(decision$interims)) {
      decision$interims[[look]]
    } else if (all(members %in% latest_decision(decision)$members)) {
      final_seen(decision, members, design$statistic, analysis)
    }
    if (all(members %in% seen$enrolled)) {
      list(
        label = names(design$claims)[[claim]],
        look = look,
        z = tested_z(seen, members, design),
        words = format_tested_z(seen, members, design),
        boundary = efficacy_in(design, design$claims[[claim]])[[look]]
      )
    }
  }
  grid <- expand.grid(
    claim = seq_along(design$claims),
    look = seq_len(length(decision$interims) + is_final)
  )
  new_table(bind_columns(Filter(length, Map(row, grid$claim, grid$look))))
}

own_test_reason <- function(population, made_at, rows) {
  own <- rows[rows$label == population, ]
  row <- own[if (is.na(made_at)) nrow(own) else made_at, ]
  paste0(
    population,
    if (is.na(made_at)) " is not claimed: " else " is claimed: ",
    against_boundary(row$words, row, passes = !is.na(made_at)),
    if (is.na(made_at) && row$look < max(rows$look)) " It was then dropped."
  )
}
