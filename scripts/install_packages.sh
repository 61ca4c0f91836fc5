#!/bin/sh
# Installs these Debian packages, for the other scripts here.
set -eu

if ! command -v apt-get >/dev/null; then
    echo "The tests need these, and there is no apt-get to install them with: $*" >&2
    exit 1
fi

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@"
