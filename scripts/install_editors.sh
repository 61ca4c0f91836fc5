#!/bin/sh
# Installs Neovim, nvim-dap and VS Code (as code-server) under build/editors, for tests/editors/check_*.py.
# NVIM_DAP names a clone of nvim-dap to take it from, for a machine that cannot reach its repository.
set -eu

root="$(cd "$(dirname "$0")/.." && pwd)"
"$root/scripts/install_node.sh"
mkdir -p "$root/build/editors"
cd "$root/build/editors"

# Debian's Neovim is too old.
[ -x nvim/bin/nvim ] || "$root/scripts/install_conda_packages.sh" "$PWD/nvim" nvim=0.11.4

if [ ! -d nvim-dap ]; then
    git clone --quiet "${NVIM_DAP:-https://github.com/mfussenegger/nvim-dap}" nvim-dap
    git -C nvim-dap checkout --quiet 9e848e09a697ee95302a3ef2dd43fd6eb709e570
fi

if [ ! -e code-server.installed ]; then
    # Its own install scripts download programs from outside the registry. The tests need only two native modules.
    install="npm install --ignore-scripts --omit=dev --no-audit --no-fund"
    echo '{ "private": true }' >package.json
    $install code-server@4.100.3 @vscode/vsce@3.6.0
    cd node_modules/code-server/lib/vscode
    $install
    npm_config_nodedir="$(dirname "$(dirname "$(realpath "$(command -v node)")")")" npm rebuild @vscode/spdlog native-watchdog
    touch "$root/build/editors/code-server.installed"
fi
