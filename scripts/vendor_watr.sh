#!/bin/sh
# Renews the site's copy of watr, which turns WebAssembly text into the binary form that a browser needs.
set -eu

version=5.13.8
vendor="$(cd "$(dirname "$0")/.." && pwd)/src/isakit/web/site/page/vendor"
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

cd "$scratch"
tar -xzf "$(npm pack --silent "watr@$version")"
mkdir -p "$vendor"
{
    echo "// watr $version, copied by scripts/vendor_watr.sh. Its licence is in watr-LICENSE.txt."
    cat package/dist/watr.min.js
} >"$vendor/watr.js"
cp package/LICENSE "$vendor/watr-LICENSE.txt"
