# Run by `configure`: finds a recent enough Rust, and fills in the Makevars file named as the
# argument. It never installs anything.

makevars <- commandArgs(trailingOnly = TRUE)[[1L]]
requirements <- read.dcf("DESCRIPTION", "SystemRequirements")[[1L]]
minimum <- sub(".*rustc\\s+>=\\s+([0-9.]+).*", "\\1", requirements)

get_rust <- c(
  paste0("It needs cargo and rustc, version ", minimum, " or later."),
  "  * Install Rust with rustup: see https://www.rust-lang.org/tools/install",
  "  * If you have rustup already, run: rustup update stable"
)

give_up <- function(problem, advice = get_rust) {
  message(
    "\ncumau cannot be built: ",
    problem,
    ".\n",
    paste0(advice, "\n"),
    "Then restart R and install cumau again.\n"
  )
  quit(status = 1L)
}

ask <- function(tool, arguments) {
  try(suppressWarnings(system2(tool, arguments, stdout = TRUE)), silent = TRUE)
}

find_tool <- function(name) {
  homes <- Sys.getenv(c("HOME", "USERPROFILE"))
  places <- Sys.which(c(name, file.path(homes[nzchar(homes)], ".cargo", "bin", name)))
  if (!any(nzchar(places))) {
    give_up(paste(name, "is neither on the PATH nor in ~/.cargo/bin"))
  }
  path <- places[nzchar(places)][[1L]]
  pattern <- paste0("^", name, " ([0-9]+\\.[0-9]+\\.[0-9]+).*")
  line <- grep(pattern, ask(path, "--version"), value = TRUE)[1L]
  if (is.na(line)) {
    give_up(paste(path, "does not run"))
  }
  if (numeric_version(sub(pattern, "\\1", line)) < minimum) {
    give_up(paste(line, "is too old"))
  }
  message("Using ", line)
  chartr("\\", "/", path)
}

# R on Windows links with Rtools, whereas rustup installs only the target for Microsoft's linker.
find_windows_target <- function(rustc) {
  arm <- R.version$arch == "aarch64"
  target <- if (arm) "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
  folder <- ask(rustc, c("--print", "target-libdir", "--target", target))
  if (length(list.files(folder, "^libstd-")) == 0L) {
    give_up(
      paste("Rust lacks the target", target),
      paste("  * In a terminal, run: rustup target add", target)
    )
  }
  target
}

cargo <- find_tool("cargo")
rustc <- find_tool("rustc")
# devtools and rextendr set DEBUG. Their builds stay in src/rust/target, and rewrite the wrappers.
development <- nzchar(Sys.getenv("DEBUG")) && file.exists("tools/generate.R")
write_wrappers <- 'cd .. && "$(R_HOME)/bin$(R_ARCH_BIN)/Rscript" tools/generate.R wrappers'
# The release tarball brings its crates; otherwise cargo fetches them.
vendored <- !development && file.exists("src/rust/vendor.tar.xz")
# The scripts in tools name a folder outside the checkout in which to keep their builds.
kept_target <- Sys.getenv("CUMAU_TARGET_DIR")

settings <- c(
  CARGO = cargo,
  RUSTC = rustc,
  # Cargo reads the `vendor` in vendor-config.toml from the folder above that file's, which is src.
  UNPACK_CRATES = if (vendored) "xz -dc rust/vendor.tar.xz | tar xf -" else "",
  CARGO_HOME = if (vendored) 'CARGO_HOME="$$PWD/rust/.cargo"' else "",
  CARGO_FLAGS = if (vendored) "--offline --config rust/vendor-config.toml" else "",
  TARGET_DIR = if (nzchar(kept_target)) kept_target else "rust/target",
  LAST_STEP = if (development) write_wrappers else "rm -rf rust/target",
  WINDOWS_TARGET = if (endsWith(makevars, ".win")) find_windows_target(rustc)
)
text <- readLines(paste0(makevars, ".in"))
for (name in names(settings)) {
  text <- gsub(paste0("@", name, "@"), settings[[name]], text, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(text, connection)
close(connection)
