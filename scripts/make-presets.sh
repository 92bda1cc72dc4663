#!/usr/bin/env bash
# Makes a preset of each geometry in examples/strands. Usage: make-presets.sh [ROHF [FOLDER]]
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
rohf=${1:-$root/build/rohf}
folder=${2:-$root/presets}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for geometry in "$root"/examples/strands/*.yaml; do
  name=$(basename "$geometry" .yaml)
  "$rohf" reference "$geometry" --out "$work/$name"
  "$rohf" fit "$work/$name" --cells 7 --out "$work/$name.yaml"
  {
    echo "$(head -n 1 "$geometry") (derived, not measured)"
    echo "# scripts/make-presets.sh made this from examples/strands/$name.yaml."
    cat "$work/$name.yaml"
  } >"$folder/$name.yaml"
done
