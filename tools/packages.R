# The R packages that are missing for a role of tools/setup.sh: `list` names them, and `install`
# gets them from CRAN. `all` names every package of the role that R does not come with.
# DESCRIPTION says what each role needs; `check` is what R CMD check does.

arguments <- commandArgs(trailingOnly = TRUE)
role <- arguments[[1L]]
fields <- c(
  "Imports",
  switch(
    role,
    user = NULL,
    app = "Config/Needs/app",
    check = "Suggests",
    c("Suggests", paste0("Config/Needs/", union("dev", role)))
  )
)
needed <- trimws(sub("\\(.*", "", unlist(strsplit(read.dcf("DESCRIPTION", fields), ","))))
# Users need ggplot2 for plot(), although the package works without it.
needed <- union(needed[!is.na(needed)], "ggplot2")
missing <- function() {
  needed[!nzchar(vapply(needed, function(name) system.file(package = name), ""))]
}

if (arguments[[2L]] == "all") {
  cat(setdiff(needed, rownames(utils::installed.packages(.Library, priority = "base"))))
  quit()
}
if (arguments[[2L]] == "list") {
  cat(missing())
  quit()
}

# R uses a personal library only once it exists.
if (file.access(.libPaths()[[1L]], 2L) != 0L) {
  dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE, showWarnings = FALSE)
  .libPaths(c(Sys.getenv("R_LIBS_USER"), .libPaths()))
}
if (length(missing()) > 0L) {
  message("Installing from CRAN: ", toString(missing()))
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1L)
  }
  utils::install.packages(missing())
}
if (length(missing()) > 0L) {
  stop("Could not install ", toString(missing()), call. = FALSE)
}
