#!/bin/sh
# Installs Wine, and under build/windows a Python for Windows with isakit, for tests/windows.
set -eu

root="$(cd "$(dirname "$0")/.." && pwd)"
pip="$root/.venv/bin/pip"
command -v wine >/dev/null && command -v x86_64-w64-mingw32-gcc >/dev/null ||
    "$root/scripts/install_packages.sh" wine wine64 gcc-mingw-w64-x86-64-win32
mkdir -p "$root/build/windows"
cd "$root/build/windows"

if [ ! -d python ]; then
    rm -rf unpacked
    "$root/scripts/install_conda_packages.sh" "$PWD/unpacked" --platform win-64 python=3.13
    cd unpacked
    # Wine 8 hangs in this module, and Python does without it.
    rm DLLs/_wmi.pyd
    # It also lacks the library from which Rust's programs, such as wasmtime, take random numbers.
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >random.def
    x86_64-w64-mingw32-gcc -shared -nostdlib -Wl,-e0 -o bcryptprimitives.dll random.def
    printf '%s\n' Lib DLLs . ../packages 'import site' >python313._pth
    cd ..
    mv unpacked python
fi

if [ ! requirements.txt -nt "$root/pyproject.toml" ] || [ ! -d packages ]; then
    rm -rf packages
    # pip would judge a marker by this system, so it is taken off.
    "$root/.venv/bin/python" -c '
import sys, tomllib
for each in tomllib.load(open(sys.argv[1], "rb"))["project"]["dependencies"]:
    print(each.partition(";")[0])' "$root/pyproject.toml" >requirements.txt
    "$pip" install --quiet --target packages --platform win_amd64 --python-version 3.13 --only-binary :all: \
        --requirement requirements.txt
fi
"$pip" install --quiet --target packages --no-deps --upgrade "$root"

export WINEPREFIX="$PWD/prefix" WINEDEBUG=-all
[ -d prefix ] || wine wineboot --init >/dev/null 2>&1
