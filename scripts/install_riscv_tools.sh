#!/bin/sh
# `make test-riscv` and `make bench-riscv` compare with GNU's tools, clang and QEMU. This installs them.
set -eu

for name in riscv64-unknown-elf-gcc qemu-riscv32 clang ld.lld; do
    command -v "$name" >/dev/null ||
        exec "$(dirname "$0")/install_packages.sh" gcc-riscv64-unknown-elf qemu-user clang lld
done
