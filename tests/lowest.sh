#!/usr/bin/env bash
# Runs tests on the lowest version of each library that pyproject.toml allows. It needs uv.
set -euo pipefail
cd "$(dirname "$0")/.."
# Without conftest.py's flags, they use the engine that an editable install has built.
[ $# -gt 0 ] || set -- --noconftest tests/test_dependencies.py

home="$(mktemp -d)"
trap 'rm -rf "$home"' EXIT
uv venv -q --python python3 "$home/venv"
# With no compiler, it does not build that engine again.
CC=none uv pip install -q --python "$home/venv" --resolution lowest-direct -e '.[test]'
export GSG_CACHE="$home/cache" OPENBLAS_NUM_THREADS=1
"$home/venv/bin/python" -m pytest -q -n0 -p no:cacheprovider "$@"
