"""Small magnets for the tests, and readers of what rohf writes."""

import io
import json
from pathlib import Path

import h5py
import numpy as np
import yaml

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
DATA = ROOT.parent / "shared/data"

HEADER = "BL. COND. NO. X-POS/MM Y-POS/MM BX/T BY/T AREA/MM**2 CURRENT FILL FAC."
# Twelve strands in three blocks, at a circuit current of 1000 A.
INDEX = np.arange(12)
X, Y = 30 + 1.1 * (INDEX % 4), 5.0 * (INDEX // 4)
BX, BY = 0.1 * INDEX, 3.5 - 0.2 * INDEX
CURRENT = np.where(INDEX < 8, 500.0, -400.0)
RAMP = [[0, 0], [0.01, 700], [0.02, 1000], [0.03, -600], [0.05, 0]]


def write_map(path, field=1.0, current=1.0, header=HEADER):
    columns = [
        1 + INDEX // 4,
        1 + INDEX // 2,
        1 + INDEX,
        X,
        Y,
        field * BX,
        field * BY,
        np.ones(12),
        current * CURRENT,
        np.full(12, 0.4),
    ]
    np.savetxt(path, np.transpose(columns), fmt="%.15g", header=header + "\n", comments="")
    return path.name


def write_case(folder, coil=None, drive=None, **keys):
    """A small case, with some keys replaced. A key set to None is left out."""

    def merged(base, changes):
        return {k: v for k, v in {**base, **(changes or {})}.items() if v is not None}

    mapped = {"map": write_map(folder / "magnet.map2d"), "reference_current": 1000, "length": 2}
    is_mapped = not {"maps", "points", "blocks"} & set(coil or {})
    case = {
        "strand": "nbti-54",
        "coil": merged(mapped if is_mapped else {}, coil),
        "drive": merged({"current": RAMP, "temperature": 1.9}, drive),
        "time_step": "samples",
    }
    (folder / "case.yaml").write_text(yaml.safe_dump(merged(case, keys), sort_keys=False))
    return "case.yaml"


def table(source):
    return np.genfromtxt(
        io.StringIO(source) if isinstance(source, str) else source, delimiter=",", names=True
    )


class Results:
    def __init__(self, folder):
        self.folder = folder
        self.summary = json.loads((folder / "summary.json").read_text())
        self.map = table(folder / "loss_map.csv")
        self.series = table(folder / "timeseries.csv")
        self.arrays = {}
        with h5py.File(folder / "results.h5") as file:
            file.visititems(
                lambda name, item: self.arrays.update(
                    {name: item[()]} if isinstance(item, h5py.Dataset) else {}
                )
            )
        self.energy = self.arrays["energy/total"]

    def assert_identical(self, other):
        for name in ("loss_map.csv", "timeseries.csv", "loss_map.vtu"):
            assert (self.folder / name).read_bytes() == (other.folder / name).read_bytes(), name
        assert self.summary["energy"] == other.summary["energy"]
        np.testing.assert_equal(self.arrays, other.arrays)


def run(command, *flags, out="out", prefix=(), **case):
    command("run", write_case(command.folder, **case), "--out", out, *flags, prefix=prefix)
    return Results(command.folder / out)


def energies_by_engine(time, current, field, temperature, strand="nbti-54"):
    """Each point's loss (J/m), from inputs that broadcast to [sample, point]."""
    import rohf

    rows = np.broadcast_arrays(current, field, temperature)
    engine = rohf.Engine(rohf.Strand.load(strand), points=rows[0].shape[1])
    engine.initialize(*(values[0] for values in rows))
    for sample in range(1, len(time)):
        engine.step(time[sample] - time[sample - 1], *(values[sample] for values in rows))
    return engine.energies().sum(axis=1)


def expected_on_map(results, temperature=1.9, slices=1, strand="nbti-54"):
    scale = results.series["current"][:, None] / 1000
    per_point = np.repeat([CURRENT, np.hypot(BX, BY)], slices, axis=1)
    return energies_by_engine(
        results.series["time"], scale * per_point[0], scale * per_point[1], temperature, strand
    )


def example(name, coil=None, discharge=None, **keys):
    """An example's case, with some keys replaced; None leaves one of the discharge's out."""
    case = yaml.safe_load((ROOT / f"examples/{name}.yaml").read_text()) | keys
    case["coil"] |= coil or {}
    if discharge:
        merged = case["drive"]["discharge"] | discharge
        case["drive"]["discharge"] = {k: v for k, v in merged.items() if v is not None}
    return case


def small_dipole(**discharge):
    """Of 72 turns, with a spot and four heaters."""
    cable = {"strands": 12, "width": 5e-3, "thin_edge": 1.4e-3, "thick_edge": 1.56e-3}
    cable |= {"radial_insulation": 1e-4, "azimuthal_insulation": 1e-4, "insulation": "kapton"}
    strip = {"voltage": 60, "capacitance": 0.028, "resistance": 0.25, "width": 0.015}
    strip |= {"thickness": 25e-6, "foil": {"kapton": 50e-6}}
    protection = {
        "current": 6000,
        "duration": 0.5,
        "quench": {"conductors": 18, "position": 0.5, "length": 0.01},
        "detection": {"at": 0.01},
        "heaters": [strip | {"conductors": f"{n}-{n + 8}"} for n in (3, 21, 39, 57)],
    } | discharge
    return {
        "strand": "lhc-mb-outer",
        "losses": ["transport", "magnetization"],
        "self_field_model": "local",
        "coil": {
            "multipole": "dipole",
            "length": 1,
            "cables": {"main": cable},
            "blocks": [{"cable": "main", "turns": 18, "radius": 0.03, "phi": 0.2, "alpha": 0}],
        },
        "drive": {"temperature": 1.9, "discharge": {k: v for k, v in protection.items() if v}},
    }


def saved(folder, case, name="case"):
    (folder / f"{name}.yaml").write_text(yaml.safe_dump(case, sort_keys=False))
    return folder / f"{name}.yaml"


def solved(command, case, *flags, out="out", prefix=()):
    command("run", saved(command.folder, case), "--out", out, *flags, prefix=prefix)
    return Results(command.folder / out)
