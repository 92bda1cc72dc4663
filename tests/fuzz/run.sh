#!/usr/bin/env bash
# Usage: run.sh BUILD SECONDS. The fuzzers run side by side, and leave what they find in BUILD/work.
set -euo pipefail
seeds=$(cd "$(dirname "$0")/seeds" && pwd)
build=$(cd "$1" && pwd)
mkdir -p "$build"/work/{table,map,case,steam}
cd "$build/work"
cp "$seeds"/{table,map}/* .

pids=()
for reader in table map case steam; do
  # A case within the limits may take 1e8 steps, and so gigabytes and minutes.
  OMP_NUM_THREADS=1 "$build/tests/fuzz/fuzz_$reader" $reader "$seeds/$reader" -max_total_time="$2" \
    -max_len=2000 -rss_limit_mb=12000 -timeout=600 -artifact_prefix=$reader- >$reader.log 2>&1 &
  pids+=($!)
done
status=0
for pid in "${pids[@]}"; do wait "$pid" || status=1; done
tail -n 2 table.log map.log case.log steam.log
exit $status
