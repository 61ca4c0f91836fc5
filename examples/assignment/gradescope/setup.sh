#!/bin/bash
# isakit needs Python 3.11 or later, and the base image's may be older, so uv brings its own.
set -e
apt-get update && apt-get install -y python3-pip python3-venv
python3 -m venv /opt/uv && /opt/uv/bin/pip install uv
UV_TOOL_BIN_DIR=/usr/local/bin /opt/uv/bin/uv tool install --python 3.12 /autograder/source/isakit-*.whl
