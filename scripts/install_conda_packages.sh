#!/bin/sh
# Installs conda-forge's packages in a new folder, for the other scripts here: FOLDER [OPTION ...] PACKAGE ...
set -eu

folder="$1"
shift

if ! command -v micromamba >/dev/null; then
    echo "The tests need this from conda-forge, and there is no micromamba to install it with: $*" >&2
    exit 1
fi

micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$folder" "$@"
