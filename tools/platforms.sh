#!/usr/bin/env bash
# Tries the release tarball on systems other than this one. It needs root on Debian, and keeps a
# chroot for each system in the cache folder. Runs every part, or those named:
#   newest   R CMD check --as-cran and all R tests, on the R and packages of Debian's next release
#   oldest   all Rust and R tests, on the oldest R and Rust that Debian has and cumau allows
#   windows  that Makevars.win links a DLL, with that Rust and mingw. Nothing runs the DLL
source "$(dirname "$0")/common.sh"
[ "$(id -u)" = 0 ] || { echo "Only root can make a chroot." >&2; exit 1; }
bash tools/setup.sh platforms

# Runs a command in the chroot at $root, in the unpacked tarball. The mounts end with the command,
# so a chroot is safe to delete. The interrupt tests need SIGINT, which a background job ignores.
inside_online() {
  unshare --mount ${cut_network:+--net} sh -ec '
    [ -z "$0" ] || ip link set lo up
    mount --rbind /dev "$1/dev"
    mount -t proc proc "$1/proc"
    mount --bind "$2" "$1/mnt"
    root=$1; shift 2
    exec chroot "$root" env --ignore-environment --default-signal=INT --chdir=/mnt/cumau "$@"
  ' "${cut_network:-}" "$root" "$work" PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 TZ=UTC \
    ${http_proxy:+"http_proxy=$http_proxy"} "$@"
}

# Only apt gets the network, as the tarball must need none.
inside() { cut_network=yes inside_online "$@"; }

install_inside() {
  quietly inside_online DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends "$@"
}

# Sets $root to a chroot of the first suite, which may also take packages from the others.
use_chroot() {
  root="$cache/chroots/$1"
  local mirror suite
  mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' "Component: main" \
    "Release: $(. /etc/os-release && echo "$VERSION_CODENAME")" | sed -n 1p)
  [ -n "$mirror" ] || { echo "apt has no Debian source." >&2; return 1; }
  if [ ! -d "$root" ]; then
    echo "Making $root"
    rm -rf "$root.partial"
    mkdir -p "$root.partial"
    # Sid's script serves every suite, even one newer than debootstrap.
    quietly debootstrap --force-check-gpg --variant=minbase "$1" "$root.partial" "$mirror" sid
    echo force-unsafe-io >"$root.partial/etc/dpkg/dpkg.cfg.d/unsafe-io"
    mv "$root.partial" "$root"
  fi
  # The chroot reaches the mirror as this machine does, and is as strict about its age.
  cp /etc/hosts /etc/resolv.conf "$root/etc"
  apt-config dump Acquire::Check-Valid-Until Acquire::http::Proxy >"$root/etc/apt/apt.conf.d/host"
  for suite in "$@"; do echo "deb $mirror $suite main"; done >"$root/etc/apt/sources.list"
  quietly inside_online apt-get update
}

use_oldest_chroot() {
  use_chroot bookworm bullseye
  install_inside r-base-dev {rustc-web,cargo-web,libstd-rust-web-dev}/bullseye "$@"
}

# Installs those of DESCRIPTION's packages that the suite has, and says which versions are in use.
install_r_packages() {
  local available=() name
  for name in $(Rscript tools/packages.R check all); do
    if inside apt-get install --simulate "r-cran-${name,,}" >/dev/null 2>&1; then
      available+=("r-cran-${name,,}")
    else
      echo "This suite cannot install $name, so its tests will be skipped."
    fi
  done
  install_inside pandoc "${available[@]}"
  inside dpkg-query --show r-base-core "${available[@]}"
  inside rustc --version
}

# Runs the R tests, even those that CRAN skips, on the package in the library given.
test_inside() {
  inside NOT_CRAN=true R_LIBS="$1" Rscript -e \
    'testthat::test_local(load_package = "installed", reporter = "check", stop_on_warning = TRUE)'
}

run_newest() {
  use_chroot forky
  install_inside r-base-dev rustc cargo qpdf tidy devscripts r-cran-v8 \
    texlive-{latex,fonts}-recommended
  install_r_packages
  cp "$scratch/$tarball_name" "$work"
  # The tests run even if the check fails, so that one run shows every fault.
  local status=0
  inside "${offline_check[@]}" _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_FORCE_SUGGESTS_=false \
    R CMD check --as-cran --no-tests --output=/mnt "/mnt/$tarball_name" || true
  check_passed "$work" || status=1
  test_inside /mnt/cumau.Rcheck
  return $status
}

run_oldest() {
  use_oldest_chroot
  install_r_packages
  mkdir "$work/library"
  quietly inside R CMD INSTALL --library=/mnt/library .
  test_inside /mnt/library
  tar -xf "$work/cumau/src/rust/vendor.tar.xz" -C "$work/cumau/src"
  inside R CMD cargo test --quiet --locked --offline --workspace \
    --manifest-path src/rust/Cargo.toml --config src/rust/vendor-config.toml
}

run_windows() {
  local mingw=x86_64-w64-mingw32
  use_oldest_chroot libstd-rust-web-dev-windows/bullseye gcc-mingw-w64-x86-64-win32
  inside Rscript tools/config.R src/Makevars.win
  # Debian has no R.dll, so the import library for it lists what R exports on Linux.
  inside nm --dynamic --defined-only /usr/lib/R/lib/libR.so |
    awk 'BEGIN { print "LIBRARY R.dll\nEXPORTS" } { print $3, ($2 == "T" ? "" : "DATA") }' >"$work/R.def"
  inside $mingw-dlltool --input-def /mnt/R.def --output-lib /mnt/libR.dll.a
  # R for Windows adds a rule like this one to Makevars.win.
  printf '$(SHLIB):\n\t%s\n' \
    "$mingw-gcc -shared -static-libgcc -o \$@ cumau-win.def entrypoint.c \$(PKG_LIBS) -L/mnt -lR" \
    >"$work/link.mk"
  quietly inside R CMD make -C src -f Makevars.win -f /mnt/link.mk SHLIB=cumau.dll
  inside $mingw-objdump --private-headers src/cumau.dll >"$work/headers"
  grep 'DLL Name' "$work/headers"
  grep -w R_init_cumau "$work/headers"
}

[ $# -gt 0 ] || set -- newest oldest windows
step "Building the tarball"
build_tarball "$scratch"
for part in "$@"; do
  step "$part"
  work="$scratch/$part"
  mkdir "$work"
  tar -xf "$scratch/$tarball_name" -C "$work"
  "run_$part"
done
step "All passed: $*"
