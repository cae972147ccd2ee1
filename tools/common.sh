# Sourced by every script here: moves to the top of the checkout, and keeps builds outside it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cache="${XDG_CACHE_HOME:-$HOME/.cache}/cumau"
export PATH="$PATH:$HOME/.cargo/bin"
export CARGO_TARGET_DIR="$cache/cargo"
export CUMAU_TARGET_DIR="$CARGO_TARGET_DIR"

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

# Builds the release tarball in the folder given; further arguments go to R CMD build. It holds the
# two files that rextendr::vendor_crates() writes, made without rextendr, which Debian lacks.
build_tarball() {
  copy_checkout "$scratch/vendored"
  (
    cd "$scratch/vendored/src/rust"
    quietly sh -c 'cargo vendor --locked >vendor-config.toml'
    tar -cf - vendor | xz -9 >vendor.tar.xz
    rm -r vendor
    cd "$1"
    R CMD build "${@:2}" "$scratch/vendored"
  )
}

# Runs R CMD check on a tarball, and fails on an error or a warning.
check_tarball() {
  R CMD check --output="$scratch" "$@" || { tail -n 60 "$scratch"/cumau.Rcheck/tests/*.fail; return 1; }
  ! grep -E '^Status:.*(ERROR|WARNING)' "$scratch/cumau.Rcheck/00check.log"
}
