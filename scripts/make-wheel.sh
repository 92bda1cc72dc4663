#!/usr/bin/env bash
# Builds a wheel that holds every library it needs, checks it in a new environment, and puts it in
# the given folder. It serves this version of Python, on any Linux whose glibc is at least as new.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1"
folder=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset PYTHONPATH

python3 -m venv tools
tools/bin/pip install --quiet auditwheel patchelf
tools/bin/pip wheel --quiet --no-deps --wheel-dir plain "$root"
PATH=$work/tools/bin:$PATH auditwheel repair --wheel-dir repaired plain/rohf-*.whl

python3 -m venv clean
clean/bin/pip install --quiet repaired/rohf-*.whl
env -i clean/bin/python "$root/tests/packages/use_wheel.py" "$root/examples/magnet.map2d"
cp repaired/rohf-*.whl "$folder"
echo "The wheel is $folder/$(basename repaired/rohf-*.whl)."
