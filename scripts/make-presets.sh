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
  # The presets are released, so they keep the grid that they were fitted to.
  { cat "$geometry"; echo "amplitudes: [0.2, 0.4, 0.6, 0.8, 1]"; } >"$work/geometry.yaml"
  "$rohf" reference "$work/geometry.yaml" --out "$work/$name"
  "$rohf" fit "$work/$name" --cells 7 --out "$work/$name.yaml"
  {
    echo "$(head -n 1 "$geometry") (derived, not measured)"
    echo "# scripts/make-presets.sh made this from examples/strands/$name.yaml."
    cat "$work/$name.yaml"
  } >"$folder/$name.yaml"
done
