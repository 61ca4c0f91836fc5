#!/bin/sh
# The workbench's tests drive the system's Chromium. This installs it, unless it is there.
set -eu

for name in chromium chromium-browser google-chrome; do
    command -v "$name" >/dev/null && exit 0
done

if ! command -v apt-get >/dev/null; then
    echo "The workbench's tests need Chromium or Chrome: put one on PATH as \`chromium\`." >&2
    exit 1
fi

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends chromium fonts-dejavu-core
