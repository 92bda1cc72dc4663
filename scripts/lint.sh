#!/usr/bin/env bash
# Every linter, on every source. `make lint` first builds what clang-tidy needs to know.
set -euo pipefail
cd "$(dirname "$0")/.."
find include kernels host bench tests examples -regex '.*\.\(h\|c\|hpp\|cpp\|cu\)' -print0 |
  xargs -0 clang-format --dry-run --Werror
ruff format --check --quiet
ruff check --quiet
mypy
python scripts/tidy.py build build/sanitized
