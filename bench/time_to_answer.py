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


def cases(folder: Path) -> dict[str, Path]:
    """Those of STEAM's models are there once `make validate` has downloaded them."""
    found = {name: ROOT / f"examples/{name}.yaml" for name in ("dipole", "quench", "solenoid")}
    text = (ROOT / "examples/cliq.yaml").read_text()
    text = text.replace("  length: 14.3\n", "  length: 14.3\n  slices: 20\n")
    found["cliq"] = folder / "cliq.yaml"
    found["cliq"].write_text(text.replace("temperature: 1.9", PROFILE))
    for name in ("MB_2COILS", "MQXF_V2", "MLEC"):
        for model in ROOT.glob(f"build/cern/*/magnets/{name}/input/modelData_{name}.yaml"):
            rohf("import", model, "--out", folder / name)
            found[name] = folder / name / "quench.yaml"
    return found


def rohf(*arguments: str | Path) -> None:
    subprocess.run([ROOT / "build/rohf", *arguments], check=True, capture_output=True)


def report(numba_rate: Callable[[], float], rounds: int = 3) -> None:
    """`numba_rate` measures point-steps a second, just before each run."""
    print("\nTime to the answer: the whole process with its files, in Numba's point-steps")
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as name:
        out = Path(name, "out")
        for title, case in cases(Path(name)).items():
            units = []
            for _ in range(rounds):
                rate, start = numba_rate(), time.perf_counter()
                rohf("run", case, "--out", out, "--backend", "cpu")
                units.append(rate * (time.perf_counter() - start))
            rohf("run", case, "--out", out, "--backend", "cpu", "--threads", "1")
            summary = json.loads((out / "summary.json").read_text())
            middle = np.median(units)
            print(
                f"  {title:10} {middle:9.3g} in all, {middle / summary['points']:7.0f} a point; "
                f"{1 - summary['device_seconds'] / summary['seconds']:.0%} of the stepping "
                "is outside the device's calls, on one thread",
                flush=True,
            )
