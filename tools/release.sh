#!/usr/bin/env bash
# Builds the source tarball, with its crates vendored, in the folder given (by default this one).
# Then tries each way of installing, and runs R CMD check --as-cran.
destination=$(cd "${1:-.}" && pwd)
source "$(dirname "$0")/common.sh"
bash tools/setup.sh release
checkout="$PWD"
tarball="$destination/$tarball_name"

step "The website's reference index"
Rscript -e 'pkgdown::check_pkgdown()'

step "Building $tarball"
build_tarball "$destination"
size=$(wc -c <"$tarball")
echo "It has $size bytes."
[ "$size" -lt 5000000 ] || { echo "That is over CRAN's 5 MB." >&2; exit 1; }

# From here on, build as users do: from nothing, and outside the checkout.
unset CARGO_TARGET_DIR CUMAU_TARGET_DIR
cd "$scratch"

# Runs a command that installs into the library in $R_LIBS, then the ENRICH example from there.
try_install() {
  local -x R_LIBS="$scratch/$1"
  shift
  mkdir "$R_LIBS"
  "$@"
  test -d "$R_LIBS/cumau"
  Rscript "$checkout/tools/enrich.R" | grep -F '(-0.079, 0.131)'
}

step "install.packages() with no network and an empty cargo cache, into a path with a space"
no_network=(unshare --net --map-root-user)
"${no_network[@]}" true 2>/dev/null ||
  { echo "This system cannot cut the network off; only cargo's own --offline applies."; no_network=(); }
mkdir "$scratch/empty-cache"
try_install "my library" "${no_network[@]}" env CARGO_HOME="$scratch/empty-cache" \
  Rscript -e 'install.packages(commandArgs(TRUE), repos = NULL, type = "source")' "$tarball"

step "remotes::install_git() on the last commit"
try_install "from-git" \
  Rscript -e 'remotes::install_git(commandArgs(TRUE), dependencies = FALSE)' "file://$checkout"

step "R CMD check --as-cran"
export "${offline_check[@]}"
check_tarball --as-cran "$tarball"
