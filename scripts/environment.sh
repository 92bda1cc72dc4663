#!/usr/bin/env bash
# Runs a command with the project's tools on its paths: the Python environment, the CUDA toolkit,
# and whatever install-packages.sh unpacked without root.
root=$(cd "$(dirname "$0")/.." && pwd)
export PATH=$root/.venv/bin:$PATH:/usr/local/cuda/bin
export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
if [[ -d $root/.deps/usr ]]; then
  libraries=$(echo "$root"/.deps/usr/lib/*-linux-gnu)
  export PATH=$PATH:$root/.deps/usr/bin
  export LD_LIBRARY_PATH=$libraries:$root/.deps/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
  export LIBRARY_PATH=$libraries${LIBRARY_PATH:+:$LIBRARY_PATH}
  headers="-idirafter $root/.deps/usr/include/${libraries##*/} -idirafter $root/.deps/usr/include"
  export CFLAGS="$headers ${CFLAGS:-}" CXXFLAGS="$headers ${CXXFLAGS:-}"
fi
exec "$@"
