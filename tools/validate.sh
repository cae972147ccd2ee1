#!/usr/bin/env bash
# The long validation runs: `accuracy`, `widths`, `sweep [theorem|looks|cumulative] [count]`
# or `coverage [outcomes] [effort]`.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev

case "${1:-}" in
  accuracy) install_to_scratch; Rscript tools/validate-accuracy.R ;;
  widths) install_to_scratch; Rscript tools/validate-widths.R ;;
  sweep)
    for kind in ${2:-theorem looks cumulative}; do
      step "$kind"
      run_sweep "$kind" "${3:-$([ "$kind" = theorem ] && echo 1000000 || echo 100000)}"
    done
    ;;
  coverage) install_to_scratch; Rscript tools/validate-coverage.R "${@:2}" ;;
  *) echo "Usage: bash tools/validate.sh accuracy | widths | sweep [kind] [count] | coverage [outcomes] [effort]" >&2; exit 2 ;;
esac
