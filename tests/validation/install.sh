#!/usr/bin/env bash
# Puts two of CERN's packages, and the little that the parts we call import, in build/cern.
set -euo pipefail
[[ -e build/cern/installed ]] && exit
pip install --quiet --upgrade --target build/cern --no-deps --ignore-requires-python \
  fiqus==2026.10.1 steam-materials==2026.8.1
touch build/cern/installed
