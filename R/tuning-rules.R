# The numbers in a design's rules that tuning can move.
#
# A site is one such number: its `kind`, which is "threshold" or "resize"; its `value`; whether it
# `is_z`, or on the scale of the estimates; the first `look` that uses it; the variable that it was
# written as, its `name`; and the `path` to it in the list of rules.

# A built-in rule that selects at every look can have a threshold for each.
with_rule_by_look <- function(design) {
  is_shared <- !is.null(design$rule$threshold) && interim_count(design) > 1L
  if (is_shared && length(selecting_looks(design)) == interim_count(design)) {
    design[c("rule", "select_at")] <- list(rep(list(design$rule), interim_count(design)), NULL)
  }
  design
}

rule_sites <- function(design) {
  rules <- rule_list(design$rule)
  of_rule <- function(i) {
    rule <- rules[[i]]
    sites <- if (rule$kind == "cases") {
      of_case <- function(j) {
        sites <- case_sites(rule$cases[[j]], subgroup_names(design))
        under(sites, c(match("cases", names(rule)), j), paste("case", j))
      }
      join_blocks(lapply(seq_along(rule$cases), of_case))
    } else {
      site <- new_site("threshold", rule$threshold, "threshold", is_z = rule$kind %in% z_rules)
      under(site, match("threshold", names(rule)))
    }
    sites <- under(sites, i, if (length(rules) > 1L) paste("look", i))
    lapply(sites, c, look = selecting_looks(design)[[i]])
  }
  join_blocks(lapply(seq_along(rules), of_rule))
}

# As a list of one site, or of none for a number that is infinite.
new_site <- function(kind, value, label, node = NULL, is_z = FALSE) {
  name <- if (identical(node$type, "name")) node$name else NA_character_
  if (is.finite(value)) {
    list(list(kind = kind, value = value, label = label, name = name, is_z = is_z, path = NULL))
  }
}

# The sites of a part, as seen from what holds it at this `path`.
under <- function(sites, path, label = NULL) {
  lapply(sites, function(site) {
    site[c("path", "label")] <- list(c(path, site$path), toString(c(label, site$label)))
    site
  })
}

case_sites <- function(case, subgroups) {
  scope <- case_scope(case, subgroups)
  of_node <- function(node, parts) {
    if (node$type == "infix" && infix_families[[node$operators[[1L]]]] == "comparison") {
      parts <- compared_sites(node$args, scope)
    }
    join_blocks(Map(under, parts, lapply(seq_along(parts), append, match("args", names(node)), 0L)))
  }
  resize <- if (!is.null(case$size)) {
    label <- paste("next stage in", paste(case$select, collapse = " + "))
    new_site("resize", compile_case(case, subgroups)$size, label, case$size)
  }
  c(
    under(fold_node(case$condition, of_node), match("condition", names(case))),
    under(resize, match("size", names(case)))
  )
}

# For each side of a comparison, its site if it is a number and the other has estimates.
compared_sites <- function(sides, scope) {
  compiled <- lapply(sides, compile_tree, scope)
  of_side <- function(node, own, other) {
    if (!is.null(own$constant) && !is_known(other)) {
      is_z <- any(grepl("(^|_)(z|se)$", other$operation))
      new_site("threshold", own$constant, format_node(other$node), node, is_z)
    }
  }
  Map(of_side, sides, compiled, rev(compiled))
}

# The design's `rule` with these values at its sites.
rule_with <- function(design, sites, values) {
  rules <- rule_list(design$rule)
  for (i in seq_along(sites)) {
    path <- sites[[i]]$path
    rules[[path]] <- if (is.numeric(rules[[path]])) {
      values[[i]]
    } else if (is_ratio_site(sites[[i]], design)) {
      call_node("log", list(number_node(signif(exp(values[[i]]), 12L))))
    } else {
      number_node(values[[i]])
    }
  }
  as_rule_of(design, lapply(rules, without_unused_values))
}

is_ratio_site <- function(site, design) {
  site$kind == "threshold" && !site$is_z && is_ratio(design$endpoint)
}

# No trial is larger than this.
largest_size <- function(design) {
  most <- function(cases, planned) {
    max(0, ifelse(cases$action == "resize", cases$size, planned)[goes_on(cases)])
  }
  design$stage_sizes[[1L]] + sum(mapply(most, design$cases, design$stage_sizes[-1L]))
}
