"""Plots the time of 10,000 steps against the number of cells.

Usage: plot_cells.py ROHF PICTURE.svg
"""

import json
import subprocess
import sys

import matplotlib.pyplot as plt

STEPS, POINTS = 10_000, 512


def main(program: str, picture: str) -> None:
    options = f"--json --points {POINTS} --steps {STEPS} --workload operating"
    options += " --threads 1 --cells 1,3,7,10,20,30,40,50"
    results = json.loads(subprocess.check_output([program, "bench", *options.split()]))["results"]
    plt.rcParams["svg.fonttype"] = "none"
    _, axes = plt.subplots(figsize=(6, 3.6), layout="constrained")
    for mode, rate, label in (
        ("batch", "plain_point_steps_per_second", "plain C++"),
        ("step", "point_steps_per_second", "rohf, single steps"),
        ("batch", "point_steps_per_second", "rohf, many steps"),
    ):
        rows = [row for row in results if row["mode"] == mode]
        axes.plot(
            [row["cells"] for row in rows],
            [1e3 * STEPS / row[rate] for row in rows],
            "o-",
            label=label,
        )
    axes.set(xlabel="cells", ylabel="time of 10,000 steps, a point (ms)", ylim=0)
    axes.legend()
    plt.savefig(picture, metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main(*sys.argv[1:])
