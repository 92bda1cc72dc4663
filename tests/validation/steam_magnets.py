"""Imports each of STEAM's magnets, runs its cases unchanged, and judges the discharges.

Usage: steam_magnets.py MAGNETS OUT.
"""

import json
import subprocess
import sys
from pathlib import Path

import yaml

ROHF = Path(__file__).resolve().parents[2] / "build/rohf"
# Every magnet and case must pass but these, and these only for the cause that is given.
KNOWN = yaml.safe_load(Path(__file__).with_name("steam_known.yaml").read_text())
CASES = ("case", "discharge", "quench")
HOTTEST = 500  # K


def refusal(*arguments):
    result = subprocess.run([ROHF, *arguments], capture_output=True, text=True)
    assert result.returncode in (0, 1, 2), result
    return result.stderr.strip().splitlines()[-1] if result.returncode else None


def judged(folder, case):
    """What is wrong with a case, if anything, and its figures."""
    if cause := refusal("run", folder / f"{case}.yaml", "--out", folder / case):
        return cause, "stops"
    summary = json.loads((folder / case / "summary.json").read_text())
    if case == "case":
        load = summary["peak_load"]["current_over_critical"]
        return None, f"{summary['energy']['total']:.4g} J at {load:.2f} Ic"
    found = summary["discharge"]
    figures = f"{found['hottest']:.0f} K, {1e-6 * found['quench_integral']:.3g} MA2s"
    if abs(found["energy_error"]) > 0.005:
        return f"the account is off by {found['energy_error']:.2%}", figures
    if found["account"]["magnet_left"] > 0.01 * found["account"]["magnet_at_start"]:
        return "the current has not gone", figures
    return f"the hot spot passes {HOTTEST} K" if found["hottest"] > HOTTEST else None, figures


def main(magnets, out):
    new, passed = [], dict.fromkeys(["import", *CASES], 0)
    for model in sorted(magnets.glob("*/input/modelData_*.yaml")):
        name = model.stem.removeprefix("modelData_")
        outcomes = {"import": (refusal("import", model, "--out", out / name), "")}
        if not outcomes["import"][0]:
            outcomes |= {case: judged(out / name, case) for case in CASES}
        figures = [f"{case}: {outcome[1]}" for case, outcome in outcomes.items() if outcome[1]]
        print(f"{name:28}", "; ".join(figures), flush=True)
        for case, (fault, _) in outcomes.items():
            passed[case] += fault is None
            if fault:
                print(f"    {case}: {fault}", flush=True)
            known = (cause for cause, names in KNOWN.items() if f"{name}/{case}" in names)
            if fault and not any(cause in fault for cause in known):
                new.append(f"{name}/{case}")
    print(f"Passed: {passed}. Newly failed: {', '.join(new) or 'none'}.")
    return 1 if new or not passed["import"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:3])))
