"""Imports each of STEAM's magnets, and runs its ramp and its discharge unchanged.

Usage: steam_magnets.py MAGNETS OUT
"""

import json
import subprocess
import sys
from pathlib import Path

ROHF = Path(__file__).resolve().parents[2] / "build/rohf"
LEAST = 75


def refusal(*arguments):
    result = subprocess.run([ROHF, *arguments], capture_output=True, text=True)
    assert result.returncode in (0, 1, 2), result
    return result.stderr.strip().splitlines()[-1] if result.returncode else None


def outcome(model, folder):
    """How many of its two cases run, and a line about it."""
    if cause := refusal("import", model, "--out", folder):
        return 0, f"refused: {cause}"
    if cause := refusal("run", folder / "case.yaml", "--out", folder / "ramp"):
        return 0, f"its ramp stops: {cause}"
    ramp = json.loads((folder / "ramp/summary.json").read_text())
    line = (
        f"ramp {ramp['energy']['total']:9.4g} J, at most "
        f"{ramp['peak_load']['current_over_critical']:.2f} Ic; "
    )
    if cause := refusal("run", folder / "discharge.yaml", "--out", folder / "discharge"):
        return 1, line + f"its discharge stops: {cause}"
    found = json.loads((folder / "discharge/summary.json").read_text())["discharge"]
    return 2, line + (
        f"discharge {1e3 * found['inductance_in_air']:.4g} mH, {found['hottest']:.0f} K, "
        f"account off by {abs(found['energy_error']):.3%}"
    )


def main(magnets, out):
    counts = []
    for model in sorted(magnets.glob("*/input/modelData_*.yaml")):
        name = model.stem.removeprefix("modelData_")
        count, line = outcome(model, out / name)
        counts.append(count)
        print(f"{name:28} {line}", flush=True)
    whole = counts.count(2)
    print(f"Of {len(counts)} magnets, {whole} run both cases and {counts.count(1)} only the ramp.")
    return 0 if whole >= LEAST else 1


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
