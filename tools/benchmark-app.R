# The page's row of the benchmark. tools/benchmark.R sources this file, and reports `page_ratio()`.

# The seconds from a changed input until Chromium shows the new table and plots, over those of the
# R calls and plots behind them. The two take turns, so that the machine's drifts cancel.
page_ratio <- function() {
  seconds <- utils::read.table(text = system2("node", "tools/browser/timing.js", stdout = TRUE))
  stats::median(seconds[[1L]] / seconds[[2L]])
}

# The same work without the page. It answers each line of its input, a level, with its seconds.
serve_baseline <- function() {
  design <- cumau::enrichment_design(
    c(lobar = 0.5, basal_ganglia = 0.5),
    cumau::rule_futility(0.025),
    sizes = c(200, 300),
    sigma = 0.36
  )
  levels <- file("stdin", "r")
  while (length(level <- as.double(readLines(levels, 1L))) > 0L) {
    start <- Sys.time()
    fit <- cumau::cumau_ci(design, c(0.113, 0.013), c(0.155, -0.064), level = level)
    for (type in c("forest", "path")) {
      grDevices::png(tempfile(), 620L, 380L, res = 88L)
      print(plot(fit, type = type))
      grDevices::dev.off()
    }
    cat(as.double(Sys.time() - start, units = "secs"), "\n")
  }
}
