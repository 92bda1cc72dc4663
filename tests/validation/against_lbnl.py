"""Usage: against_lbnl.py CURVES [PLOT]. Compares discharges with the LBNL and CERN benchmark.

CURVES is a folder of the published results as comsol_TEST.csv and ansys_TEST.csv, in SI units, with
the columns t, I (or I_upper and Icliq), and where they apply R and Tmax.
"""

import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import rohf

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from lbnl_dipole import PHYSICS, write_test
from magnets import table

CURVES = Path(sys.argv[1])


def solve(test, n_value, screening):
    with tempfile.TemporaryDirectory() as name:
        case = rohf.Case.load(write_test(Path(name), test, n_value))
        result = case.changed({"screening": screening}).run()
        result.write(name)
        return result.summary, table(Path(name, "timeseries.csv"))


def published(code, test):
    rows = table(CURVES / f"{code}_{test}.csv")
    rows = rows[(rows["t"] >= 0) & (rows["t"] <= 0.5)]
    return {name.removesuffix("_upper"): rows[name] for name in rows.dtype.names}


def compare(test, n_value, screening=False):
    (summary, ours), theirs = solve(test, n_value, screening), published("comsol", test)
    error = abs(np.interp(theirs["t"], ours["time"], ours["current"]) - theirs["I"]).max()
    error /= theirs["I"].max()
    line = f"{test} n = {n_value:4}: {summary['steps']:4} steps, current {error:.2%}"
    line += ", screened" * screening
    for name, column in (("Icliq", "current_cliq"), ("R", "resistance"), ("Tmax", "hottest")):
        if name in theirs:
            line += f", {column} {ours[column].max() / theirs[name].max() - 1:+.1%}"
    print(
        f"{line}, coupling {summary['energy']['coupling']:.0f} J,",
        f"account {summary['discharge']['energy_error']:.4%}",
    )
    return ours


def draw(runs, path):
    figure, axes = plt.subplots(2, 3, figsize=(11, 6), layout="constrained")
    for test, row in zip(("5D", "6B"), axes, strict=True):
        third = (
            ("Tmax", "hottest", "hottest strand (K)")
            if test == "5D"
            else ("Icliq", "current_cliq", "CLIQ current (A)")
        )
        panels = (
            ("I", "current", "coil current (A)"),
            ("R", "resistance", "resistance (Ohm)"),
            third,
        )
        for (name, column, label), plot in zip(panels, row, strict=True):
            for code, style in (("comsol", "k-"), ("ansys", "k:")):
                theirs = published(code, test)
                plot.plot(theirs["t"], theirs[name], style, linewidth=1, label=code.upper())
            for n_value in (1000, 30):
                ours = runs[test, n_value]
                plot.plot(ours["time"], ours[column], "--", label=f"rohf, n = {n_value}")
            plot.set(
                xlabel="time (s)",
                ylabel=f"{test}: {label}",
                xlim=(0, 0.06 if name == "Icliq" else 0.4),
            )
    axes[0, 0].legend()
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    wanted = [(test, 1000) for test in PHYSICS if test != "4E"] + [("5D", 30), ("6B", 30)]
    results = {key: compare(*key) for key in wanted}
    for test in ("4B", "5D", "6B"):
        compare(test, 1000, screening=True)
    if len(sys.argv) > 2:
        draw(results, sys.argv[2])
