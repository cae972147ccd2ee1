#!/usr/bin/env bash
# Installs cumau with all that its page needs, and serves the page to this machine alone.
# The argument is the port; without one, a free port is taken.
source "$(dirname "$0")/common.sh"
port="${1:-}"
[[ "$port" =~ ^[0-9]*$ ]] || { echo "The port must be a number, not: $port" >&2; exit 1; }
bash tools/setup.sh app

step "Installing cumau"
install_to_scratch

step "Serving the page: open the address below, and press Ctrl-C to stop"
Rscript -e "cumau::cumau_app(host = '127.0.0.1', port = ${port:-NULL}, launch.browser = FALSE)"
