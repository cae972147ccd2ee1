# Objects that were saved in format 1, which had one interim look and no `looks`.

# A reader for a stage that format 1 stored, with only the `kept` subgroups.
stored_reader <- function(stage, arg, kept = TRUE, ...) {
  stage$estimate[!kept] <- NA
  function(enrolled) c(stage, list(source = paste0("`", arg, "`"), ...))
}

decision_from_format_1 <- function(x) {
  readers <- list(stored_reader(x$stage1, "stage1"))
  decide_so_far(remake_design(x$design), readers, overrun = FALSE, tables = list())
}

fit_from_format_1 <- function(x) {
  design <- remake_design(x$decision$design)
  readers <- list(
    stored_reader(x$decision$stage1, "stage1"),
    if (is.null(x$final)) {
      stored_reader(x$stage2, "stage2", is_increment = TRUE)
    } else {
      stored_reader(x$final, "final", subgroup_names(design) %in% x$selected)
    }
  )
  remake_fit(
    x,
    read_trial(design, readers, read_endpoint(), overrun = FALSE),
    read_populations(as.list(x$targets$population), design),
    c(x$analysis, conditioning = "stagewise")
  )
}

simulation_from_format_1 <- function(x) {
  design <- remake_design(x$design)
  overall <- x$results[x$results$decision == "overall", ]
  tally <- function(continued) {
    list(
      last_looks = c(x$nsim - continued, continued),
      patients = sum(design$stage_sizes * c(x$nsim, continued))
    )
  }
  tallies <- lapply(overall$n[!duplicated(overall$scenario)], tally)
  analysis <- c(x$analysis, conditioning = "stagewise")
  new_simulation(design, x$effect, x$nsim, analysis, x$results, tallies)
}
