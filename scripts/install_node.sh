#!/bin/sh
# Installs Node.js and npm, unless they are there.
set -eu

command -v node >/dev/null || "$(dirname "$0")/install_packages.sh" nodejs
command -v npm >/dev/null || "$(dirname "$0")/install_packages.sh" npm
