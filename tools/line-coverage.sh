#!/usr/bin/env bash
# Measures which lines of R and of Rust the tests run.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh coverage
llvm=$(llvm_version)
export NOT_CRAN=true CUMAU_VALIDATING=true
copy_checkout "$scratch/cumau"
cd "$scratch/cumau"

step "R"
Rscript -e 'coverage <- covr::package_coverage(); print(coverage)' \
  -e 'print(subset(covr::tally_coverage(coverage), value == 0, c(filename, line)), row.names = FALSE)'

step "Rust, under both cargo's and R's tests"
export RUSTFLAGS="-C instrument-coverage" LLVM_PROFILE_FILE="$scratch/profiles/%p-%m.profraw"
export CARGO_TARGET_DIR="$scratch/target" CUMAU_TARGET_DIR="$scratch/target" CARGO_PROFILE_RELEASE_LTO=false
# R links the library, so the profiler's runtime has to be asked for.
echo 'PKG_LIBS += -Wl,-u,__llvm_profile_runtime' >>src/Makevars.in
install_to_scratch
# Threads would fight over the counters, and the long simulations reach no further line.
in_rust cargo test --quiet --package cumau-core -- --test-threads=1
taskset --cpu-list 0 Rscript -e 'testthat::test_local(
  load_package = "installed", reporter = "check", filter = "guarantees", invert = TRUE)'
"llvm-profdata-$llvm" merge --sparse --failure-mode=all "$scratch"/profiles/*.profraw -o "$scratch/all.profdata"
objects=$(find "$scratch/target/debug/deps" -type f -perm -u+x ! -name '*.so' | sed 's/^/--object=/')
report=("$scratch/library/cumau/libs/cumau.so" $objects --instr-profile="$scratch/all.profdata"
  --ignore-filename-regex='registry|rustc|rustlib|/tests/')
"llvm-cov-$llvm" show "${report[@]}" --show-instantiations=false | grep -E '^/|^ +[0-9]+\| +0\|'
"llvm-cov-$llvm" report "${report[@]}" --show-region-summary=false --show-branch-summary=false
