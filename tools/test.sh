#!/usr/bin/env bash
# Installs what is missing, then runs every check, or those named:
#   rust       rustfmt, cargo check, clippy and cargo test
#   lint       lintr
#   configure  what a user without a usable Rust is told
#   generated  that the generated files are current
#   testthat   the R tests, or those that match $FILTER; validate.sh runs the slowest
#   browser    the page, in Chromium
#   check      R CMD check, but for the tests
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev
# A larger first heap spares R a tenth of its time in collecting garbage.
export R_NSIZE=8M R_VSIZE=256M

run_rust() {
  in_rust cargo fmt --all --check
  in_rust cargo check --locked --workspace
  in_rust cargo clippy --locked --workspace --all-targets -- --deny warnings
  # Through R, so that the boundary's tests find R's shared library.
  in_rust R CMD cargo test --locked --workspace
}

run_lint() {
  Rscript -e 'lints <- lintr::lint_dir(pattern = "[.]R(md)?$")' \
    -e 'print(lints); quit(status = length(lints) > 0)'
}

run_configure() {
  local home="$scratch/no-rust"
  copy_checkout "$home"
  mkdir "$home/bin" "$home/std"
  # R needs it to remove its temporary folder.
  ln -s "$(command -v rm)" "$home/bin"
  configure() {
    (cd "$home" && HOME="$PWD" Rscript -e 'Sys.setenv(PATH = normalizePath("bin"))' \
      -e 'source("tools/config.R")' "src/$1" 2>&1)
  }
  # Takes a Makevars file, the problem and the advice.
  expect_refusal() {
    local reply
    reply=$(configure "$1") && { echo "configure did not say: $2" >&2; return 1; }
    grep "$2" <<<"$reply" && grep -q "$3" <<<"$reply" || { echo "$reply" >&2; return 1; }
  }
  # Makes a tool of the version given, which looks for any target's library in `std`.
  fake() {
    printf '#!/bin/sh\n[ "$1" = --version ] && echo %s %s || echo "$HOME/std"\n' "$@" >"$home/bin/$1"
    chmod +x "$home/bin/$1"
  }
  expect_refusal Makevars "cargo is neither on the PATH" "Install Rust with rustup"
  fake cargo 1.63.0
  expect_refusal Makevars "cargo 1.63.0 is too old" "rustup update"
  fake cargo 1.200.0
  fake rustc 1.200.0
  configure Makevars
  expect_refusal Makevars.win "lacks the target" "rustup target add .*-pc-windows-gnu"
  touch "$home/std/libstd-0.rlib"
  configure Makevars.win
}

run_generated() {
  copy_checkout "$scratch/committed"
  copy_checkout "$scratch/generated"
  (cd "$scratch/generated" && Rscript tools/generate.R code readme)
  # A picture's bytes depend on the machine's fonts.
  diff --recursive --unified --exclude='*.png' "$scratch/committed" "$scratch/generated" ||
    { echo "Generated files are out of date: run tools/generate.sh." >&2; return 1; }
}

run_testthat() {
  NOT_CRAN=true Rscript -e 'testthat::test_local(
    load_package = "installed", reporter = "check", stop_on_warning = TRUE,
    filter = if (nzchar(Sys.getenv("FILTER"))) Sys.getenv("FILTER"))'
}

run_browser() {
  node --test-reporter=spec tools/browser/test.js
}

run_check() {
  local checkout="$PWD"
  (cd "$scratch" && R CMD build "$checkout")
  # The build ran the vignettes, and the testthat part runs the tests. release.sh runs both here too.
  check_tarball --no-manual --no-tests --no-vignettes --install-args=--no-byte-compile "$scratch"/cumau_*.tar.gz
}

TIMEFORMAT='It took %0R s, and %0U s of processor time.'
run_parts() {
  for part in "$@"; do
    step "$part"
    time "run_$part"
  done
}

# Runs parts beside the others, as nicely as its first argument says. Their output is shown at the end.
jobs=()
in_background() {
  (renice -n "$1" "$BASHPID" >/dev/null || true; run_parts "${@:2}") >"$scratch/background-${#jobs[@]}.log" 2>&1 &
  jobs+=($!)
}

if [ $# -gt 0 ]; then
  [ "$*" = rust ] || install_to_scratch
  run_parts "$@"
else
  trap 'kill "${jobs[@]}" 2>/dev/null || true; rm -rf "$scratch"' EXIT
  in_background 5 rust configure
  install_to_scratch
  # The R tests take longest, and the browser must not time out, so those two go first.
  in_background 0 browser
  in_background 5 lint generated check
  # The R tests stay in front, as a background job ignores the interrupts that they send.
  run_parts testthat
  status=0
  for job in "${jobs[@]}"; do wait "$job" || status=$?; done
  cat "$scratch"/background-*.log
  [ "$status" = 0 ] || exit "$status"
fi
step "All passed${*:+: $*}"
