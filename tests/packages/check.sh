#!/usr/bin/env bash
# Installs the committed tree in each way that the manual offers, and uses it outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" source

install_and_use() {
  python3 -m venv --clear environment
  environment/bin/pip install --quiet "$1"
  environment/bin/rohf info | grep nbti-54
  environment/bin/python -c "
import rohf
assert rohf.Engine(rohf.Strand.load('nbti-54'), 2).trial(1e-3, 900, 1, 2).p_total.min() > 0"
  environment/bin/python "$root/tests/packages/use_package.py" "$root/examples"
  echo "works: pip install $1"
}
install_and_use "git+file://$work/source"
(cd source && pip wheel --quiet --no-deps --wheel-dir ../wheels .)
install_and_use wheels/rohf-*.whl
install_and_use ./source

for way in ADD_SUBDIRECTORY FETCH_CONTENT; do
  cmake -S "$root/tests/packages" -B consumer -DWAY=$way -DROHF_SOURCE="$work/source" -DCMAKE_BUILD_TYPE=Release
  cmake --build consumer --target circuit hot_spot
  consumer/circuit && consumer/hot_spot
  echo "works: $way"
  rm -r consumer
done
