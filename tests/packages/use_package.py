"""Asks an installed package each of the README's questions, and for a unit."""

import subprocess
import sys
import zipfile
from pathlib import Path

import rohf

examples = Path(sys.argv[1])
assert rohf.run(examples / "quench.yaml", out="quench")["discharge"]["hottest"] > 100
assert rohf.run(examples / "injection.yaml", out="injection")["energy"]["filament"] > 0
assert Path("injection/harmonics.csv").exists()
assert rohf.Magnet(examples / "dump.yaml").trial(1e-3, [1]).voltage[0] > 0
subprocess.run(
    [Path(sys.prefix, "bin/rohf"), "fmu", examples / "dump.yaml", "--out", "unit.fmu"], check=True
)
with zipfile.ZipFile("unit.fmu") as unit:
    unit.extractall("unit")
assert "not found" not in subprocess.check_output(
    ["/usr/bin/ldd", "unit/binaries/linux64/rohf_unit.so"], text=True
)
