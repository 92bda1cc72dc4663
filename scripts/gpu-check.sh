#!/usr/bin/env bash
# Runs the tests, compute-sanitizer and the benchmark on a GPU, and writes all of it to one file.
set -uo pipefail
report=$1
status=0

section() {
  printf '\n=== %s\n' "$*"
  "$@" 2>&1 || status=1
}

check() {
  section build/rohf info
  section nvcc --version
  if ! build/rohf info | grep -q 'auto takes cuda'; then
    section build/tests/unit_tests --gtest_brief=1 --gtest_filter='*/cuda:Cuda*'
    echo "SKIPPED: there is no usable GPU, so nothing has been checked."
    return $status
  fi
  section nvidia-smi
  section build/tests/unit_tests --gtest_filter='*/cuda:Cuda*'
  if command -v compute-sanitizer >/dev/null; then
    for tool in memcheck racecheck synccheck; do
      section compute-sanitizer --tool $tool --error-exitcode 1 build/tests/unit_tests \
        --gtest_brief=1 --gtest_filter='*Totals*/cuda:*ManySteps*/cuda:*Tangents*/cuda:*Sums*/cuda:Cuda*'
    done
  else
    echo "SKIPPED: compute-sanitizer is not installed."
  fi
  section build/rohf run examples/dipole.yaml --out build/example --backend cuda
  for case in cliq quench injection; do
    for backend in cpu cuda; do
      section build/rohf run examples/$case.yaml --out build/example-$case-$backend --backend $backend
    done
  done
  section build/rohf study examples/study.yaml --out build/example-study --backend cuda
  section build/rohf bench --backend cuda
  return $status
}

check | tee "$report"
status=$?
echo "All of this is in $report: please send us that file."
exit $status
