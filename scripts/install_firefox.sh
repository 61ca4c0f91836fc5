#!/bin/sh
# `make test-firefox` drives the system's Firefox. This installs it, unless it is there.
set -eu

for name in firefox firefox-esr; do
    command -v "$name" >/dev/null && exit 0
done

"$(dirname "$0")/install_packages.sh" firefox-esr fonts-dejavu-core
