"""Two loops of wire, whose inductances have a closed form."""

import numpy as np
import yaml

from magnets import HEADER, ROOT

RADIUS, LENGTH = 0.5e-3, 100
STRAND = yaml.safe_load((ROOT / "presets/nbti-54.yaml").read_text())
IDEAL = STRAND | {"cells": [{"coercivity": 0, "weight": 1e-9}], "joule_loss": False}
TWO_LOOPS = np.array([10, -10, 10 + 3j, -10 + 3j])  # mm; each loop is a block


def wires(folder, places=TWO_LOOPS, **keys):
    """Single wires, which carry the current out where x > 0 and back where x < 0."""
    signs = np.sign(places.real)
    apart = 1e-3 * (places[:, None] - places) + np.diag(np.full(places.size, np.inf))
    field = 2e-4j * (1 / apart.conj()) @ signs
    rows = [
        [
            1 + n // 2,
            1 + n,
            1 + n,
            z.real,
            z.imag,
            field[n].real,
            field[n].imag,
            1,
            1000 * signs[n],
            1,
        ]
        for n, z in enumerate(places)
    ]
    np.savetxt(folder / "wires.map2d", rows, "%.12g", header=HEADER, comments="")
    return {"map": "wires.map2d", "length": LENGTH, **keys}


def inductances():
    apart = 1e-3 * abs(TWO_LOOPS[:, None] - TWO_LOOPS) + RADIUS * np.eye(4)
    loops = np.array([[1, -1, 0, 0], [0, 0, 1, -1]])
    return -2e-7 * LENGTH * loops @ np.log(apart) @ loops.T


def case_of(coil, strand=IDEAL, temperature=1.9, losses=("transport",), **discharge):
    drive = {
        "current": None,
        "temperature": temperature,
        "discharge": {"current": 1000} | discharge,
    }
    return {
        "coil": coil,
        "strand": strand,
        "drive": drive,
        "time_step": None,
        "losses": list(losses),
    }
