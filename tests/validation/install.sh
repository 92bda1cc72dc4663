#!/usr/bin/env bash
# Puts some of CERN's packages, and STEAM's models of real magnets, in build/cern.
set -euo pipefail
if [[ ! -d build/cern/steam_sdk ]]; then
  pip install --quiet pydantic ruamel.yaml
  pip install --quiet --upgrade --target build/cern --no-deps --ignore-requires-python \
    fiqus==2026.10.1 steam-materials==2026.8.1 steam-roxie-parser==2026.7.9 steam-sdk==2026.10.14
fi
# Only the source package holds the models.
if [[ ! -d build/cern/steam-models-2023.11.0 ]]; then
  pip download --quiet --dest build/cern --no-deps --no-binary steam-models steam-models==2023.11.0
  tar -xzf build/cern/steam-models-2023.11.0.tar.gz -C build/cern
fi
