# The page's rows of the benchmark. tools/benchmark.R sources this file, and reports its ratios.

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

# The time and the peak memory of the page, from the upload of a million patients to their result,
# over those of readr and look_estimates(). Scores have so many `digits`. Each run is a new process.
upload_ratios <- function(digits) {
  files <- vapply(c(300, 1e6), write_patients, "", digits)
  direct <- sprintf("source('tools/benchmark-app.R'); read_directly(%s)", deparse1(files))
  measure <- function(...) scan(text = system2(..., stdout = TRUE), quiet = TRUE)
  ratios <- replicate(3L, {
    page <- measure("node", c("tools/browser/upload.js", files))
    alone <- measure("Rscript", c("-e", shQuote(direct)))
    message("  ", toString(signif(page, 3L)), " over ", toString(signif(alone, 3L)))
    page / alone
  })
  unlink(files)
  stats::setNames(apply(ratios, 1L, stats::median), c("time", "memory"))
}

write_patients <- function(count, digits) {
  patients <- data.frame(
    id = sprintf("P%07d", seq_len(count)),
    arm = c("Placebo", "Drug"),
    subgroup = sample(c("lobar", "basal_ganglia"), count, TRUE),
    look = 1L + (seq_len(count) > 2 / 3 * count),
    age = round(stats::rnorm(count, 60, 9))
  )
  patients$score <- round(stats::rnorm(count, 0.3 * (patients$arm == "Drug"), 0.36), digits)
  file <- tempfile(fileext = ".csv")
  utils::write.csv(patients, file, row.names = FALSE)
  file
}

# Prints the last file's seconds, and the peak bytes.
read_directly <- function(files) {
  for (file in files) {
    start <- Sys.time()
    patients <- readr::read_csv(file, show_col_types = FALSE, progress = FALSE)
    cumau::look_estimates(score ~ arm, patients, "subgroup", "look", control = "Placebo")
  }
  peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
  cat(as.double(Sys.time() - start, units = "secs"), 1024 * as.double(gsub("\\D", "", peak)))
}
