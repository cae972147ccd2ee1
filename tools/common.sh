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

in_rust() { (cd src/rust && "$@"); }

# Installs the checkout into a library of its own, which later R commands use first.
install_to_scratch() {
  mkdir -p "$scratch/library"
  export R_LIBS="$scratch/library${R_LIBS:+:$R_LIBS}"
  R CMD INSTALL --clean --library="$scratch/library" "${1:-.}" >"$scratch/install.log" 2>&1 ||
    { cat "$scratch/install.log"; return 1; }
}

run_sweep() { in_rust cargo run --quiet --release --package cumau-core --example sweep "$@"; }
