"""Usage: against_measurements.py MAGNETS OUT. Sets rohf beside measurements.

The field errors are medians of CERN's WISE tables, in github.com/lhcopt/lhcerrors at f5f42e8. The
heater delays were read by a model off the figures of T. Salmi et al., arXiv:1401.3939. The other
medians of the LHC's main dipoles are from E. Ravaioli's table (CERN, 2023) and CERN's record
of quenches, in github.com/cobermai/lhc_anomaly_detection at eaff7d3. Its files state no units or
conditions, so those here are inferred. Only the imported loop widths are held to a bound.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml

import rohf

ROOT = Path(__file__).resolve().parents[2]
ROHF = ROOT / "build/rohf"
WIDTHS = (27.6e-3, 22.0e-3)  # T; inner and outer
WISE = {"b3": -7.15, "b5": 1.17, "b7": -0.305, "b9": 0.231}  # injection less collision, at 17 mm
IMPEDANCE = {1: (81.0e-3, 0.0158), 10: (72.4e-3, 1.06), 30: (54.5e-3, 4.88)}  # Hz: H and Ohm
# The bath (K), the current (A) and the delay (ms).
DELAYS = [
    (1.9, 7490, 78),
    (1.9, 8490, 60),
    (1.9, 9890, 43),
    (4.6, 7000, 69),
    (4.6, 7740, 55),
    (4.6, 8490, 47),
]


def run(case, folder):
    (folder / "changed.yaml").write_text(yaml.safe_dump(case))
    subprocess.run(
        [ROHF, "run", folder / "changed.yaml", "--out", folder], check=True, capture_output=True
    )


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def loop_width(strand, rate):
    """2 mu0 M (T) over the strand's volume, at 0.5 T and 1.9 K."""
    engine = rohf.Engine(strand, 1, losses="magnetization")
    engine.initialize(0, 0, 1.9)
    fields = 0.005 * np.r_[1:201, 199:99:-1]
    moments = [engine.step(0.005 / rate, 0, field, 1.9).mx[0] for field in fields]
    return 4e-7 * np.pi * (moments[-1] - moments[99]) / (np.pi / 4 * strand.diameter**2)


def impedance(folder, wedges):
    """Of the imported dipole under 1 A, with its beam screens."""
    case = yaml.safe_load((folder / "discharge.yaml").read_text()) | {"screening": True}
    tubes = [
        {"tube": {"radius": 23.2e-3, "thickness": 75e-6, "centre": [x, 0]}, "resistivity": 1.9e-10}
        for x in (-0.097, 0.097)
    ]
    case["coil"]["metal"] = case["coil"]["metal"] * wedges + tubes
    (folder / "alone.yaml").write_text(yaml.safe_dump(case))
    frequencies = ",".join(map(str, IMPEDANCE))
    command = [ROHF, "impedance", folder / "alone.yaml", "--frequencies", frequencies]
    subprocess.run([*command, "--out", folder / "sweep"], check=True, capture_output=True)
    return table(folder / "sweep/impedance.csv")


def voltage_rise(folder, has_helium):
    """V/s, up to 0.1 V, from a spot in the turn with the highest field at 11343 A."""
    case = yaml.safe_load((folder / "quench.yaml").read_text())
    for cable in case["coil"]["cables"].values():
        cable["helium"] *= has_helium
    case["drive"]["discharge"] |= {"current": 11343, "duration": 0.05}
    del case["drive"]["discharge"]["until_current"], case["drive"]["discharge"]["heaters"]
    case["drive"]["discharge"]["detection"]["validation"] = 1
    strands = np.loadtxt(folder / "magnet.map2d", skiprows=1, usecols=(1, 5, 6))
    highest = int(strands[np.hypot(strands[:, 1], strands[:, 2]).argmax(), 0])
    case["drive"]["discharge"]["quench"][0]["conductors"] = highest
    run(case, folder)
    series = table(folder / "timeseries.csv")
    start, end = np.interp([0.02, 0.1], 11343 * series["resistance"], series["time"])
    return 0.08 / (end - start)


def field_errors(folder):
    """Of the example's dipole, at injection less at its highest current."""
    run(yaml.safe_load((ROOT / "examples/injection.yaml").read_text()), folder)
    rows = table(folder / "harmonics.csv")
    return {name: rows[name][-1] - rows[name][rows["current"].argmax()] for name in WISE}


def heater_delay(folder, bath, current):
    """In ms, with the paper's strip on the imported MBH_1in1: 80 A that decay in 25 ms."""
    case = yaml.safe_load((folder / "discharge.yaml").read_text())
    (cable,) = case["coil"]["cables"].values()
    series = 200  # Ohm, so that the strip's own 1.4 hardly move its current
    strip = {
        "conductors": "39-55",
        "width": 26e-3,
        "thickness": 25e-6,
        "resistance": series,
        "voltage": 80 * (series + 1.4),
        "capacitance": 25e-3 / (series + 1.4),
        "foil": [{"kapton": 76e-6}, {"g10": 0.2e-3 - float(cable["radial_insulation"])}],
        "backing": {"kapton": 0.64e-3},
    }
    discharge = {"current": current, "duration": 0.15, "inductance": 1e3, "heaters": strip}
    run(case | {"drive": {"temperature": bath, "discharge": discharge}}, folder)
    summary = json.loads((folder / "summary.json").read_text())
    return 1e3 * summary["discharge"]["heater_quench_time"]


def imported(magnets, name, folder):
    model = magnets / name / f"input/modelData_{name}.yaml"
    subprocess.run([ROHF, "import", model, "--out", folder], check=True, capture_output=True)
    return folder


def main(magnets, folder):
    out = imported(magnets, "MB_2COILS", folder / "dipole")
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
    for wedges in (False, True):
        for row in impedance(out, wedges):
            inductance, resistance = IMPEDANCE[row["frequency"]]
            print(
                f"With beam screens{' and wedges' * wedges}, at {row['frequency']:g} Hz: "
                f"{1e3 * row['inductance']:.1f} mH and {row['resistance']:.3g} Ohm, of which "
                f"{row['resistance_interstrand']:.2g} between strands and "
                f"{row['resistance_metal']:.2g} in metal; "
                f"measured {1e3 * inductance} and {resistance}"
            )
    dry, wet = (voltage_rise(out, has_helium) for has_helium in (False, True))
    print(f"The voltage rises by {dry:.1f} V/s dry and {wet:.1f} with helium, measured 8.8")
    for name, units in field_errors(out).items():
        print(f"{name} at injection less at collision: {units:.3f} units, WISE has {WISE[name]}")
    heated = imported(magnets, "MBH_1in1", folder / "11T")
    for bath, current, measured in DELAYS:
        delay = heater_delay(heated, bath, current)
        print(f"A heater's delay at {bath} K and {current} A: {delay:.0f} ms, measured {measured}")
    return 0 if np.allclose(widths["imported"], WIDTHS, rtol=0.15) else 1


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
