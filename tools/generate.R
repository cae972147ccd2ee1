# Rewrites the generated files of the package in the working directory, from its installed build.
# Run it through tools/generate.sh.

library <- dyn.load(system.file("libs", paste0("cumau", .Platform$dynlib.ext), package = "cumau"))
wrappers <- .Call(getNativeSymbolInfo("wrap__make_cumau_wrappers", library), TRUE, "cumau")
wrappers <- strsplit(wrappers, "\n", fixed = TRUE)[[1L]]
writeLines(
  c(
    "# Generated from src/rust by tools/generate.sh: do not edit by hand.", "",
    "#' @useDynLib cumau, .registration = TRUE", "NULL", "",
    grep("^rust_", wrappers, value = TRUE)
  ),
  "R/extendr-wrappers.R"
)

roxygen2::roxygenise(load_code = "source", clean = TRUE)
