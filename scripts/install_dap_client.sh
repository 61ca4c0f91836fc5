#!/bin/sh
# Installs the client that tests/debug/test_dap.py drives `isakit dap` with, and Node.js if it is not there.
set -eu

"$(dirname "$0")/install_node.sh"

cd "$(dirname "$0")/../tests/debug/client"
if [ ! -e node_modules/.package-lock.json ] || [ package-lock.json -nt node_modules/.package-lock.json ]; then
    npm ci --ignore-scripts --no-audit --no-fund
fi
