# What is estimated for each population, before any allowance for the decisions.

# Each population's weights, naive `estimate` and `se`, and degrees of freedom.
derive_targets <- function(weights, looks, analysis) {
  last <- last_look(looks)
  target <- function(i) {
    naive <- weighted_sum(weights[, i], last$estimate, last$model_se)
    df <- satterthwaite_df(weights[, i], last$model_se, last$df)
    # Given `stage2`, the paper's naive estimate pools the population's two stages.
    is_unsplit <- length(unique(last$is_new[weights[, i] != 0])) == 1L
    if (last$is_increment && is_unsplit && analysis$conditioning == "stagewise") {
      naive <- last_look(running_estimates(weights[, i], looks))
    }
    c(naive[["estimate"]], naive[["se"]], df)
  }
  values <- vapply(seq_len(ncol(weights)), target, double(3L))
  list(
    population = colnames(weights),
    weights = unname(weights),
    estimate = values[1L, ],
    se = values[2L, ],
    df = values[3L, ]
  )
}
