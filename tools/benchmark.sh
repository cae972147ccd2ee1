#!/usr/bin/env bash
# Measures speed and memory against baselines. Fails if a ratio misses its requirement.
# The argument is the size of the sweep from which the slowest cases come.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev
install_to_scratch

step "Sweeping for the slowest cases"
run_sweep theorem "${1:-1000000}" "$scratch/slowest.csv"

step "Timing on $(nproc) cores of $(sed -n 's/^model name\s*: //p;T;q' /proc/cpuinfo)"
Rscript tools/benchmark.R "$scratch/slowest.csv"
