# Every target does its own set-up, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-editors test-firefox test-dask test-install test-windows test-riscv lint bench bench-riscv bytecode

demo: .venv/installed bytecode
	@echo "VAM: the primes below 100"
	@$(BIN)/isakit run --quiet examples/vam/primes.vas
	@echo; echo "AVM: Pascal's triangle"
	@$(BIN)/isakit run examples/avm/pascal.avm
	@echo; echo "VM16: the towers of Hanoi"
	@$(BIN)/isakit run examples/vm16/hanoi.asm
	@echo; echo "VSM: a greatest common divisor"
	@$(BIN)/isakit run --quiet examples/vsm/gcd.vsml
	@echo; echo "FML: a sunset, drawn on its screen and saved as build/sunset.png"
	@mkdir -p build
	@$(BIN)/isakit run examples/fml/sunset.asm --screenshot build/sunset.png
	@echo; echo "Next, try: $(BIN)/isakit web examples/fml/snake.asm"

test: .venv/installed-dev bytecode
	scripts/install_chromium.sh
	scripts/install_dap_client.sh
	$(BIN)/pytest -n auto $(ARGS)

test-editors: .venv/installed-dev bytecode
	scripts/install_chromium.sh
	scripts/install_editors.sh
	$(BIN)/pytest tests/editors/check_neovim.py tests/editors/check_vscode.py $(ARGS)

test-firefox: .venv/installed-dev bytecode
	scripts/install_firefox.sh
	scripts/install_node.sh
	$(BIN)/pip install --quiet marionette-driver
	$(BIN)/pytest tests/static_site/check_firefox.py $(ARGS)

test-dask: .venv/installed-dev bytecode
	$(BIN)/pip install --quiet distributed
	$(BIN)/pytest tests/grading/check_dask.py $(ARGS)

test-riscv: .venv/installed-riscv bytecode
	$(BIN)/pytest tests/rv32/check_peers.py $(ARGS)

test-install: .venv/installed-dev
	$(BIN)/pip install --quiet uv pipx
	$(BIN)/pytest tests/docs/check_install.py $(ARGS)

test-windows: .venv/installed-dev
	scripts/install_windows_python.sh
	$(BIN)/pytest tests/windows/check_windows.py $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

bench: .venv/installed-dev bytecode
	scripts/install_chromium.sh
	scripts/install_node.sh
	$(BIN)/python -m bench $(ARGS)

bench-riscv: .venv/installed-riscv bytecode
	$(BIN)/python -m bench --only ^riscv/ $(ARGS)

# Where Python is told not to write bytecode, each start would otherwise compile isakit again.
bytecode: | $(BIN)/python
	@$(BIN)/python -m compileall -q src

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/installed-riscv: .venv/installed-dev
	scripts/install_riscv_tools.sh
	$(BIN)/pip install --quiet unicorn
	@touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ .venv/installed
