"""Usage: against_measurements.py MAGNETS OUT. Sets rohf beside medians of the LHC's main dipoles.

They are from E. Ravaioli's table (CERN, 2023) and CERN's record of quenches, in the repository
github.com/cobermai/lhc_anomaly_detection at eaff7d3. Its files state no units or conditions, so
those here are inferred. Only the imported loop widths are held to a bound.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml

import rohf

ROHF = Path(__file__).resolve().parents[2] / "build/rohf"
WIDTHS = (27.6e-3, 22.0e-3)  # T; inner and outer


def loop_width(strand, rate):
    """2 mu0 M (T) over the strand's volume, at 0.5 T and 1.9 K."""
    engine = rohf.Engine(strand, 1, losses="magnetization")
    engine.initialize(0, 0, 1.9)
    fields = 0.005 * np.r_[1:201, 199:99:-1]
    moments = [engine.step(0.005 / rate, 0, field, 1.9).mx[0] for field in fields]
    return 4e-7 * np.pi * (moments[-1] - moments[99]) / (np.pi / 4 * strand.diameter**2)


def impedance(case):
    """At 1 Hz and 1 A, once the start has died away."""
    coil_alone = yaml.safe_load(case.read_text()) | {"drive": {"temperature": 1.9}}
    case.with_name("alone.yaml").write_text(yaml.safe_dump(coil_alone))
    magnet = rohf.Magnet(case.with_name("alone.yaml"), heat=False)
    steps, voltages = 1000, []
    for step in range(1, 3 * steps + 1):
        voltages.append(magnet.trial(1 / steps, np.sin(2 * np.pi * step / steps)).voltage[0])
        magnet.commit()
    phases = 2 * np.pi * (np.arange(steps) + 0.5) / steps
    return 2j * np.mean(voltages[-steps:] * np.exp(-1j * phases))


def voltage_rise(folder, has_helium):
    """V/s, up to 0.1 V, from a spot in the turn with the highest field at 11343 A."""
    case = yaml.safe_load((folder / "quench.yaml").read_text())
    for cable in case["coil"]["cables"].values():
        cable["helium"] *= has_helium
    case["drive"]["discharge"] |= {"current": 11343, "duration": 0.05}
    del case["drive"]["discharge"]["until_current"], case["drive"]["discharge"]["heaters"]
    case["drive"]["discharge"]["detection"]["validation"] = 1
    (folder / "rise.yaml").write_text(yaml.safe_dump(case))
    subprocess.run(
        [ROHF, "run", folder / "rise.yaml", "--out", folder], check=True, capture_output=True
    )
    series = np.genfromtxt(folder / "timeseries.csv", delimiter=",", names=True)
    start, end = np.interp([0.02, 0.1], 11343 * series["resistance"], series["time"])
    return 0.08 / (end - start)


def main(magnets, out):
    model = magnets / "MB_2COILS/input/modelData_MB_2COILS.yaml"
    subprocess.run([ROHF, "import", model, "--out", out], check=True, capture_output=True)
    strands = {
        "presets": [rohf.Strand.load(f"lhc-mb-{layer}") for layer in ("inner", "outer")],
        "imported": [rohf.Strand.load(path) for path in sorted(out.glob("strand-*"), reverse=True)],
    }
    widths = {}
    for name, pair in strands.items():
        widths[name] = np.array([loop_width(strand, 1e-5) for strand in pair])
        growth = (np.array([loop_width(strand, 0.05) for strand in pair]) - widths[name]) / 0.05
        print(f"{name}: loop widths {(1e3 * widths[name]).round(1)} mT, measured 27.6 and 22.0")
        print(f"{name}: their growth {growth.round(3)} s, measured 0.070 and 0.037")
    found = impedance(out / "discharge.yaml")
    print(f"At 1 Hz: {1e3 * found.imag / (2 * np.pi):.1f} mH, measured 81.0")
    print(f"At 1 Hz: {1e3 * found.real:.1f} mOhm, measured 15.8 with the beam screens")
    dry, wet = (voltage_rise(out, has_helium) for has_helium in (False, True))
    print(f"The voltage rises by {dry:.1f} V/s dry and {wet:.1f} with helium, measured 8.8")
    return 0 if np.allclose(widths["imported"], WIDTHS, rtol=0.15) else 1


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
