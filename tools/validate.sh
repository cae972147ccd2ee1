#!/usr/bin/env bash
# The long validation runs: `accuracy`, `sweep [cases]` or `coverage [trials]`.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev

case "${1:-}" in
  accuracy) install_to_scratch; Rscript tools/validate-accuracy.R ;;
  sweep) run_sweep "${2:-1000000}" ;;
  coverage) install_to_scratch; Rscript tools/validate-coverage.R "${2:-20000}" ;;
  *) echo "Usage: bash tools/validate.sh accuracy | sweep [cases] | coverage [trials]" >&2; exit 2 ;;
esac
