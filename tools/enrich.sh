#!/usr/bin/env bash
# Installs cumau with all that it needs, and analyses the ENRICH example.
source "$(dirname "$0")/common.sh"
bash tools/setup.sh user

step "Installing cumau"
R CMD INSTALL --clean .

step "The ENRICH example"
Rscript tools/enrich.R
