#!/bin/sh
# The workbench's tests drive the system's Chromium. This installs it, unless it is there.
set -eu

for name in chromium chromium-browser google-chrome; do
    command -v "$name" >/dev/null && exit 0
done

"$(dirname "$0")/install_packages.sh" chromium fonts-dejavu-core
