# Sourced by every script here: moves to the top of the checkout, and keeps builds outside it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cache="${XDG_CACHE_HOME:-$HOME/.cache}/cumau"
export PATH="$PATH:$HOME/.cargo/bin"
export CARGO_TARGET_DIR="$cache/cargo"
export CUMAU_TARGET_DIR="$CARGO_TARGET_DIR"
# It would make an install rewrite the wrappers: see tools/config.R.
unset DEBUG

tarball_name="cumau_$(sed -n 's/^Version: //p' DESCRIPTION).tar.gz"
# The remote checks need CRAN, and the manual's usual typeface a very large part of TeX Live.
offline_check=(_R_CHECK_CRAN_INCOMING_REMOTE_="${_R_CHECK_CRAN_INCOMING_REMOTE_:-false}" R_RD4PDF=times,hyper)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

step() { printf '\n== %s\n' "$*"; }

# Shows a command's output only if it fails.
quietly() { "$@" >"$scratch/quiet.log" 2>&1 || { cat "$scratch/quiet.log"; return 1; }; }

llvm_version() { rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p'; }

in_rust() { (cd src/rust && "$@"); }

# Installs the checkout into a library of its own, which later R commands use first.
install_to_scratch() {
  mkdir -p "$scratch/library"
  export R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}"
  quietly R CMD INSTALL --clean --library="$scratch/library" "${1:-.}"
}

run_sweep() { in_rust cargo run --quiet --release --package cumau-core --example sweep "$@"; }

# Copies the files that git tracks or would track to a new folder.
copy_checkout() {
  mkdir -p "$1"
  git ls-files --cached --others --exclude-standard | while read -r file; do
    [ ! -e "$file" ] || echo "$file"
  done | tar -cf - -T - | tar -xf - -C "$1"
}

# Builds the release tarball in the folder given. It holds the two files that
# rextendr::vendor_crates() writes, made without rextendr, which Debian lacks.
build_tarball() {
  copy_checkout "$scratch/vendored"
  (
    cd "$scratch/vendored/src/rust"
    quietly sh -c 'cargo vendor --locked >vendor-config.toml'
    tar -cf - vendor | xz -9 >vendor.tar.xz
    rm -r vendor
    cd "$1"
    R CMD build "$scratch/vendored"
  )
}

# Fails unless the R CMD check in the folder given ended without an error or a warning.
check_passed() {
  find "$1/cumau.Rcheck" -name '*.Rout.fail' -exec tail -n 60 {} +
  grep '^Status:' "$1/cumau.Rcheck/00check.log" | grep -qvE 'ERROR|WARNING'
}

check_tarball() {
  R CMD check --output="$scratch" "$@" || true
  check_passed "$scratch"
}
