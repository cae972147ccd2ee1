#!/usr/bin/env bash
# The long validation runs:
#   tests                           all R tests, with the slow ones that test.sh skips
#   accuracy                        both engines on every reference case
#   sweep [kind] [count]            hard cases: theorem, looks, cumulative, sequential or closed
#   search [designs]                the search for the worst case, against a longer one
#   coverage [outcomes] [effort]    simulated patients, given every decision
#   boundaries [outcomes] [trials]  simulated patients, in a design that can succeed early
#   verdicts [outcomes] [trials]    simulated patients, for the test's false claims and power
#   patients [trials]               sample sizes, against patients drawn in R and really analysed
#   tuning [problems]               tuned designs, against the best known and on random problems
#   widths                          each method's width, and its agreement with a success
#   rivals                          the paper's rival intervals, and a closed test beside a calibrated one
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev

case "${1:-}" in
  tests) CUMAU_VALIDATING=true bash tools/test.sh testthat ;;
  sweep)
    for kind in ${2:-theorem looks cumulative sequential closed}; do
      step "$kind"
      run_sweep "$kind" "${3:-$([ "$kind" = theorem ] && echo 1000000 || echo 100000)}"
    done
    ;;
  accuracy | search | coverage | boundaries | verdicts | patients | tuning | widths | rivals)
    install_to_scratch
    Rscript "tools/validate-$1.R" "${@:2}"
    ;;
  *) sed -n 's/^# //p' "$0" >&2; exit 2 ;;
esac
