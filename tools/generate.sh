#!/usr/bin/env bash
# Rewrites the generated files: the Rust wrappers, NAMESPACE, man, README.md and inst/AUTHORS.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh dev
install_to_scratch
Rscript tools/generate.R code
# The README shows the output of the package as just regenerated.
install_to_scratch
Rscript tools/generate.R readme
