"""Times whole runs of the command, in units of the time that Numba takes for one point-step."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
PROFILE = "temperature: {profile: [[0, 1.9], [7, 1.95], [14.3, 2.15]]}"


def cases() -> dict[str, str]:
    text = {
        name: (ROOT / f"examples/{name}.yaml").read_text() for name in ("dipole", "cliq", "quench")
    }
    sliced = text["cliq"].replace("  length: 14.3\n", "  length: 14.3\n  slices: 20\n")
    return text | {"cliq": sliced.replace("temperature: 1.9", PROFILE)}


def report(numba_rate: Callable[[], float], rounds: int = 3) -> None:
    """`numba_rate` measures point-steps a second, just before each run."""
    print("\nTime to the answer: the whole process with its files, in Numba's point-steps")
    for name, text in cases().items():
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
            case = Path(folder, "case.yaml")
            case.write_text(text)
            command = [str(word) for word in (ROOT / "build/rohf", "run", case, "--out", folder)]
            units = []
            for _ in range(rounds):
                rate, start = numba_rate(), time.perf_counter()
                subprocess.run([*command, "--backend", "cpu"], check=True, capture_output=True)
                units.append(rate * (time.perf_counter() - start))
            points = json.loads(Path(folder, "summary.json").read_text())["points"]
        middle = np.median(units)
        print(f"  {name:8} {middle:9.3g} in all, {middle / points:7.0f} a point", flush=True)
