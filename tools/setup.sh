#!/usr/bin/env bash
# Installs whatever is missing to use cumau (`user`), serve its page (`app`), work on it (`dev`),
# measure its line coverage (`coverage`), try it on other systems (`platforms`) or release it
# (`release`): Debian's packages where apt is there, and CRAN's elsewhere.
source "$(dirname "$0")/common.sh"
role="${1:-dev}"

has() { command -v "$1" >/dev/null 2>&1; }

apt_install() {
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  echo "Installing with apt: $*"
  [ -n "${apt_updated:-}" ] || "${sudo[@]}" apt-get update -qq
  apt_updated=yes
  quietly "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@"
}

# Each entry is a command, and the Debian package that brings it.
programs=(Rscript:r-base-dev make:r-base-dev cc:r-base-dev)
[ "$role" = user ] || programs+=(pandoc:pandoc git:git)
[ "$role" != dev ] || programs+=(node:nodejs npm:npm ps:procps "${CHROMIUM:-chromium}:chromium")
[ "$role" != release ] || programs+=(
  xz:xz-utils qpdf:qpdf tidy:tidy checkbashisms:devscripts
  pdflatex:texlive-latex-recommended pdflatex:texlive-fonts-recommended
)
[ "$role" != platforms ] || programs+=(xz:xz-utils debootstrap:debootstrap ip:iproute2)

if [ "$role" = coverage ]; then
  programs+=("llvm-cov-$(llvm_version):llvm-$(llvm_version)")
fi

missing=()
for program in "${programs[@]}"; do
  has "${program%%:*}" || missing+=("${program##*:}")
done
if [ ${#missing[@]} -gt 0 ]; then
  has apt-get || { echo "Install the equivalents of Debian's ${missing[*]}, then retry." >&2; exit 1; }
  apt_install $(printf '%s\n' "${missing[@]}" | sort -u)
fi

packages=$(Rscript tools/packages.R "$role" list)
if [ -n "$packages" ] && has apt-get; then
  apt_install $(printf 'r-cran-%s\n' $packages | tr '[:upper:]' '[:lower:]')
fi
Rscript tools/packages.R "$role" install

# npm's own record is older than the lock file when that has changed since, or there is none.
modules=tools/browser/node_modules/.package-lock.json
if [ "$role" = dev ] && [ tools/browser/package-lock.json -nt "$modules" ]; then
  echo "Installing with npm: what tools/browser/package-lock.json lists"
  (cd tools/browser && quietly npm ci --ignore-scripts --no-audit --no-fund)
fi

if [ "$role" != user ] && [ "$role" != app ]; then
  has cargo || { echo "Install Rust first: see README.md." >&2; exit 1; }
  for component in fmt:rustfmt clippy:clippy; do
    if ! cargo "${component%%:*}" --version >/dev/null 2>&1; then
      echo "Installing with rustup: ${component##*:}"
      rustup component add "${component##*:}"
    fi
  done
fi
